"""The lines that both denoising kernels keep, of float32 or of int16.

A row of pixels, or of blocks of two by two, is three lines: the level, and the two outer channels against the
middle one. Rows take turns in a ring. For each row of blocks, the memory has five lines: the level of its two
rows of pixels, and then its own three.
"""

from typing import Any

from realtime.compiled.jit import inline, inline_without_allocation
from realtime.compiled.runs import line_length, new_lines
from realtime.render.corrections import Denoise

MARGIN = 32  # before a line's first value, which then starts a cache line
MOST_REACH = Denoise.MOST_REACH
KEPT_BLOCKS = 2  # the first of the memory's lines of blocks


def memory_shape(shape: tuple[int, int]) -> tuple[int, int, int]:
    return (shape[0] + 1) // 2, 5, line_length(shape[1])


@inline
def ring_of(rows: int, width: int, like: Any) -> Any:
    return new_lines(3 * rows, width + MARGIN + MOST_REACH, like.dtype)


@inline_without_allocation
def line_of(ring: Any, row: int, rows: int) -> int:
    """The first line of a row. Beyond the picture's `rows`, its edges repeat."""
    return 3 * (min(max(row, 0), rows - 1) % (len(ring) // 3))


@inline_without_allocation
def lines_around(ring: Any, row: int, step: int, rows: int) -> tuple[int, int, int]:
    return line_of(ring, row - step, rows), line_of(ring, row, rows), line_of(ring, row + step, rows)
