"""A row of 8-bit colour as three lines of int16, which several short loops can work on in turn.

One long loop is slower, since the processor then cannot begin a run before it has finished the last.
"""

import numpy as np

from realtime.compiled.jit import inline, kernel
from realtime.compiled.runs import load_levels, load_line, store_levels, store_line
from realtime.compiled.vectors import LANES
from realtime.support.arrays import Pixels


@inline
def short_lines(count: int, width: int) -> Pixels:
    return np.zeros((count, (width // LANES + 2) * LANES), np.int16)


@kernel
def split_row(rows: Pixels, y: int, levels: Pixels) -> None:
    row = rows[y]
    for x in range(0, row.size // 3, LANES):
        a, b, c = load_levels(row, x)
        store_line(levels, 0, x, a)
        store_line(levels, 1, x, b)
        store_line(levels, 2, x, c)


@kernel
def join_row(levels: Pixels, rows: Pixels, y: int) -> None:
    """They are held within 0..255."""
    row = rows[y]
    for x in range(0, row.size // 3, LANES):
        store_levels(row, x, (load_line(levels, 0, x), load_line(levels, 1, x), load_line(levels, 2, x)))
