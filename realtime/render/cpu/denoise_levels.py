"""denoise.py for 8-bit sRGB colour, with the sums over neighbours in integers.

A pixel is held as its level in 128ths, and two differences of colour, scaled by their weight.
"""

import math

from realtime.compiled.arithmetic import f32
from realtime.compiled.fields import Blend, blend_at, field_at, lines_for, repeat_edges
from realtime.compiled.jit import inline_without_allocation, kernel
from realtime.compiled.levels import load_three, short_lines, store_three
from realtime.compiled.runs import load_levels, load_line, store_levels, store_line
from realtime.compiled.shorts import (
    Shorts,
    excess,
    greater,
    lesser,
    times,
    to_floats,
    to_shorts,
    unsigned_times,
)
from realtime.compiled.vectors import LANES, at_least, where_above
from realtime.render.corrections import Denoise
from realtime.support.arrays import Floats, Pixels

_WHITE, _FULL = 128 * 255, 16383  # a level; and the weight of the pixel itself, at most
_COLOR = round(128 * math.sqrt(Denoise.COLOR))  # a level of difference between channels
_UNCOLOR = round(65536 * 16 / _COLOR)  # takes that to sixteenths
# Squared differences at which a weight ends, for a deviation of 1. Those over time are four times finer.
_ALIKE, _STILL = (_WHITE * Denoise.ALIKE) ** 2 / 65536, (4 * _WHITE * Denoise.STILL) ** 2 / 65536
_LEVEL = round(65535 * Denoise.LEVEL)
_LIMIT, _SLOPE, _LAST_LIMIT, _LAST_SLOPE, _LAST_SHARE = range(5)  # the lines that say how weights fall
_NEAR, _HALF_TOTAL = 3, 4  # the lines of summed weights, after those of the three differences


