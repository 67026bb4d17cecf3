"""Averages noise away, among like neighbours and over time."""

import numpy as np

from realtime.compiled.arithmetic import f32
from realtime.compiled.bands import run_in_bands
from realtime.compiled.fields import (
    Stretched,
    as_field,
    blend_at,
    field_at,
    float_lines,
    lines_for,
    repeat_edges,
)
from realtime.compiled.jit import inline_without_allocation, kernel
from realtime.compiled.levels import load_three, store_three
from realtime.compiled.rows import unsigned
from realtime.compiled.runs import load_colors, load_line, store_colors, store_line, width_of
from realtime.compiled.vectors import LANES, Vector, at_least, at_most
from realtime.render.corrections import Denoise
from realtime.render.cpu.denoise_levels import Rows, denoise_levels
from realtime.render.cpu.denoise_lines import (
    KEPT_BLOCKS,
    MARGIN,
    MOST_REACH,
    line_of,
    lines_around,
    memory_shape,
    ring_of,
)
from realtime.render.cpu.image import CpuImage
from realtime.render.cpu.recoding import run_on_srgb, srgb_rows
from realtime.support.arrays import Floats, Pixels, aligned_empty

_ALIKE, _STILL, _COLOR = Denoise.ALIKE, Denoise.STILL, Denoise.COLOR
_LEVEL, _YIELD = Denoise.LEVEL, Denoise.YIELD


@kernel
def _read_row(row: Pixels, top: float, lines: Floats, line: int) -> None:
    """Either channel order serves."""
    width, unit = width_of(row), f32(1) / top
    for x in range(0, width, LANES):
        a, b, c = load_colors(row, x)
        store_three(lines, line, MARGIN + x, ((a + b + c) * (unit / f32(3)), (a - b) * unit, (c - b) * unit))
    repeat_edges(lines, line, MARGIN, MOST_REACH, width)


@kernel
def _halve(pixels: Floats, upper: int, lower: int, count: int, blocks: Floats, line: int) -> None:
    for plane in range(3):
        above, below, out = pixels[upper + plane], pixels[lower + plane], blocks[line + plane]
        for x in range(count):
            left, right = unsigned(MARGIN + 2 * x), unsigned(MARGIN + 2 * x + 1)
            out[unsigned(MARGIN + x)] = (above[left] + above[right] + below[left] + below[right]) * f32(1 / 4)
    repeat_edges(blocks, line, MARGIN, MOST_REACH, count)


@inline_without_allocation
def _likeness(square: Vector, limit: float, field: Stretched, x: int) -> Vector:
    widest = field_at(*field, 0, x) * limit
    return at_least(1 - square * (1 / (widest * widest)), 0)


@inline_without_allocation
def _denoise_colors(
    blocks: Floats, rows: Rows, reach: int, count: int, field: Stretched, kept: Floats
) -> None:
    for x in range(0, count, LANES):
        own = load_three(blocks, rows[1], MARGIN + x)
        ones = twos = total = 0 * own[0]
        for down in range(3):
            for across in range(-1, 2):
                level, one, two = load_three(blocks, rows[down], MARGIN + x + across * reach)
                level, one, two = level - own[0], one - own[1], two - own[2]
                weight = _likeness(level * level + _COLOR * (one * one + two * two), _ALIKE, field, x)
                ones, twos, total = ones + weight * one, twos + weight * two, total + weight
        was, ones, twos = load_three(kept, KEPT_BLOCKS, x), ones / total, twos / total
        level, one, two = was[0] - own[0], was[1] - own[1] - ones, was[2] - own[2] - twos
        square = level * level + _COLOR * (one * one + two * two)
        weight = field_at(*field, 1, x) * _likeness(square, _STILL, field, x)
        one, two = own[1] + ones * (1 - _YIELD * weight), own[2] + twos * (1 - _YIELD * weight)
        blend = own[0] + weight * level, one + weight * (was[1] - one), two + weight * (was[2] - two)
        store_three(kept, KEPT_BLOCKS, x, blend)


@kernel
def _double_colors(kept: Floats, count: int, out: Floats) -> None:
    for plane in range(2):
        given, doubled = kept[KEPT_BLOCKS + 1 + plane], out[plane]
        for x in range(count):
            doubled[unsigned(2 * x)] = f32(3 / 4) * given[x] + f32(1 / 4) * given[unsigned(max(x - 1, 0))]
            doubled[unsigned(2 * x + 1)] = (
                f32(3 / 4) * given[x] + f32(1 / 4) * given[unsigned(min(x + 1, count - 1))]
            )


