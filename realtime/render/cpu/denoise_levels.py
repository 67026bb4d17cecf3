"""denoise.py for 8-bit sRGB colour, in integers.

A pixel is held as its level in 128ths, and two differences of colour, scaled by their weight.
"""

import math

from realtime.compiled.arithmetic import f32
from realtime.compiled.fields import Blend, blend_at, lines_for, repeat_edges, wide_field_at
from realtime.compiled.jit import inline_without_allocation, kernel
from realtime.compiled.levels import load_three, short_lines, store_three
from realtime.compiled.runs import (
    load_levels,
    load_line,
    prefetch,
    store_levels,
    store_line,
)
from realtime.compiled.shorts import (
    Shorts,
    excess,
    first_in_turn,
    greater,
    lesser,
    pair_sums,
    rest_in_turn,
    times,
    to_floats,
    to_shorts,
    unsigned_times,
)
from realtime.compiled.vectors import (
    WIDE_LANES,
    Vector,
    at_least,
    rough_inverse,
    where_above,
)
from realtime.render.corrections import Denoise
from realtime.render.cpu.denoise_lines import (
    KEPT_BLOCKS,
    MARGIN,
    MOST_REACH,
    line_of,
    lines_around,
    ring_of,
)
from realtime.support.arrays import Floats, Pixels

_WHITE, _FULL = 128 * 255, 16383  # a level; and the weight of the pixel itself, at most
_COLOR = round(128 * math.sqrt(Denoise.COLOR))  # a level of difference between channels
_UNCOLOR = round(65536 * 16 / _COLOR)  # takes that to sixteenths
# Squared differences at which a weight ends, for a deviation of 1. Those over time are four times finer.
_ALIKE, _STILL = (_WHITE * Denoise.ALIKE) ** 2 / 65536, (4 * _WHITE * Denoise.STILL) ** 2 / 65536
_LEVEL, _YIELD = round(65535 * Denoise.LEVEL), round(65535 * Denoise.YIELD)
# The lines that say how weights fall. The second slope has a fraction too.
_LIMIT, _SLOPE, _KEPT, _LAST_LIMIT, _LAST_SLOPE, _LAST_FRACTION = range(6)
Rows = tuple[int, int, int]


@kernel
def _read_row(row: Pixels, lines: Pixels, line: int) -> None:
    width = row.size // 3
    for x in range(0, width, WIDE_LANES):
        a, b, c = load_levels(row, x)
        level = unsigned_times((a + b + c) << 6, 43691)
        store_three(lines, line, MARGIN + x, (level, (a - b) * _COLOR, (c - b) * _COLOR))
    repeat_edges(lines, line, MARGIN, MOST_REACH, width)


@inline_without_allocation
def _store_doubled(lines: Pixels, line: int, block: int, left: Shorts, right: Shorts) -> None:
    store_line(lines, line, 2 * block, first_in_turn(left, right))
    store_line(lines, line, 2 * block + WIDE_LANES, rest_in_turn(left, right))


@inline_without_allocation
def _quarters(pixels: Pixels, upper: int, lower: int, x: int) -> Shorts:
    """Of two pixels, since four whole ones would overflow."""
    return ((load_line(pixels, upper, x) >> 1) + (load_line(pixels, lower, x) >> 1) + 1) >> 1


@kernel
def _halve(pixels: Pixels, upper: int, lower: int, count: int, blocks: Pixels, line: int) -> None:
    for plane in range(3):
        for x in range(0, count, WIDE_LANES):
            left = _quarters(pixels, upper + plane, lower + plane, MARGIN + 2 * x)
            right = _quarters(pixels, upper + plane, lower + plane, MARGIN + 2 * x + WIDE_LANES)
            store_line(blocks, line + plane, MARGIN + x, pair_sums(left, right))
    repeat_edges(blocks, line, MARGIN, MOST_REACH, count)


