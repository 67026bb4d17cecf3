"""lift.py for 8-bit sRGB colour, partly in integers: within one level of it."""

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import f32
from realtime.compiled.fields import Blend, blend_at, field_at, float_lines, lines_for
from realtime.compiled.jit import inline_without_allocation, kernel
from realtime.compiled.levels import join_row, short_lines, split_row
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
_TOE, _GAIN = round(16 * _SHIFT), 7  # in sixteenths; and the gain's line, after those of the finer maps


@inline_without_allocation
def _channels(levels: Pixels, x: int) -> tuple[Shorts, Shorts, Shorts]:
    return load_line(levels, 0, x), load_line(levels, 1, x), load_line(levels, 2, x)


@inline_without_allocation
def _peak(levels: Pixels, x: int) -> Vector:
    a, b, c = _channels(levels, x)
    return to_floats(greater(a, greater(b, c)))


@inline_without_allocation
def _ceiling(peak: Vector) -> Vector:
    return f32(ONE * (255 * _KNEE + _SHIFT)) + f32(ONE * (1 - _KNEE)) * peak


@inline_without_allocation
def _prepare(
    width: int, field: tuple[Floats, Blend], fine: tuple[Floats, Blend], hold: float, maps: Floats
) -> None:
    """The gain, and the line from a pixel's peak to the root of what holds the gain back. Then the rest."""
    for x in range(0, width, LANES):
        gain = field_at(*field, 0, x)
        root = square_root(at_least(gain * gain * hold - hold, 1e-12))
        store_line(maps, _GAIN, x, gain)
        store_line(maps, 0, x, root * field_at(*fine, 0, x))
        store_line(maps, 1, x, root * field_at(*fine, 1, x) * f32(1 / 255))
    for plane in range(2, len(fine[0]) // 2):
        for x in range(0, width, LANES):
            store_line(maps, plane, x, field_at(*fine, plane, x))


@inline_without_allocation
def _tone(levels: Pixels, width: int, maps: Floats, out: Floats) -> None:
    """The gain before the subject's and the knee."""
    for x in range(0, width, LANES):
        gain = load_line(maps, _GAIN, x)
        back = load_line(maps, 0, x) + load_line(maps, 1, x) * _peak(levels, x)
        found = at_least(gain / square_root(1 + back * back), 1)
        if any_above(1 - gain, 0):
            a, b, c = _channels(levels, x)
            level = to_floats(a + b + c) * f32(1 / 765)
            found = where_above(gain, 1, found, gain / square_root(1 + (gain * gain - 1) * (level * level)))
        store_line(out, 0, x, found)


@inline_without_allocation
def _scaled(level: Shorts, gain: Shorts) -> Shorts:
    sixteenths = unsigned_times(level << 8, gain << 1)
    return (sixteenths + times(lesser(sixteenths, _TOE) << 5, gain - ONE) + 9) >> 4


@inline_without_allocation
def _scale_alike(levels: Pixels, width: int, gains: Floats, plain: float, scratch: Pixels) -> None:
    for x in range(0, width, LANES):
        peak = _peak(levels, x)
        gain = at_most(load_line(gains, 0, x) * (plain * f32(ONE)), _ceiling(peak) / (peak + f32(_SHIFT)))
        store_line(scratch, 0, x, to_shorts(gain))
    for x in range(0, width, LANES):
        (a, b, c), gain = _channels(levels, x), load_line(scratch, 0, x)
        store_line(levels, 0, x, _scaled(a, gain))
        store_line(levels, 1, x, _scaled(b, gain))
        store_line(levels, 2, x, _scaled(c, gain))


@inline_without_allocation
def _scale_subject(levels: Pixels, width: int, gains: Floats, plain: float, maps: Floats) -> None:
    for x in range(0, width, LANES):
        a, b, c = _channels(levels, x)
        cover = in_unit(load_line(maps, 2, x) + load_line(maps, 3, x) * to_floats(a + b + c))
        for channel in range(3):
            store_line(gains, 1 + channel, x, 1 + cover * load_line(maps, 4 + channel, x))
    for x in range(0, width, LANES):
        peak = _peak(levels, x)
        reached = 0 * peak
        for channel in range(3):
            own = to_floats(load_line(levels, channel, x)) + f32(_SHIFT)
            reached = at_least(reached, load_line(gains, 1 + channel, x) * own)
        store_line(
            gains, 0, x, at_most(load_line(gains, 0, x) * (plain * f32(ONE)), _ceiling(peak) / reached)
        )
    for channel in range(3):
        for x in range(0, width, LANES):
            gain = to_shorts(load_line(gains, 0, x) * load_line(gains, 1 + channel, x))
            store_line(levels, channel, x, _scaled(load_line(levels, channel, x), gain))


@kernel
def lift_levels(
    first: int, end: int, rows: Pixels, field: Floats, fine: Floats, figures: Floats, out: Pixels
) -> None:
    _, width = shape = len(rows), rows.shape[1] // 3
    (coarse, coarse_held), (lines, held) = lines_for(field, width), lines_for(fine, width)
    levels, scratch = short_lines(3, width), short_lines(1, width)
    maps, gains = float_lines(_GAIN + 1, width), float_lines(4, width)
    for y in range(first, end):
        gain, base = blend_at(field, y, shape, coarse, coarse_held), blend_at(fine, y, shape, lines, held)
        _prepare(width, (coarse, gain), (lines, base), figures[0], maps)
        split_row(rows, y, levels)
        _tone(levels, width, maps, gains)
        if fine.shape[1] > 2:
            _scale_subject(levels, width, gains, figures[1], maps)
        else:
            _scale_alike(levels, width, gains, figures[1], scratch)
        join_row(levels, out, y)
