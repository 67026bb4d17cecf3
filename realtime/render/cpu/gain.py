"""Multiplies by a gain field.

Above its toe, sRGB is a power law, so a gain g in linear light is the gain g ** (1 / 2.4) on
`value + 0.055`. That is one multiply with no table, and it vectorises. 8-bit sRGB takes a path in
16-bit integers, which is within one level of the exact one, or two where the field is steep.
"""

import cv2
import numpy as np

from realtime.color.clipping import WHITE_ENDS, WHITE_STARTS
from realtime.color.transfer import SRGB_GAMMA
from realtime.compiled.arithmetic import clamp, f32, larger, power, smaller
from realtime.compiled.bands import run_in_bands
from realtime.compiled.fields import field_rows
from realtime.compiled.fixed_point import rows_alike, u16
from realtime.compiled.jit import inline, inline_without_allocation, kernel
from realtime.compiled.levels import load_three, short_lines
from realtime.compiled.rows import load, locate, store, three_rows, unsigned
from realtime.compiled.runs import load_levels, load_line, prefetch, store_levels, store_line
from realtime.compiled.shorts import Shorts, any_greater, excess, greater, lesser, times, unsigned_times
from realtime.compiled.vectors import WIDE_LANES
from realtime.render.corrections import GainField
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Floats, Pixels

_FIRST_CLIPPED = round(255 * WHITE_STARTS)
_GAIN_ONE, _MOST_GAIN = 4096, 15  # a gain of 1 as an integer, and the most that white can take
_SHIFT_IN_128THS, _SHIFT_IN_EIGHTHS = 1795, 108  # of a level; the second, less a half that rounds
_GENTLE = 0.8, 1.25
_RUN = 3 * 128  # values that take one path together


@inline
def _scale_value(value: float, gain: float) -> float:
    """sRGB of any depth, with the toe exact."""
    in_toe = f32(1.055) * power(value * f32(1 / 12.92), f32(1 / 2.4))
    root = gain * (value + f32(0.055) if value > f32(0.04045) else in_toe)
    return root - f32(0.055) if root > f32(0.09545) else f32(12.92) * power(root * f32(1 / 1.055), f32(2.4))


@inline
def _restored(before: float, after: float, brightest: float) -> float:
    clipped = clamp((before - f32(WHITE_STARTS)) * f32(1 / (WHITE_ENDS - WHITE_STARTS)))
    return after + clipped * larger(smaller(brightest, before) - after, f32(0))


@inline_without_allocation
def _restored_levels(before: Shorts, after: Shorts, brightest: Shorts) -> Shorts:
    clipped = lesser(excess(before, _FIRST_CLIPPED), 16)
    return after + (clipped * excess(lesser(brightest, before), after) >> 4)


@inline_without_allocation
def _above_toe(levels: Shorts, gains: Shorts) -> Shorts:
    return (unsigned_times((levels << 7) + _SHIFT_IN_128THS, gains) - _SHIFT_IN_EIGHTHS) >> 3


@inline_without_allocation
def _scaled_levels(levels: Shorts, gains: Shorts) -> Shorts:
    """The toe holds ten levels, and three chords meet each within 0.15 of a level."""
    toe = lesser(levels, 8)
    root = lesser(1178 * toe, lesser(263 * toe + 1062, 172 * toe + 1443)) + ((levels - toe) << 7)
    root = unsigned_times(root, gains)
    eighths = greater(root - _SHIFT_IN_EIGHTHS, unsigned_times(root, 48771) - 62)
    return greater(eighths, greater(unsigned_times(root, 31896) - 28, unsigned_times(root, 7121) + 4)) >> 3


@inline_without_allocation
def _gently_scaled(levels: Shorts, gains: Shorts) -> Shorts:
    """For _GENTLE gains, one straight line serves for the toe."""
    sixteenths = unsigned_times(levels << 8, gains)
    return (sixteenths + times(22 * lesser(sixteenths, 163), gains - _GAIN_ONE) + 9) >> 4