@inline_without_allocation
def _denoise_levels(
    pixels: Floats, rows: Rows, width: int, field: Stretched, kept: Floats, line: int
) -> None:
    for x in range(0, width, LANES):
        own = load_line(pixels, rows[1], MARGIN + x)
        gaps = total = 0 * own
        for down in range(3):
            for across in range(-1, 2):
                gap = load_line(pixels, rows[down], MARGIN + x + across) - own
                weight = _likeness(gap * gap, _ALIKE, field, x)
                gaps, total = gaps + weight * gap, total + weight
        way, was = gaps / total, load_line(kept, line, x)
        weight = field_at(*field, 1, x) * _likeness((own + way - was) * (own + way - was), _STILL, field, x)
        level = own + way * (1 - weight) * _LEVEL
        store_line(kept, line, x, level + weight * (was - level))


@kernel
def _denoise(
    first: int, end: int, rows: Pixels, top: float, field: Floats, reach: int, memory: Floats, out: Pixels
) -> None:
    """Over rows of pixels. It takes the rows of blocks that begin among them."""
    height, width = shape = len(rows), width_of(rows[0])
    down, across = grid = len(memory), (width + 1) // 2
    pixels, blocks = ring_of(2 * reach + 4, width, memory), ring_of(2 * reach + 1, across, memory)
    (noises, held), (block_noises, block_held) = lines_for(field, width), lines_for(field, across)
    colors, first = float_lines(2, width + 1), (first + 1) // 2
    for y in range(first - 2 * reach, (end + 1) // 2):
        if 0 <= y + reach < down:
            upper, lower = (
                line_of(pixels, 2 * (y + reach), height),
                line_of(pixels, 2 * (y + reach) + 1, height),
            )
            _read_row(rows[2 * (y + reach)], top, pixels, upper)
            _read_row(rows[min(2 * (y + reach) + 1, height - 1)], top, pixels, lower)
            _halve(pixels, upper, lower, across, blocks, line_of(blocks, y + reach, down))
        if y < first:
            continue
        noise, kept = (block_noises, blend_at(field, y, grid, block_noises, block_held)), memory[y]
        _denoise_colors(blocks, lines_around(blocks, y, reach, down), reach, across, noise, kept)
        _double_colors(kept, across, colors)
        for row in range(2 * y, min(2 * y + 2, height)):
            noise, around = (
                (noises, blend_at(field, row, shape, noises, held)),
                lines_around(pixels, row, 1, height),
            )
            _denoise_levels(pixels, around, width, noise, kept, row % 2)
            for x in range(0, width, LANES):
                _, one, two = load_three(pixels, around[1], MARGIN + x)
                to_one, to_two = load_line(colors, 0, x) - one, load_line(colors, 1, x) - two
                share = at_most(
                    2 * _likeness(_COLOR * (to_one * to_one + to_two * to_two), _STILL, noise, x), 1
                )
                one, two = one + share * to_one, two + share * to_two
                middle = load_line(kept, row % 2, x) - (one + two) * f32(1 / 3)
                store_colors(out[row], x, ((middle + one) * top, middle * top, (middle + two) * top))


def apply(image: CpuImage, correction: Denoise, out: Pixels) -> None:
    rows, kept, memory = srgb_rows(image), correction.kept, correction.memory
    # In integers a block's pixels share its noise, which would show where the map is as fine as they are.
    in_integers = image.has_levels and all(
        own >= 2 * cells for own, cells in zip(image.shape, kept.shape, strict=True)
    )
    form = memory_shape(image.shape), np.int16 if in_integers else np.float32
    if not isinstance(memory.value, np.ndarray) or (memory.value.shape, memory.value.dtype) != form:
        memory.value, kept = aligned_empty(form[0], np.dtype(form[1])), 0 * kept
        memory.value.fill(0)
    values = as_field([correction.noise, kept]), Denoise.reach(image.shape), memory.value
    if in_integers:
        run_in_bands(denoise_levels, len(memory.value), rows, *values, out, work=out.size)
    else:
        run_on_srgb(_denoise, image, rows, *values, out=out)
