"""lift.py for 8-bit sRGB colour, partly in integers: within one level of it."""

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import f32
from realtime.compiled.fields import Stretched, blend_at, float_lines, lines_for, wide_field_at
from realtime.compiled.jit import inline_without_allocation, kernel
from realtime.compiled.runs import load_levels, load_wide, prefetch, store_levels, store_line
from realtime.compiled.shorts import Shorts, greater, lesser, times, to_floats, to_shorts, unsigned_times
from realtime.compiled.vectors import (
    WIDE_LANES,
    Vector,
    any_above,
    at_least,
    at_most,
    in_unit,
    rough_inverse,
    rough_inverse_root,
    where_above,
)
from realtime.render.corrections import Lift
from realtime.support.arrays import Floats, Pixels

ONE, MOST_GAIN = 2048, 15.9  # a gain of 1 as an integer, and the most that one can hold
_SHIFT, _KNEE = 255 * SRGB_OFFSET, Lift.KNEE
_TOE = round(16 * _SHIFT)
_GAIN, _BEND = range(2)  # the lines of the scene's tone curve
Three = tuple[Shorts, Shorts, Shorts]


@inline_without_allocation
def _set_curve(width: int, field: Stretched, hold: float, plain: float, curve: Floats) -> None:
    for x in range(0, width, WIDE_LANES):
        gain = wide_field_at(*field, 0, x)
        bend = gain * gain - 1
        store_line(curve, _GAIN, x, gain * plain)
        store_line(curve, _BEND, x, where_above(gain, 1, bend * hold, bend))


@inline_without_allocation
def _tone(
    levels: Three, peak: Vector, base: Stretched, curve: Floats, x: int, plain: float, darkens: bool
) -> Vector:
    """The gain before the subject's and the knee."""
    gain, bend, least = load_wide(curve, _GAIN, x), load_wide(curve, _BEND, x), 0 * peak + plain
    region = wide_field_at(*base, 0, x) + wide_field_at(*base, 1, x) * peak
    if darkens:
        region = where_above(gain, plain, region, to_floats(levels[0] + levels[1] + levels[2]) * f32(1 / 765))
        least = at_most(gain, plain)
    return at_least(gain * rough_inverse_root(1 + bend * region * region), least)


@inline_without_allocation
def _ceiling(peak: Vector) -> Vector:
    return f32(ONE * (255 * _KNEE + _SHIFT)) + f32(ONE * (1 - _KNEE)) * peak


@inline_without_allocation
def _scaled(level: Shorts, gain: Shorts) -> Shorts:
    sixteenths = unsigned_times(level << 8, gain << 1)
    return (sixteenths + times(lesser(sixteenths, _TOE) << 5, gain - ONE) + 9) >> 4


@inline_without_allocation
def _peak(levels: Three) -> Vector:
    return to_floats(greater(levels[0], greater(levels[1], levels[2])))


@inline_without_allocation
def _subject_gains(
    levels: Three, peak: Vector, gain: Vector, cover: Vector, fine: Stretched, x: int
) -> Three:
    covered = gain * cover
    one = gain + covered * wide_field_at(*fine, 4, x)
    two = gain + covered * wide_field_at(*fine, 5, x)
    three = gain + covered * wide_field_at(*fine, 6, x)
    if any_above(at_least(one, at_least(two, three)) * (peak + f32(_SHIFT)), _ceiling(peak)):
        reached = at_least(
            one * (to_floats(levels[0]) + f32(_SHIFT)), two * (to_floats(levels[1]) + f32(_SHIFT))
        )
        reached = at_least(reached, three * (to_floats(levels[2]) + f32(_SHIFT)))
        share = at_most(_ceiling(peak) * rough_inverse(reached), 1)
        one, two, three = one * share, two * share, three * share
    return to_shorts(one), to_shorts(two), to_shorts(three)


@kernel
def lift_levels(
    first: int, end: int, rows: Pixels, field: Floats, fine: Floats, figures: Floats, group: int, out: Pixels
) -> None:
    """Each `group` of rows shares one row of the `field`."""
    _, width = shape = len(rows), rows.shape[1] // 3
    (coarse, coarse_held), (lines, held) = lines_for(field, width), lines_for(fine, width)
    curve, has_subject = float_lines(2, width), fine.shape[1] > 2
    hold, plain, darkens = figures[0], figures[1] * f32(ONE), figures[3] < 1
    for y in range(first, end):
        if y == first or y % group == 0:
            blend = blend_at(field, y - y % group + group // 2, shape, coarse, coarse_held)
            _set_curve(width, (coarse, blend), hold, plain, curve)
        maps, row, result = (lines, blend_at(fine, y, shape, lines, held)), rows[y], out[y]
        for x in range(0, width, WIDE_LANES):
            prefetch(rows, (y + 1) * row.size + 3 * x)
            prefetch(out, (y + 1) * row.size + 3 * x)
            a, b, c = levels = load_levels(row, x)
            peak = _peak(levels)
            gain = _tone(levels, peak, maps, curve, x, plain, darkens)
            if has_subject:
                cover = wide_field_at(*maps, 2, x) + wide_field_at(*maps, 3, x) * to_floats(a + b + c)
                if any_above(cover, 0):
                    one, two, three = _subject_gains(levels, peak, gain, in_unit(cover), maps, x)
                    store_levels(result, x, (_scaled(a, one), _scaled(b, two), _scaled(c, three)))
                    continue
            alike = to_shorts(at_most(gain, _ceiling(peak) * rough_inverse(peak + f32(_SHIFT))))
            store_levels(result, x, (_scaled(a, alike), _scaled(b, alike), _scaled(c, alike)))
