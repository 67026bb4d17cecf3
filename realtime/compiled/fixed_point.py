"""16-bit arithmetic for 8-bit frames: twice the lanes of float32, and no conversions.

Numba widens every integer result to 64 bits, so each step is narrowed again with `u16` or `i16`.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from realtime.compiled.arithmetic import f32, i32
from realtime.compiled.fields import field_rows
from realtime.compiled.jit import inline, kernel
from realtime.support.arrays import Floats, Pixels

u16: Any = np.uint16
i16: Any = np.int16

GAIN_ONE = 4096  # so gains run up to 16


@intrinsic
def high_product(typing_context: Any, first: Any = None, second: Any = None) -> Any:
    """first * second >> 16, which is one instruction."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(32)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        return builder.trunc(builder.lshr(product, wide(16)), ir.IntType(16))

    return types.uint16(types.uint16, types.uint16), generate


@kernel
def rows_alike(field: Floats, height: int, tolerance: float) -> int:
    """How many frame rows can share the field's value at their middle and stay within `tolerance`.

    Three may always share at twice that: a field is steepest in few places, and this saves the most.
    """
    values, steepest = field.reshape(len(field), -1), 1e-9
    for y in range(1, len(values)):
        for i in range(values.shape[1]):
            steepest = max(steepest, abs(values[y, i] - values[y - 1, i]))
    each_side = min(tolerance * height / (steepest * len(field)), height)
    return 2 * max(int(each_side), int(each_side >= 0.5)) + 1


@kernel
def field_levels(field: Floats, y: int, height: int, held: int, buffers: Floats, out: Pixels) -> int:
    """A field's values along one frame row, rounded. `held` and the two buffers are for `field_rows`."""
    upper, lower = buffers[0], buffers[1]
    held, weight = field_rows(field, y, height, held, upper, lower)
    for i in range(out.size):
        out[i] = i32(upper[i] + weight * (lower[i] - upper[i]) + f32(0.5))
    return held


@inline
def scale_above_toe(level: int, gain: int) -> int:
    """`scale_level`, for a level that is above the toe both before and after."""
    # The bound changes nothing, but without it the compiler does the sum in 32 bits.
    root = max(u16((u16(level) << 7) + 1795), u16(2048))
    root = min(high_product(root, gain), u16(2152))
    return u16(u16(root - 108) >> 3)


@inline
def scale_level(level: int, gain: int) -> int:
    """An 8-bit sRGB level after a gain in linear light, given as GAIN_ONE * gain ** (1 / 2.4).

    Above its toe, sRGB is a power law, so that is a gain on `level + 14`. The toe holds ten
    levels, and three chords meet each within 0.15 of a level.
    """
    toe = min(u16(level), u16(8))
    root = min(u16(1178 * toe), min(u16(263 * toe + 1062), u16(172 * toe + 1443)))
    root = u16(root + u16(u16(level - toe) << 7))  # in 128ths of a level
    root = min(high_product(root, gain), u16(2152))  # in eighths, and no more than white
    eighths = max(
        max(i16(root - 108), i16(high_product(root, u16(48771)) - 62)),
        max(i16(high_product(root, u16(31896)) - 28), i16(high_product(root, u16(7121)) + 4)),
    )
    return u16(u16(eighths) >> 3)
