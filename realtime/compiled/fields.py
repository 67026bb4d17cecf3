"""Stretches a small field over a frame, as vectors or as flat rows."""

from typing import Any

import numpy as np

from realtime.compiled.arithmetic import f32
from realtime.compiled.jit import inline, inline_without_allocation, kernel
from realtime.compiled.rows import locate, unsigned
from realtime.compiled.runs import load_line, load_wide, new_lines, store_line
from realtime.compiled.vectors import LANES, Vector, counting
from realtime.support.arrays import Floats

Blend = tuple[int, int, float]  # the first of the lines above a frame's row, of those below, and their share
Stretched = tuple[Floats, Blend]  # a field's lines, and how to blend them for one row of a frame


def as_field(planes: Any) -> Floats:
    """Planes of h x w each, as the kernels take them: h x planes x w."""
    field = np.empty((len(planes[0]), len(planes), planes[0].shape[1]), np.float32)
    for number, plane in enumerate(planes):
        field[:, number] = plane
    return field


@inline
def float_lines(count: int, width: int) -> Floats:
    return new_lines(count, width, np.float32)


@inline_without_allocation
def repeat_edges(lines: Any, first: int, margin: int, reach: int, width: int) -> None:
    """Three lines, from the `first` on, begin after a `margin`. Repeat the values at their ends."""
    for line in range(first, first + 3):
        for x in range(reach):
            lines[line, margin - 1 - x] = lines[line, margin]
            lines[line, margin + width + x] = lines[line, margin + width - 1]


@inline
def lines_for(field: Floats, width: int) -> tuple[Floats, Any]:
    """Room for two rows of the field at the frame's width, and a note of which two they are."""
    held = np.empty(2, np.int64)
    held[0] = held[1] = -1
    return float_lines(2 * field.shape[1], width), held


@kernel
def _stretch(cells: Floats, width: int, lines: Floats, first_line: int) -> None:
    """Between two cells' centres lies a straight line. Each line overwrites the last one's excess."""
    planes, count = cells.shape
    step, span, start = f32(count / width), width / count, 0
    for right in range(count + 1):
        end = width if right == count else min(int((right + 0.5) * span + 0.5), width)
        before, after = np.uint64(max(right - 1, 0)), np.uint64(min(right, count - 1))
        for x in range(start, end, LANES):
            weights = counting() * step + (f32(x) * step + f32(0.5) * step + f32(0.5 - right))
            for plane in range(planes):
                one = cells[plane, before]
                store_line(lines, first_line + plane, x, weights * (cells[plane, after] - one) + one)
        start = end


@inline
def blend_at(field: Floats, y: float, shape: tuple[int, int], lines: Floats, held: Any) -> Blend:
    """Bring the field's rows around frame row `y` into `lines`."""
    above, below, weight = locate(y, shape[0], len(field))
    for row in (above, below):
        if held[row & 1] != row:
            held[row & 1] = row
            _stretch(field[row], shape[1], lines, (row & 1) * field.shape[1])
    return (above & 1) * field.shape[1], (below & 1) * field.shape[1], weight


@inline_without_allocation
def field_at(lines: Floats, blend: Blend, plane: int, x: int) -> Vector:
    upper = load_line(lines, blend[0] + plane, x)
    return upper + blend[2] * (load_line(lines, blend[1] + plane, x) - upper)


@inline_without_allocation
def wide_field_at(lines: Floats, blend: Blend, plane: int, x: int) -> Vector:
    upper = load_wide(lines, blend[0] + plane, x)
    return upper + blend[2] * (load_wide(lines, blend[1] + plane, x) - upper)


@kernel
def _stretch_interleaved(cells: Floats, row: Floats) -> None:
    """One row of a field (cells x 1 or 3 channels) at the frame's width, flat."""
    channels = cells.shape[1]
    width = row.size // channels
    lines = np.empty((channels, (width // LANES + 2) * LANES), np.float32)
    _stretch(np.ascontiguousarray(cells.T), width, lines, 0)
    first, second, third = lines[0], lines[channels // 2], lines[channels - 1]
    if channels == 1:
        for x in range(width):
            row[x] = first[x]
    else:
        for x in range(width):
            row[unsigned(3 * x)], row[unsigned(3 * x + 1)], row[unsigned(3 * x + 2)] = (
                first[x],
                second[x],
                third[x],
            )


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
            _stretch_interleaved(field[above], upper)
        _stretch_interleaved(field[below], lower)
    return above, weight
