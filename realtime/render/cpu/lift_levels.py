"""lift.py for 8-bit sRGB colour, partly in integers: within one level of it."""

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import f32
from realtime.compiled.fields import Stretched, blend_at, field_at, float_lines, lines_for
from realtime.compiled.jit import inline_without_allocation, kernel
from realtime.compiled.levels import load_three, short_lines, store_three
from realtime.compiled.runs import load_levels, load_line, store_levels, store_line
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
_PEAK, _GAIN, _BACK, _COVER, _OWN = range(5)  # lines; the subject's own gains take three


@inline_without_allocation
def _ceiling(peak: Vector) -> Vector:
    return f32(ONE * (255 * _KNEE + _SHIFT)) + f32(ONE * (1 - _KNEE)) * peak


@inline_without_allocation
def _read(row: Pixels, levels: Pixels, maps: Floats) -> None:
    for x in range(0, row.size // 3, LANES):
        a, b, c = load_levels(row, x)
        store_three(levels, 0, x, (a, b, c))
        store_line(maps, _PEAK, x, to_floats(greater(a, greater(b, c))))


@inline_without_allocation
def _tone(
    levels: Pixels, width: int, field: Stretched, fine: Stretched, hold: float, darkens: bool, maps: Floats
) -> None:
    """The gain before the subject's and the knee."""
    for x in range(0, width, LANES):
        gain = field_at(*field, 0, x)
        region = field_at(*fine, 0, x) + field_at(*fine, 1, x) * load_line(maps, _PEAK, x)
        store_line(maps, _GAIN, x, gain)
        store_line(maps, _BACK, x, 1 + (gain * gain * hold - hold) * (region * region))
    for x in range(0, width * darkens, LANES):
        gain, (a, b, c) = load_line(maps, _GAIN, x), load_three(levels, 0, x)
        level = to_floats(a + b + c) * f32(1 / 765)
        back = 1 + (gain * gain - 1) * (level * level)
        store_line(maps, _BACK, x, where_above(gain, 1, load_line(maps, _BACK, x), back))
    for x in range(0, width, LANES):
        gain = load_line(maps, _GAIN, x)
        store_line(maps, _GAIN, x, at_least(gain / square_root(load_line(maps, _BACK, x)), at_most(gain, 1)))


@inline_without_allocation
def _scaled(level: Shorts, gain: Shorts) -> Shorts:
    sixteenths = unsigned_times(level << 8, gain << 1)
    return (sixteenths + times(lesser(sixteenths, _TOE) << 5, gain - ONE) + 9) >> 4


@inline_without_allocation
def _scale_alike(levels: Pixels, start: int, stop: int, maps: Floats, plain: float, row: Pixels) -> None:
    for x in range(start, stop, LANES):
        peak = load_line(maps, _PEAK, x)
        gain = at_most(load_line(maps, _GAIN, x) * plain, _ceiling(peak) / (peak + f32(_SHIFT)))
        store_line(levels, 3, x, to_shorts(gain))
    for x in range(start, stop, LANES):
        (a, b, c), gain = load_three(levels, 0, x), load_line(levels, 3, x)
        store_levels(row, x, (_scaled(a, gain), _scaled(b, gain), _scaled(c, gain)))


@inline_without_allocation
def _find_subject(levels: Pixels, width: int, fine: Stretched, maps: Floats) -> tuple[int, int]:
    """Fill in the cover. It gives where the runs that have any start and stop."""
    start = stop = width
    for x in range(0, width, LANES):
        a, b, c = load_three(levels, 0, x)
        cover = in_unit(field_at(*fine, 2, x) + field_at(*fine, 3, x) * to_floats(a + b + c))
        store_line(maps, _COVER, x, cover)
        if any_above(cover, 0):
            start, stop = min(start, x), x + LANES
    return start, stop


@inline_without_allocation
def _scale_subject(
    levels: Pixels, start: int, stop: int, maps: Floats, plain: float, fine: Stretched, row: Pixels
) -> None:
    for x in range(start, stop, LANES):
        peak, cover = load_line(maps, _PEAK, x), load_line(maps, _COVER, x)
        reached = 0 * peak
        for channel in range(3):
            own = 1 + cover * field_at(*fine, 4 + channel, x)
            store_line(maps, _OWN + channel, x, own)
            reached = at_least(reached, own * (to_floats(load_line(levels, channel, x)) + f32(_SHIFT)))
        store_line(maps, _GAIN, x, at_most(load_line(maps, _GAIN, x) * plain, _ceiling(peak) / reached))
    for channel in range(3):
        for x in range(start, stop, LANES):
            gain = to_shorts(load_line(maps, _GAIN, x) * load_line(maps, _OWN + channel, x))
            store_line(levels, channel, x, _scaled(load_line(levels, channel, x), gain))
    for x in range(start, stop, LANES):
        store_levels(row, x, load_three(levels, 0, x))


@kernel
def lift_levels(
    first: int, end: int, rows: Pixels, field: Floats, fine: Floats, figures: Floats, out: Pixels
) -> None:
    _, width = shape = len(rows), rows.shape[1] // 3
    (coarse, coarse_held), (lines, held) = lines_for(field, width), lines_for(fine, width)
    levels, maps = short_lines(4, width), float_lines(_OWN + 3, width)
    hold, plain, darkens = figures[0], figures[1] * f32(ONE), figures[3] < 1
    for y in range(first, end):
        gains = coarse, blend_at(field, y, shape, coarse, coarse_held)
        base, result = (lines, blend_at(fine, y, shape, lines, held)), out[y]
        _read(rows[y], levels, maps)
        _tone(levels, width, gains, base, hold, darkens, maps)
        start, stop = _find_subject(levels, width, base, maps) if fine.shape[1] > 2 else (width, width)
        _scale_subject(levels, start, stop, maps, plain, base, result)
        for left, right in ((0, start), (stop, width)):
            _scale_alike(levels, left, right, maps, plain, result)
