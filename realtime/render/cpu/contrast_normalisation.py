"""Normalises local contrast, in one pass to measure it and one to show it."""

import numpy as np

from realtime.compiled.arithmetic import f32
from realtime.compiled.bands import run_in_bands
from realtime.compiled.fields import as_field, blend_at, field_at, lines_for
from realtime.compiled.jit import inline_without_allocation, kernel
from realtime.compiled.rows import unsigned
from realtime.compiled.runs import full_scale, load_colors, load_line, store_colors, store_line, width_of
from realtime.compiled.vectors import LANES, Vector, at_least, at_most, square_root
from realtime.render.contrast import CELL, cell_shape, contrast_lines
from realtime.render.corrections import ContrastNormalisation
from realtime.render.cpu.image import CpuImage
from realtime.render.cpu.recoding import run_on_srgb, srgb_rows
from realtime.support.arrays import Floats, Pixels


@inline_without_allocation
def _luma(row: Pixels, x: int, weights: tuple[float, ...]) -> Vector:
    a, b, c = load_colors(row, x)
    return a * weights[0] + b * weights[1] + c * weights[2] if row.ndim == 1 else b


@kernel
def _measure(
    first: int, end: int, rows: Pixels, weights: tuple[float, ...], knee: float, out: Floats
) -> None:
    """A cell that passes the frame's edge repeats the last pixels."""
    height, width, across = len(rows), width_of(rows[0]), out.shape[1] // 2
    sums = np.zeros((2, width + 2 * LANES), np.float32)
    for cell_y in range(first, end):
        for x in range(0, width, LANES):
            total = squares = 0 * load_line(sums, 0, x)
            for down in range(CELL):
                luma = _luma(rows[min(CELL * cell_y + down, height - 1)], x, weights)
                tone = luma / (luma + knee)
                total, squares = total + tone, squares + tone * tone
            store_line(sums, 0, x, total)
            store_line(sums, 1, x, squares)
        for x in range(width, CELL * across):
            sums[0, x], sums[1, x] = sums[0, width - 1], sums[1, width - 1]
        tones, seconds, cells = sums[0], sums[1], out[cell_y]
        for cell in range(across):
            mean = square = f32(0)
            for step in range(CELL):
                mean += tones[unsigned(CELL * cell + step)]
                square += seconds[unsigned(CELL * cell + step)]
            cells[unsigned(2 * cell)] = mean * f32(1 / (CELL * CELL))
            cells[unsigned(2 * cell + 1)] = square * f32(1 / (CELL * CELL))


@kernel
def _show(
    first: int,
    end: int,
    rows: Pixels,
    top: float,
    field: Floats,
    weights: tuple[float, ...],
    figures: tuple[float, ...],
    out: Pixels,
) -> None:
    height, width, (knee, dark, strength) = len(rows), width_of(rows[0]), figures
    lines, held = lines_for(field, width)
    for y in range(first, end):
        blend, row, result = blend_at(field, y, (height, width), lines, held), rows[y], out[y]
        for x in range(0, width, LANES):
            luma = _luma(row, x, weights)
            tone = luma / (luma + knee)
            contrast = field_at(lines, blend, 0, x) * tone + field_at(lines, blend, 1, x)
            shown = (1 + contrast / square_root(1 + contrast * contrast)) * (top / f32(2))
            a, b, c = load_colors(row, x)
            if rows.ndim == 3:
                b += strength * (shown - b)
            else:
                room = (top - shown) / (at_least(a, at_least(b, c)) - luma + dark)
                scale = 1 + strength * (at_most(shown / (luma + dark), room) - 1)
                shown = luma + strength * (shown - luma)
                a, b, c = shown + scale * (a - luma), shown + scale * (b - luma), shown + scale * (c - luma)
            store_colors(result, x, (a, b, c))


def apply(image: CpuImage, correction: ContrastNormalisation, out: Pixels) -> None:
    rows, weights = srgb_rows(image), tuple(image.in_channel_order(correction.LUMA))
    top, moments = full_scale(rows.dtype), np.empty((*cell_shape(image.shape), 2), np.float32)
    knee = f32(correction.knee) * top
    run_in_bands(
        _measure, len(moments), rows, weights, knee, moments.reshape(len(moments), -1), work=rows.size
    )
    lines = contrast_lines(moments, correction)
    figures = knee, f32(correction.noise) * top, f32(correction.strength)
    run_on_srgb(_show, image, rows, as_field([lines[..., 0], lines[..., 1]]), weights, figures, out=out)
