"""16-bit arithmetic for 8-bit frames: twice the lanes of float32, and no conversions.

Numba widens every integer result to 64 bits, so each step is narrowed again with `u16`.
"""

from typing import Any

import numpy as np

from realtime.compiled.arithmetic import f32, i32
from realtime.compiled.fields import field_rows
from realtime.compiled.jit import kernel
from realtime.support.arrays import Floats, Pixels

u16: Any = np.uint16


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
