"""Tells a change of light from a change of scene, by comparing two thumbnails cell by cell.

New light moves the colour of nearly every cell by the same amount. An object moves a few cells, and a cut
moves most of them, each its own way. A fade stretches them all away from white, or toward it.
"""

from dataclasses import dataclass

import numpy as np

from realtime.color.clipping import CLIPPED
from realtime.compiled.arithmetic import f32, larger, log2
from realtime.compiled.jit import inline, kernel
from realtime.compiled.ranks import median, ranked
from realtime.compiled.rows import unsigned
from realtime.methods.balance.axes import AXES
from realtime.support.arrays import Floats, LinearImage

FEWEST_CELLS = 8
_SIDE, _CELL = 16, 4  # cells along each side, and samples along each side of a cell
_CELLS = _SIDE * _SIDE
_AXES = AXES * np.float32(np.log(2))


@dataclass(frozen=True, eq=False)
class Thumbnail:
    values: Floats  # warmth, tint and brightness x cells. Brightness is green's, which a lamp moves evenly
    usable: Floats  # 1 or 0 for each cell
    color: complex  # the mean, as in axes.py
    color_spread: float
    vividness: float  # how far from grey the most colourful fifth of the cells begins
    is_blank: bool  # black, clipped or featureless: it says nothing about the light


@dataclass(frozen=True, eq=False)
class Change:
    shift: complex  # the median move in colour
    agreement: float  # the share of cells that made just the median move
    likeness: float  # the share of cells that still show roughly the same thing
    stretch: float  # the log of the growth in contrast


@kernel
def _shrink(samples: LinearImage, noise_floor: float, values: Floats, usable: Floats) -> tuple[float, ...]:
    sums = np.empty((4, _CELLS), np.float32)
    for cell in range(_CELLS):
        red = green = blue = taken = f32(0)
        for y in range(cell // _SIDE * _CELL, (cell // _SIDE + 1) * _CELL):
            for x in range(cell % _SIDE * _CELL, (cell % _SIDE + 1) * _CELL):
                at = unsigned(y), unsigned(x)
                one, two, three = samples[at[0], at[1], 0], samples[at[0], at[1], 1], samples[at[0], at[1], 2]
                top = larger(one, larger(two, three))
                sound = f32((top > noise_floor) & (top < f32(CLIPPED)))
                red, green, blue, taken = (
                    red + sound * one,
                    green + sound * two,
                    blue + sound * three,
                    taken + sound,
                )
        lift = f32(0.002) * (red + green + blue) + f32(
            1e-12
        )  # so that an empty channel is not infinitely vivid
        sums[0, cell], sums[1, cell], sums[2, cell] = red + lift, green + lift, blue + lift
        sums[3, cell], usable[cell] = larger(taken, f32(1)), taken > 0
    for row in range(4):
        for cell in range(_CELLS):
            sums[row, cell] = log2(sums[row, cell])
    count, vividness, moments = f32(1e-6), np.empty(_CELLS, np.float32), np.empty((2, 3), np.float32)
    for cell in range(_CELLS):
        red, green, blue, taken = sums[0, cell], sums[1, cell], sums[2, cell], sums[3, cell]
        for axis in range(2):
            values[axis, cell] = usable[cell] * (
                red * _AXES[0, axis] + green * _AXES[1, axis] + blue * _AXES[2, axis]
            )
        values[2, cell] = usable[cell] * f32(0.5) * (green - taken)
        vividness[cell], count = np.sqrt(values[0, cell] ** 2 + values[1, cell] ** 2), count + usable[cell]
    for row in range(3):
        total = squares = 0.0
        for cell in range(_CELLS):
            total, squares = total + values[row, cell], squares + np.float64(values[row, cell]) ** 2
        moments[0, row], moments[1, row] = total / count, max(squares / count - (total / count) ** 2, 0)
    spreads = np.sqrt(moments[1, 0] + moments[1, 1]), np.sqrt(moments[1, 2])
    return count, moments[0, 0], moments[0, 1], *spreads, ranked(vividness, _CELLS - 1 - int(count) // 5)


def thumbnail(samples: LinearImage, *, raw: bool) -> Thumbnail:
    """Of 64 x 64 pixels, less those too dark to have a colour. Raw data may use little of its range."""
    values, usable = np.empty((3, _CELLS), np.float32), np.empty(_CELLS, np.float32)
    count, warmth, tint, color_spread, brightness_spread, vividness = _shrink(
        np.ascontiguousarray(samples, np.float32), f32(1e-4 if raw else 2.5e-3), values, usable
    )
    is_seen = count >= FEWEST_CELLS
    is_blank = not is_seen or (brightness_spread < 0.01 and color_spread < 0.02)
    return Thumbnail(
        values, usable, complex(warmth, tint), color_spread, vividness if is_seen else np.inf, is_blank
    )


@inline
def _stretch(levels: Floats, moves: Floats) -> float:
    """How the brightest third moved against the darkest, for how far apart they are."""
    ranking, count, middles = levels.copy(), len(levels), np.empty((2, 2), np.float32)
    for end, sign in enumerate((1, -1)):
        bound, taken = ranked(ranking, (count // 3, count - 1 - count // 3)[end]), 0
        third = np.empty((2, count + 1), np.float32)
        for cell in range(count):
            third[0, taken], third[1, taken] = levels[cell], moves[cell]
            taken += sign * levels[cell] <= sign * bound
        middles[end, 0], middles[end, 1] = median(third[0, :taken]), median(third[1, :taken])
    return (middles[1, 1] - middles[0, 1]) / (middles[1, 0] - middles[0, 0] + 0.02)


@kernel
def _compare(before: Floats, was_usable: Floats, after: Floats, is_usable: Floats) -> tuple[float, ...]:
    moves, count = np.empty((4, _CELLS + 1), np.float32), 0
    for cell in range(_CELLS):
        for row in range(3):
            moves[row, count] = after[row, cell] - before[row, cell]
        moves[3, count] = after[2, cell] - moves[2, count] / 2
        count += was_usable[cell] * is_usable[cell] > 0
    if count < FEWEST_CELLS:
        return 0.0, 0.0, 0.0, 0.0, 0.0
    warmth, tint, brighter = median(moves[0, :count]), median(moves[1, :count]), median(moves[2, :count])
    # A lamp does not move saturated surfaces quite as it moves grey ones, so allow for its size.
    slack = min(0.2 * np.sqrt(warmth**2 + tint**2), 0.15)
    agreeing = alike = 0
    for cell in range(count):
        color = np.sqrt((moves[0, cell] - warmth) ** 2 + (moves[1, cell] - tint) ** 2)
        brightness = abs(moves[2, cell] - brighter)
        agreeing += (color < 0.06 + slack) & (brightness < 0.15 + slack)
        alike += (color < 0.15 + slack) & (brightness < 0.25 + slack)
    stretch = _stretch(moves[3, :count], moves[2, :count])
    return np.float64(warmth), np.float64(tint), agreeing / count, alike / count, np.float64(stretch)


def compare(before: Thumbnail, after: Thumbnail) -> Change:
    """The change between two thumbnails, over the cells that are usable in both."""
    warmth, tint, *figures = _compare(before.values, before.usable, after.values, after.usable)
    return Change(complex(warmth, tint), *figures)