@kernel
def _set_falls(count: int, noises: Floats, blend: Blend, falls: Pixels, for_pixels: Pixels) -> None:
    """A block's pixels share its own."""
    for x in range(0, count, WIDE_LANES):
        variance = wide_field_at(noises, blend, 0, x) * wide_field_at(noises, blend, 0, x)
        limit, last = at_least(variance * f32(_ALIKE), 1), at_least(variance * f32(_STILL), 1) + 0.5
        slope = to_shorts(where_above(limit, 1, f32(_FULL) / limit, 0))  # less noise than that is none
        store_three(
            falls, _LIMIT, x, (to_shorts(limit), slope, to_shorts(wide_field_at(noises, blend, 1, x) * 32767))
        )
        exact = where_above(last, 1.5, f32(32767) / to_floats(to_shorts(last)), 0)
        fraction = to_shorts((exact - to_floats(to_shorts(exact))) * 32767)
        store_three(falls, _LAST_LIMIT, x, (to_shorts(last), to_shorts(exact), fraction))
    for line in range(len(falls)):
        for x in range(0, count, WIDE_LANES):
            _store_doubled(for_pixels, line, x, load_line(falls, line, x), load_line(falls, line, x))


@inline_without_allocation
def _fine_square(gap: Shorts) -> Shorts:
    gap = lesser(greater(gap, -8191), 8191) << 2
    return times(gap, gap)


@inline_without_allocation
def _stillness(square: Shorts, falls: Pixels, x: int) -> Shorts:
    """Up to 32767."""
    limit, slope, fraction = load_three(falls, _LAST_LIMIT, x)
    room = excess(limit, square)
    return room * slope + unsigned_times(room << 1, fraction)


@inline_without_allocation
def _last_weight(square: Shorts, falls: Pixels, x: int) -> Shorts:
    return unsigned_times(_stillness(square, falls, x) << 1, load_line(falls, _KEPT, x))


@inline_without_allocation
def _toward(now: Shorts, was: Shorts, weight: Shorts) -> Shorts:
    return now + times(((was - now) << 1) + 1, weight)


@inline_without_allocation
def _share(total: Shorts, slope: Shorts) -> Vector:
    """It takes a weighted sum of differences to their mean."""
    return f32(65536) * rough_inverse(to_floats(greater(slope, 1)) * to_floats(total))


@inline_without_allocation
def _denoise_colors(
    blocks: Pixels, rows: Rows, reach: int, count: int, falls: Pixels, sums: Pixels, kept: Pixels
) -> None:
    for x in range(0, count, WIDE_LANES):
        for line in range(KEPT_BLOCKS, KEPT_BLOCKS + 3):
            prefetch(kept, line * kept.shape[1] + x)
        limit, slope = load_line(falls, _LIMIT, x), load_line(falls, _SLOPE, x)
        own, ones, twos, total = load_three(blocks, rows[1], MARGIN + x), 0 * limit, 0 * limit, limit
        for down in range(3):
            for across in range(-1, 2, 2 if down == 1 else 1):
                level, one, two = load_three(blocks, rows[down], MARGIN + x + across * reach)
                level, one, two = level - own[0], one - own[1], two - own[2]
                weight = excess(limit, times(level, level) + times(one, one) + times(two, two))
                total, weight = total + weight, weight * slope
                ones, twos = ones + times(one, weight), twos + times(two, weight)
        rounding = unsigned_times(total, slope << 1)  # each product was rounded down, by about a half
        scale = _share(total, slope)
        store_line(sums, 0, x, to_shorts(to_floats(ones + rounding) * scale))
        store_line(sums, 1, x, to_shorts(to_floats(twos + rounding) * scale))
    for x in range(0, count, WIDE_LANES):
        own, was = load_three(blocks, rows[1], MARGIN + x), load_three(kept, KEPT_BLOCKS, x)
        one, two = load_line(sums, 0, x), load_line(sums, 1, x)
        square = _fine_square(was[1] - own[1] - one) + _fine_square(was[2] - own[2] - two)
        weight = _last_weight(lesser(square, 16384) + _fine_square(was[0] - own[0]), falls, x)
        share = 32767 - unsigned_times(weight, _YIELD)
        one, two = own[1] + times((one << 1) + 1, share), own[2] + times((two << 1) + 1, share)
        blend = _toward(own[0], was[0], weight), _toward(one, was[1], weight), _toward(two, was[2], weight)
        store_three(kept, KEPT_BLOCKS, x, blend)


@kernel
def _double_colors(kept: Pixels, count: int, out: Pixels) -> None:
    last = count - 1
    for plane in range(2):
        line = KEPT_BLOCKS + 1 + plane
        for x in range(0, count, WIDE_LANES):
            middle = 3 * load_line(kept, line, x) + 2
            before, after = load_line(kept, line, x - 1), load_line(kept, line, x + 1)
            _store_doubled(out, plane, x, (middle + before) >> 2, (middle + after) >> 2)
        out[plane, 0], out[plane, 2 * last + 1] = kept[line, 0], kept[line, last]


