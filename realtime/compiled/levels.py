"""A row of 8-bit colour as three lines of int16, which several loops can work on in turn."""

import numpy as np

from realtime.compiled.jit import inline, inline_without_allocation, kernel
from realtime.compiled.runs import (
    load_levels,
    load_line,
    new_lines,
    store_levels,
    store_line,
)
from realtime.compiled.shorts import Shorts
from realtime.compiled.vectors import WIDE_LANES
from realtime.support.arrays import Pixels


@inline
def short_lines(count: int, width: int) -> Pixels:
    return new_lines(count, width, np.int16)


@inline_without_allocation
def load_three(lines: Pixels, line: int, x: int) -> tuple[Shorts, Shorts, Shorts]:
    return load_line(lines, line, x), load_line(lines, line + 1, x), load_line(lines, line + 2, x)


@inline_without_allocation
def store_three(lines: Pixels, line: int, x: int, values: tuple[Shorts, Shorts, Shorts]) -> None:
    store_line(lines, line, x, values[0])
    store_line(lines, line + 1, x, values[1])
    store_line(lines, line + 2, x, values[2])


@kernel
def split_row(rows: Pixels, y: int, levels: Pixels) -> None:
    row = rows[y]
    for x in range(0, row.size // 3, WIDE_LANES):
        store_three(levels, 0, x, load_levels(row, x))


@kernel
def join_row(levels: Pixels, rows: Pixels, y: int) -> None:
    """They are held within 0..255."""
    row = rows[y]
    for x in range(0, row.size // 3, WIDE_LANES):
        store_levels(row, x, load_three(levels, 0, x))
