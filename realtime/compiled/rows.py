"""Reading, writing and interpolating flat rows (R, G, B, R, ...) of any frame type inside kernels."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import overload

from realtime.compiled.arithmetic import clamp, decode_srgb, encode_srgb, f32, i32, larger, smaller
from realtime.compiled.jit import inline, kernel
from realtime.compiled.vectors import Vector, where_above
from realtime.support.arrays import Floats, Pixels

# An unsigned index spares the test for negative indices, which stops loops from vectorising.
unsigned: Any = np.uint64


def load(row: Pixels, index: int) -> float:
    """One stored value as float32 in 0..1; NaN reads as 0. For use in kernels only."""
    raise NotImplementedError


def store(row: Pixels, index: int, value: float) -> None:
    """Clip a value to 0..1 and round it into a row. For use in kernels only."""
    raise NotImplementedError


@overload(load, jit_options={"forceinline": True})
def _load(row, index):  # type: ignore[no-untyped-def]  # Numba compares these signatures to the letter
    if isinstance(row.dtype, types.Float):
        return lambda row, index: clamp(row[unsigned(index)])
    step = f32(1 / (2**row.dtype.bitwidth - 1))
    return lambda row, index: f32(row[unsigned(index)]) * step


@overload(store, jit_options={"forceinline": True})
def _store(row, index, value):  # type: ignore[no-untyped-def]
    top = f32(2**row.dtype.bitwidth - 1)

    def store_float(row, index, value):  # type: ignore[no-untyped-def]
        row[unsigned(index)] = clamp(value)

    def store_integer(row, index, value):  # type: ignore[no-untyped-def]
        row[unsigned(index)] = i32(clamp(value) * top + f32(0.5))

    return store_float if isinstance(row.dtype, types.Float) else store_integer


@inline
def _above_toe(x: Any) -> Any:
    curved = f32(0.74976279) + x * (f32(-0.49893325) + x * (f32(0.28592667) + x * f32(-0.075196333)))
    return f32(0.00089039659) + x * (f32(0.033933004) + x * (f32(0.5035759) + x * curved))


@inline
def decode_level(level: float) -> float:
    """The sRGB curve from 0..255, as a polynomial that is within 0.02 of a level."""
    return _above_toe(level * f32(1 / 255)) if level > f32(10.5) else level * f32(1 / 255 / 12.92)


@inline
def decode_levels(levels: Vector) -> Vector:
    return where_above(levels, 10.5, _above_toe(levels * (1 / 255)), levels * (1 / 255 / 12.92))


@inline
def _encode_level(light: float) -> float:
    """The sRGB curve to 0..255, as a polynomial in the square root that is within 0.05 of a level."""
    root = np.sqrt(light)
    curved = f32(-3004.3372) + root * (f32(3264.9893) + root * (f32(-1920.5243) + root * f32(468.46562)))
    curved = f32(414.02686) + root * (f32(-617.85192) + root * (f32(1661.4121) + root * curved))
    curved = f32(-11.162034) + root * curved
    return curved if light > f32(0.0031308) else light * f32(12.92 * 255)


@kernel
def load_light(row: Pixels, srgb: bool, light: Floats) -> None:
    """A stored row as linear light."""
    if not srgb:
        for i in range(row.size):
            light[i] = load(row, i)
    elif row.itemsize == 1:
        for i in range(row.size):
            light[i] = decode_level(f32(row[i]))
    else:
        for i in range(row.size):
            light[i] = decode_srgb(load(row, i))


@kernel
def store_light(light: Floats, srgb: bool, row: Pixels) -> None:
    """Linear light, clipped, into a stored row."""
    if not srgb:
        for i in range(row.size):
            store(row, i, light[i])
    elif row.itemsize == 1:
        for i in range(row.size):
            row[i] = i32(_encode_level(clamp(light[i])) + f32(0.5))
    else:
        for i in range(row.size):
            store(row, i, encode_srgb(clamp(light[i])))


@inline
def three_rows(values: int) -> tuple[Floats, Floats, Floats]:
    """Separate arrays, which the compiler then knows not to overlap."""
    return np.empty(values, np.float32), np.empty(values, np.float32), np.empty(values, np.float32)


@inline
def locate(index: float, size: int, cells: int) -> tuple[int, int, float]:
    """The two cells of a field around a pixel's centre, and the weight of the second."""
    # Numba compiles `min` and `max` anew for each kind of argument, which a first run would wait for.
    position = smaller(larger((index + 0.5) * cells / size - 0.5, 0.0), cells - 1.0)
    first = int(position)
    return first, first + (first < cells - 1), f32(position - first)