@inline_without_allocation
def _way_to_mean(pixels: Pixels, rows: Rows, x: int, falls: Pixels) -> Shorts:
    limit, slope = load_line(falls, _LIMIT, x), load_line(falls, _SLOPE, x)
    own, gaps, total = load_line(pixels, rows[1], MARGIN + x), 0 * limit, limit
    for down in range(3):
        for across in range(-1, 2, 2 if down == 1 else 1):
            gap = load_line(pixels, rows[down], MARGIN + x + across) - own
            weight = excess(limit, times(gap, gap))
            gaps, total = gaps + times(gap, weight * slope), total + weight
    return to_shorts(to_floats(gaps) * _share(total, slope))


@inline_without_allocation
def _write_row(
    pixels: Pixels,
    own: int,
    ways: Pixels,
    colors: Pixels,
    falls: Pixels,
    kept: Pixels,
    line: int,
    row: Pixels,
) -> None:
    for x in range(0, row.size // 3, WIDE_LANES):
        (level, one, two), way = load_three(pixels, own, MARGIN + x), load_line(ways, 0, x)
        was = load_line(kept, line, x)
        weight = _last_weight(_fine_square(was - level - way), falls, x)
        level = _toward(level + times(way << 1, unsigned_times(32767 - weight, _LEVEL)) + 1, was, weight)
        store_line(kept, line, x, level)
        to_one, to_two = load_line(colors, 0, x) - one, load_line(colors, 1, x) - two
        share = lesser(_stillness(_fine_square(to_one) + _fine_square(to_two), falls, x), 16383) << 1
        one = times((one + times(to_one << 1, share) + 1) << 1, _UNCOLOR // 2)
        two = times((two + times(to_two << 1, share) + 1) << 1, _UNCOLOR // 2)
        middle = (level >> 3) - times(one + two, 21845) + 8
        store_levels(row, x, ((middle + one) >> 4, middle >> 4, (middle + two) >> 4))


@kernel
def denoise_levels(
    first: int, end: int, rows: Pixels, field: Floats, reach: int, memory: Pixels, out: Pixels
) -> None:
    """Over rows of blocks."""
    height, width = len(rows), rows.shape[1] // 3
    down, across = grid = len(memory), (width + 1) // 2
    doubled = 2 * (across + WIDE_LANES)  # the last run of blocks may pass the end
    pixels, blocks = ring_of(2 * reach + 4, doubled, memory), ring_of(2 * reach + 1, across, memory)
    sums, colors = short_lines(2, width), short_lines(2, doubled)
    falls, block_falls = short_lines(6, doubled), short_lines(6, across)
    noises, held = lines_for(field, across)
    group = 2 if height >= 24 * len(field) else 1  # rows of blocks that share their weights' limits
    for y in range(first - 2 * reach, end):
        if 0 <= y + reach < down:
            upper, lower = (
                line_of(pixels, 2 * (y + reach), height),
                line_of(pixels, 2 * (y + reach) + 1, height),
            )
            _read_row(rows[2 * (y + reach)], pixels, upper)
            _read_row(rows[min(2 * (y + reach) + 1, height - 1)], pixels, lower)
            _halve(pixels, upper, lower, across, blocks, line_of(blocks, y + reach, down))
        if y < first:
            continue
        middle, kept = y - y % group + (group - 1) / 2, memory[y]
        if y == first or y % group == 0:
            _set_falls(across, noises, blend_at(field, middle, grid, noises, held), block_falls, falls)
        _denoise_colors(blocks, lines_around(blocks, y, reach, down), reach, across, block_falls, sums, kept)
        _double_colors(kept, across, colors)
        for row in range(2 * y, min(2 * y + 2, height)):
            around = lines_around(pixels, row, 1, height)
            for x in range(0, width, WIDE_LANES):
                prefetch(kept, row % 2 * kept.shape[1] + x)
                prefetch(rows, (row + 2 * reach + 2) * rows.shape[1] + 3 * x)
                prefetch(out, row * rows.shape[1] + 3 * x)
                store_line(sums, 0, x, _way_to_mean(pixels, around, x, falls))
            _write_row(pixels, around[1], sums, colors, falls, kept, row % 2, out[row])
