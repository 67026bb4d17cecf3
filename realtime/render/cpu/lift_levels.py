"""lift.py for 8-bit sRGB colour, partly in integers: within one level of it."""

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import f32
from realtime.compiled.fields import Blend, blend_at, field_at, float_lines, lines_for
from realtime.compiled.jit import inline_without_allocation, kernel
from realtime.compiled.levels import join_row, load_three, short_lines, split_row, store_three
from realtime.compiled.runs import load_line, store_line
from realtime.compiled.shorts import Shorts, greater, lesser, times, to_floats, to_shorts, unsigned_times
from realtime.compiled.vectors import (
    LANES,
    Vector,
    any_above,
    at_least,
    at_most,
    in_unit,
    square_root,
    where_above,
)
from realtime.render.corrections import Lift
from realtime.support.arrays import Floats, Pixels

ONE, MOST_GAIN = 2048, 15.9  # a gain of 1 as an integer, and the most that one can hold
_SHIFT, _KNEE = 255 * SRGB_OFFSET, Lift.KNEE
_TOE = round(16 * _SHIFT)
_GAIN, _OFFSET, _SLOPE = range(3)  # lines


@inline_without_allocation
def _peak(levels: Pixels, x: int) -> Vector:
    a, b, c = load_three(levels, 0, x)
    return to_floats(greater(a, greater(b, c)))


@inline_without_allocation
def _ceiling(peak: Vector) -> Vector:
    return f32(ONE * (255 * _KNEE + _SHIFT)) + f32(ONE * (1 - _KNEE)) * peak


@inline_without_allocation
def _prepare(
    width: int, field: tuple[Floats, Blend], fine: tuple[Floats, Blend], hold: float, maps: Floats
) -> None:
    """The gain, and the line from a pixel's peak to the root of what holds the gain back."""
    for x in range(0, width, LANES):
        gain = field_at(*field, 0, x)
        root = square_root(at_least(gain * gain * hold - hold, 1e-12))
        store_line(maps, _GAIN, x, gain)
        store_line(maps, _OFFSET, x, root * field_at(*fine, 0, x))
        store_line(maps, _SLOPE, x, root * field_at(*fine, 1, x) * f32(1 / 255))


@inline_without_allocation
def _tone(levels: Pixels, width: int, maps: Floats, out: Floats) -> None:
    """The gain before the subject's and the knee."""
    for x in range(0, width, LANES):
        gain = load_line(maps, _GAIN, x)
        back = load_line(maps, _OFFSET, x) + load_line(maps, _SLOPE, x) * _peak(levels, x)
        found = at_least(gain / square_root(1 + back * back), 1)
        if any_above(1 - gain, 0):
            a, b, c = load_three(levels, 0, x)
            level = to_floats(a + b + c) * f32(1 / 765)
            found = where_above(gain, 1, found, gain / square_root(1 + (gain * gain - 1) * (level * level)))
        store_line(out, 0, x, found)


@inline_without_allocation
def _scaled(level: Shorts, gain: Shorts) -> Shorts:
    sixteenths = unsigned_times(level << 8, gain << 1)
    return (sixteenths + times(lesser(sixteenths, _TOE) << 5, gain - ONE) + 9) >> 4


@inline_without_allocation
def _scale_alike(levels: Pixels, start: int, stop: int, gains: Floats, plain: float, scratch: Pixels) -> None:
    for x in range(start, stop, LANES):
        peak = _peak(levels, x)
        gain = at_most(load_line(gains, 0, x) * plain, _ceiling(peak) / (peak + f32(_SHIFT)))
        store_line(scratch, 0, x, to_shorts(gain))
    for x in range(start, stop, LANES):
        (a, b, c), gain = load_three(levels, 0, x), load_line(scratch, 0, x)
        store_three(levels, 0, x, (_scaled(a, gain), _scaled(b, gain), _scaled(c, gain)))


@inline_without_allocation
def _find_subject(levels: Pixels, width: int, fine: tuple[Floats, Blend], covers: Floats) -> tuple[int, int]:
    """Fill in the cover. It gives where the runs that have any start and stop."""
    start = stop = width
    for x in range(0, width, LANES):
        a, b, c = load_three(levels, 0, x)
        cover = in_unit(field_at(*fine, 2, x) + field_at(*fine, 3, x) * to_floats(a + b + c))
        store_line(covers, 0, x, cover)
        if any_above(cover, 0):
            start, stop = min(start, x), x + LANES
    return start, stop


@inline_without_allocation
def _scale_subject(
    levels: Pixels,
    start: int,
    stop: int,
    gains: Floats,
    plain: float,
    fine: tuple[Floats, Blend],
    covers: Floats,
) -> None:
    for x in range(start, stop, LANES):
        peak, cover = _peak(levels, x), load_line(covers, 0, x)
        reached = 0 * peak
        for channel in range(3):
            own = 1 + cover * field_at(*fine, 4 + channel, x)
            store_line(gains, 1 + channel, x, own)
            reached = at_least(reached, own * (to_floats(load_line(levels, channel, x)) + f32(_SHIFT)))
        store_line(gains, 0, x, at_most(load_line(gains, 0, x) * plain, _ceiling(peak) / reached))
    for channel in range(3):
        for x in range(start, stop, LANES):
            gain = to_shorts(load_line(gains, 0, x) * load_line(gains, 1 + channel, x))
            store_line(levels, channel, x, _scaled(load_line(levels, channel, x), gain))


@kernel
def lift_levels(
    first: int, end: int, rows: Pixels, field: Floats, fine: Floats, figures: Floats, out: Pixels
) -> None:
    _, width = shape = len(rows), rows.shape[1] // 3
    (coarse, coarse_held), (lines, held) = lines_for(field, width), lines_for(fine, width)
    levels, scratch, maps, gains = (
        short_lines(3, width),
        short_lines(1, width),
        float_lines(3, width),
        float_lines(4, width),
    )
    hold, plain = figures[0], figures[1] * f32(ONE)
    for y in range(first, end):
        base = lines, blend_at(fine, y, shape, lines, held)
        _prepare(width, (coarse, blend_at(field, y, shape, coarse, coarse_held)), base, hold, maps)
        split_row(rows, y, levels)
        _tone(levels, width, maps, gains)
        start, stop = _find_subject(levels, width, base, maps) if fine.shape[1] > 2 else (width, width)
        _scale_subject(levels, start, stop, gains, plain, base, maps)
        for left, right in ((0, start), (stop, width)):
            _scale_alike(levels, left, right, gains, plain, scratch)
        join_row(levels, out, y)