def memory_shape(shape: tuple[int, int]) -> tuple[int, int, int]:
    return shape[0], 3, (shape[1] // LANES + 1) * LANES


@kernel
def _read_row(row: Pixels, margin: int, lines: Pixels, line: int) -> None:
    width = row.size // 3
    for x in range(0, width, LANES):
        a, b, c = load_levels(row, x)
        store_line(lines, line, margin + x, unsigned_times((a + b + c) << 6, 43691))
        store_line(lines, line + 1, margin + x, (a - b) * _COLOR)
        store_line(lines, line + 2, margin + x, (c - b) * _COLOR)
    repeat_edges(lines, line, margin, width)


@inline_without_allocation
def _set_falls(width: int, noise: tuple[Floats, Blend], falls: Pixels) -> None:
    for x in range(0, width, LANES):
        variance = field_at(*noise, 0, x) * field_at(*noise, 0, x)
        limit, last = at_least(variance * f32(_ALIKE), 1), at_least(variance * f32(_STILL), 1)
        slope = to_shorts(where_above(limit, 1, f32(_FULL) / limit, 0))  # less noise than that is none
        last_limit, last_slope = to_shorts(last), to_shorts(f32(32767) / last)
        share = field_at(*noise, 1, x) * f32(32767 * 16384) / to_floats(last_limit * last_slope)
        store_three(falls, _LIMIT, x, (to_shorts(limit), slope, last_limit))
        store_line(falls, _LAST_SLOPE, x, last_slope)
        store_line(falls, _LAST_SHARE, x, to_shorts(share))


@inline_without_allocation
def _ring(lines: Pixels, rows: tuple[int, int, int], at: int, step: int, falls: Pixels, x: int) -> tuple:
    """Over the eight pixels that are a `step` away: three weighted sums of differences, and the weight."""
    limit, slope, own = (
        load_line(falls, _LIMIT, x),
        load_line(falls, _SLOPE, x),
        load_three(lines, rows[1], at),
    )
    levels = ones = twos = total = 0 * limit
    for down in range(3):
        for across in range(-1, 2, 2 if down == 1 else 1):
            level, one, two = load_three(lines, rows[down], at + across * step)
            level, one, two = level - own[0], one - own[1], two - own[2]
            weight = excess(limit, times(level, level) + times(one, one) + times(two, two))
            total, weight = total + weight, weight * slope
            levels, ones, twos = (
                levels + times(level, weight),
                ones + times(one, weight),
                twos + times(two, weight),
            )
    return levels, ones, twos, total


@inline_without_allocation
def _sum_near(
    lines: Pixels, rows: tuple[int, int, int], reach: int, width: int, falls: Pixels, sums: Pixels
) -> None:
    for x in range(0, width, LANES):
        levels, ones, twos, total = _ring(lines, rows, x + reach, 1, falls, x)
        store_three(sums, 0, x, (levels, ones, twos))
        store_line(sums, _NEAR, x, total + load_line(falls, _LIMIT, x))


@inline_without_allocation
def _sum_far(
    lines: Pixels, rows: tuple[int, int, int], reach: int, width: int, falls: Pixels, sums: Pixels
) -> None:
    for x in range(0, width, LANES):
        _, ones, twos, total = _ring(lines, rows, x + reach, reach, falls, x)
        total = ((load_line(sums, _NEAR, x) + 1) >> 1) + (total >> 1)
        # Each product was rounded down, by about a half for each neighbour that counted.
        rounding = unsigned_times(total, load_line(falls, _SLOPE, x) << 2)
        store_line(sums, 1, x, load_line(sums, 1, x) + ones + rounding)
        store_line(sums, 2, x, load_line(sums, 2, x) + twos + rounding)
        store_line(sums, _HALF_TOTAL, x, total)


@inline_without_allocation
def _average(falls: Pixels, sums: Pixels, width: int) -> None:
    """The sums become the way from each pixel to the mean around it."""
    for x in range(0, width, LANES):
        (level, one, two), unit = (
            load_three(sums, 0, x),
            to_floats(greater(load_line(falls, _SLOPE, x), 1)) * f32(1 / 65536),
        )
        level = to_floats(level) / (unit * to_floats(load_line(sums, _NEAR, x)))
        share = 0.5 / (unit * to_floats(load_line(sums, _HALF_TOTAL, x)))
        store_three(
            sums,
            0,
            x,
            (to_shorts(level), to_shorts(to_floats(one) * share), to_shorts(to_floats(two) * share)),
        )


@inline_without_allocation
def _fine_square(gap: Shorts) -> Shorts:
    gap = lesser(greater(gap, -8191), 8191) << 2
    return times(gap, gap)


@inline_without_allocation
def _remember(
    lines: Pixels, line: int, reach: int, width: int, falls: Pixels, sums: Pixels, kept: Pixels
) -> None:
    for x in range(0, width, LANES):
        own, way, was = load_three(lines, line, x + reach), load_three(sums, 0, x), load_three(kept, 0, x)
        one, two = own[1] + way[1], own[2] + way[2]
        gap = _fine_square(was[0] - own[0] - way[0]) + _fine_square(was[1] - one) + _fine_square(was[2] - two)
        likeness = excess(load_line(falls, _LAST_LIMIT, x), gap) * load_line(falls, _LAST_SLOPE, x)
        weight = unsigned_times(likeness << 1, load_line(falls, _LAST_SHARE, x) << 1)
        level = own[0] + times(way[0] << 1, unsigned_times(32767 - weight, _LEVEL))
        level += times((was[0] - level) << 1, weight) + 1
        one += times(((was[1] - one) << 1) + 1, weight)
        two += times(((was[2] - two) << 1) + 1, weight)
        store_three(kept, 0, x, (level, one, two))


@inline_without_allocation
def _write_row(kept: Pixels, row: Pixels) -> None:
    for x in range(0, row.size // 3, LANES):
        level, one, two = load_three(kept, 0, x)
        one, two = times(one, _UNCOLOR), times(two, _UNCOLOR)
        middle = (level >> 3) - times(one + two, 21845) + 8
        store_levels(row, x, ((middle + one) >> 4, middle >> 4, (middle + two) >> 4))


@kernel
def denoise_levels(
    first: int, end: int, rows: Pixels, field: Floats, reach: int, memory: Pixels, out: Pixels
) -> None:
    height, width, span = len(rows), rows.shape[1] // 3, 2 * reach + 1
    lines, sums, falls = (
        short_lines(3 * span, width + 2 * reach),
        short_lines(5, width),
        short_lines(5, width),
    )
    (noises, held), group = lines_for(field, width), 4 if height >= 24 * len(field) else 1  # rows
    for y in range(first - 2 * reach, end):
        _read_row(rows[min(max(y + reach, 0), height - 1)], reach, lines, 3 * ((y + reach) % span))
        if y < first:
            continue
        if y == first or y % group == 0:
            middle = y - y % group + (group - 1) / 2
            _set_falls(width, (noises, blend_at(field, middle, (height, width), noises, held)), falls)
        own = 3 * (y % span)
        _sum_near(lines, (3 * ((y - 1) % span), own, 3 * ((y + 1) % span)), reach, width, falls, sums)
        _sum_far(lines, (3 * ((y - reach) % span), own, 3 * ((y + reach) % span)), reach, width, falls, sums)
        _average(falls, sums, width)
        _remember(lines, own, reach, width, falls, sums, memory[y])
        _write_row(memory[y], out[y])