@kernel
def _multiply_levels(
    first: int, end: int, rows: Pixels, table: Pixels, group: int, is_gentle: bool, limits: tuple, out: Pixels
) -> None:
    """`table` has three lines for each of the field's rows. Each `group` of the frame's rows shares gains.

    Most runs hold no level darker than the first of the `limits`, and none brighter than the second.
    """
    height, values = rows.shape
    gains = short_lines(3, values // 3)
    for y in range(first, end):
        if y == first or y % group == 0:
            above, below, weight = locate(y - y % group + group // 2, height, len(table) // 3)
            share = u16(65535 * weight)
            for x in range(0, values // 3, WIDE_LANES):
                for channel in range(3):
                    upper = unsigned_times(load_line(table, 3 * above + channel, x), 65535 - share)
                    lower = unsigned_times(load_line(table, 3 * below + channel, x), share)
                    store_line(gains, channel, x, upper + lower + 1)
        row, result = rows[y], out[y]
        for x in range(0, values // 3, WIDE_LANES):
            prefetch(rows, (y + 1) * values + 3 * x)
            prefetch(out, (y + 1) * values + 3 * x)
            (a, b, c), (one, two, three) = load_levels(row, x), load_three(gains, 0, x)
            if is_gentle:
                one, two, three = _gently_scaled(a, one), _gently_scaled(b, two), _gently_scaled(c, three)
            elif any_greater(limits[0], lesser(a, lesser(b, c))):
                one, two, three = _scaled_levels(a, one), _scaled_levels(b, two), _scaled_levels(c, three)
            else:
                one, two, three = _above_toe(a, one), _above_toe(b, two), _above_toe(c, three)
            if any_greater(greater(a, greater(b, c)), limits[1]):
                most = greater(one, greater(two, three))
                one, two = _restored_levels(a, one, most), _restored_levels(b, two, most)
                three = _restored_levels(c, three, most)
            store_levels(result, x, (one, two, three))


@inline
def _keep_white(row: Pixels, out: Floats) -> None:
    for x in range(row.size // 3):
        r, g, b = unsigned(3 * x), unsigned(3 * x + 1), unsigned(3 * x + 2)
        red, green, blue = out[r], out[g], out[b]
        brightest = larger(red, larger(green, blue))
        out[r] = _restored(load(row, r), red, brightest)
        out[g] = _restored(load(row, g), green, brightest)
        out[b] = _restored(load(row, b), blue, brightest)


@kernel
def _multiply(
    first: int, end: int, rows: Pixels, field: Floats, srgb: bool, white: bool, out: Pixels
) -> None:
    height, values = rows.shape
    upper, lower, scaled = three_rows(values)
    held = -2
    for y in range(first, end):
        held, weight = field_rows(field, y, height, held, upper, lower)
        row, result = rows[y], out[y]
        if srgb:
            for start in range(0, values, _RUN):
                run, in_toe = range(unsigned(start), unsigned(min(start + _RUN, values))), False
                for i in run:
                    value = load(row, i)
                    scaled[i] = (value + f32(0.055)) * (upper[i] + weight * (lower[i] - upper[i])) - f32(
                        0.055
                    )
                    in_toe |= smaller(value, scaled[i]) <= f32(0.04045)
                if in_toe:
                    for i in run:
                        scaled[i] = _scale_value(load(row, i), upper[i] + weight * (lower[i] - upper[i]))
        else:
            for i in range(values):
                scaled[i] = load(row, i) * (upper[i] + weight * (lower[i] - upper[i]))
        if white:
            _keep_white(row, scaled)
        for i in range(values):
            store(result, i, scaled[i])


@kernel
def _multiply_grey(first: int, end: int, rows: Pixels, field: Floats, srgb: bool, out: Pixels) -> None:
    height, width = rows.shape
    upper, lower, held = np.empty(width, np.float32), np.empty(width, np.float32), -2
    for y in range(first, end):
        held, weight = field_rows(field, y, height, held, upper, lower)
        row, result = rows[y], out[y]
        for start in range(0, width, _RUN):
            run, in_toe = range(unsigned(start), unsigned(min(start + _RUN, width))), False
            offset = f32(0.055) if srgb else f32(0)
            for i in run:
                value = load(row, i)
                scaled = (value + offset) * (upper[i] + weight * (lower[i] - upper[i])) - offset
                in_toe |= smaller(value, scaled) <= f32(0.04045)
                store(result, i, scaled)
            if in_toe and srgb:
                for i in run:
                    store(result, i, _scale_value(load(row, i), upper[i] + weight * (lower[i] - upper[i])))


def _stretched(field: Floats, width: int) -> Pixels:
    """Each channel of each of its rows, as a line of integers. A last run may read past the last line."""
    cells = (field.transpose(0, 2, 1) * _GAIN_ONE + 0.5).astype(np.uint16, "C").reshape(3 * len(field), -1)
    lines = np.empty(len(cells) * width + WIDE_LANES, np.uint16)[:-WIDE_LANES].reshape(-1, width)
    return cv2.resize(cells, lines.shape[::-1], lines).view(np.int16)


def apply(image: CpuImage, correction: GainField, out: Pixels) -> None:
    srgb, white = image.encoding == "srgb", correction.keep_white
    field = image.in_channel_order(correction.gain ** (1 / SRGB_GAMMA) if srgb else correction.gain)
    least, most = field.min(), field.max()
    if srgb and image.dtype == np.uint8 and max(most - 1, 1 - least) < 0.5 / 269:  # no level would change
        out[:] = image.rows
    elif image.is_grey:
        values = image.rows[..., 0], np.ascontiguousarray(field[..., 1:2]), srgb, out[..., 0]
        run_in_bands(_multiply_grey, len(out), *values, work=out.size)
    elif srgb and image.dtype == np.uint8 and least > 0.01 and most < _MOST_GAIN:
        table = _stretched(field, image.shape[1])
        group = rows_alike(np.log(field), len(out), 0.4 / 269)  # 0.4 of a level at white
        toe_ends = min(max(24.5 / least - 14, 10), 255)
        limits = int(toe_ends) + 1, _FIRST_CLIPPED if white else 255
        is_gentle = bool(_GENTLE[0] < least and most < _GENTLE[1])
        run_in_bands(
            _multiply_levels, len(out), image.rows, table, group, is_gentle, limits, out, work=out.size
        )
    else:
        run_in_bands(_multiply, len(out), image.rows, field, srgb, white, out, work=out.size)
