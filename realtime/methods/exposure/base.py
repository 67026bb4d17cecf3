"""The base layer of the tone map, and what a lift does through it."""

import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import clamp, f32, larger, smaller
from realtime.compiled.fields import float_lines
from realtime.compiled.jit import kernel
from realtime.compiled.runs import load_colors, load_line, store_line, store_run
from realtime.compiled.vectors import LANES, at_least, counting
from realtime.methods.exposure.tuning import TUNING
from realtime.render.corrections import Lift
from realtime.support.arrays import Floats, Plane, resized

SPACING = 3  # of the pixels at which a lift's gain is reckoned
_TEXTURE, _KNEE = TUNING.texture, Lift.KNEE


@kernel
def _blur(lines: Floats, first: int, shape: tuple[int, int], reach: int, out: Floats) -> None:
    """The mean within `reach` of a plane that starts at the `first` line, with its edges mirrored."""
    (height, width), columns = shape, float_lines(1, shape[1] + 2 * reach)
    for y in range(height):
        for x in range(0, width, LANES):
            total = 0 * counting()
            for row in range(y - reach, y + reach + 1):
                total += load_line(lines, first + height - 1 - abs(height - 1 - abs(row)), x)
            store_line(columns, 0, reach + x, total)
        for step in range(1, reach + 1):
            columns[0, reach - step] = columns[0, reach + step]
            columns[0, reach + width - 1 + step] = columns[0, reach + width - 1 - step]
        for x in range(0, width, LANES):
            total = 0 * counting()
            for column in range(x, x + 2 * reach + 1):
                total += load_line(columns, 0, column)
            store_line(out, first + y, x, total * f32(1 / (2 * reach + 1) ** 2))


@kernel
def _fit_base(rows: Floats, reach: int, out: Floats) -> None:
    """A guided filter, of each pixel's peak by itself."""
    height, width = shape = out.shape[1], out.shape[2]
    planes, means = float_lines(2 * height, width), float_lines(2 * height, width)
    for y in range(height):
        for x in range(0, width, LANES):
            a, b, c = load_colors(rows[y], x)
            peak = at_least(a, at_least(b, c))
            store_line(planes, y, x, peak)
            store_line(planes, height + y, x, peak * peak)
    for first in (0, height):
        _blur(planes, first, shape, reach, means)
    for y in range(height):
        for x in range(0, width, LANES):
            mean = load_line(means, y, x)
            variance, texture = load_line(means, height + y, x) - mean * mean, _TEXTURE * (mean + SRGB_OFFSET)
            slope = variance / (variance + texture * texture)
            store_line(planes, y, x, mean - slope * mean)
            store_line(planes, height + y, x, slope)
    for plane in range(2):
        _blur(planes, plane * height, shape, reach, means)
        for y in range(height):
            for x in range(0, width, LANES):
                store_run(out[plane, y], x, load_line(means, plane * height + y, x))


def base_lines(picture: Floats) -> Floats:
    """The offset and slope that take each pixel's peak to its region's: texture goes, and edges stay."""
    height, width = picture.shape[:2]
    out, reach = np.empty((2, height, width), np.float32), round(np.sqrt(height * width) / 18)
    rows = np.require(picture, np.float32, ["C", "W"]).reshape(height, -1)
    _fit_base(rows, min(reach, height - 1, width - 1), out)
    return out


@kernel
def _apply(
    picture: Floats, base: Floats, matte: Floats, subject: Floats, figures: tuple, gains: Plane
) -> None:
    hold, plain = figures
    for row in range(len(gains)):
        for column in range(gains.shape[1]):
            y, x, gain = SPACING * row, SPACING * column, gains[row, column]
            red, green, blue = picture[y, x, 0], picture[y, x, 1], picture[y, x, 2]
            peak = larger(red, larger(green, blue))
            region = base[0, y, x] + base[1, y, x] * peak if gain > 1 else (red + green + blue) / f32(3)
            held = region * region * (hold if gain > 1 else f32(1))
            gain = plain * larger(
                gain / np.sqrt(f32(1) + (gain * gain - f32(1)) * held), smaller(gain, f32(1))
            )
            if matte.size == base.size:
                gain *= f32(1) + clamp(matte[0, y, x] + matte[1, y, x] * green) * (subject[1, y, x] - f32(1))
            most = (f32(_KNEE + SRGB_OFFSET) + f32(1 - _KNEE) * peak) / (peak + f32(SRGB_OFFSET))
            gains[row, column] = smaller(gain, most)


def applied_gain(lift: Lift, picture: Floats) -> Plane:
    """All that the lift does to some pixels of the sRGB picture that its finer maps are of."""
    gains = np.array(resized(lift.field, picture[::SPACING, ::SPACING].shape), np.float32)
    _apply(picture, lift.base, lift.matte, lift.subject, (f32(lift.hold), f32(lift.plain)), gains)
    return gains
