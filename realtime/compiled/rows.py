"""Reading, writing and interpolating flat rows (R, G, B, R, ...) of any frame type inside kernels."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import overload

from realtime.arrays import Floats, Pixels
from realtime.compiled.arithmetic import clamp, f32, i32
from realtime.compiled.jit import inline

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
def locate(index: int, size: int, cells: int) -> tuple[int, int, float]:
    """The two cells of a field around a pixel's centre, and the weight of the second."""
    position = min(max((index + 0.5) * cells / size - 0.5, 0.0), cells - 1.0)
    first = int(position)
    return first, min(first + 1, cells - 1), f32(position - first)


@inline
def stretch_row(cells: Floats, row: Floats) -> None:
    """Interpolate one row of a field (cells x channels) to the frame's width, flat."""
    count, channels = cells.shape
    width = row.size // channels
    for x in range(width):
        left, right, weight = locate(x, width, count)
        for channel in range(channels):
            start = cells[left, channel]
            row[unsigned(x * channels + channel)] = start + weight * (cells[right, channel] - start)


@inline
def field_rows(
    field: Floats, y: int, height: int, held: int, upper: Floats, lower: Floats
) -> tuple[int, float]:
    """Keep the two stretched rows of `field` (h x w x channels) around frame row `y` in two buffers.

    `held` is the first value returned for the row before, or -2. The field's value is then
    `upper[i] + weight * (lower[i] - upper[i])`, with the weight returned second.
    """
    above, below, weight = locate(y, height, field.shape[0])
    if above != held:
        if above == held + 1:
            for i in range(upper.size):
                upper[i] = lower[i]
        else:
            stretch_row(field[above], upper)
        stretch_row(field[below], lower)
    return above, weight
