"""Measures a change of light, from the log ratios of two thumbnails."""

import math
from functools import cached_property

import numpy as np

from realtime.compiled.arithmetic import f32, i32, larger, smaller
from realtime.compiled.jit import inline_without_allocation, kernel
from realtime.compiled.ranks import ranked
from realtime.compiled.rows import unsigned
from realtime.compiled.runs import load_line, store_line
from realtime.compiled.vectors import Vector, at_most, counting, folded, fourths, where_above
from realtime.methods.filters import ramp
from realtime.methods.timeline.moment import NO_LIGHT
from realtime.methods.timeline.thumbnail import CELL
from realtime.methods.timeline.tuning import TUNING
from realtime.support.arrays import Color, Floats, Plane

_STILL = np.zeros((0, 0, 2), np.float32)
_TOLERANCE, _TONE_CURVE = TUNING.tolerance, TUNING.tone_curve


@inline_without_allocation
def _between(light: Floats, y: float, x: float) -> Vector:
    """A cell's row of four pixels, from any place."""
    line, start, right = i32(y), 4 * i32(x), x - f32(i32(x))
    above, below = load_line(light, line, start), load_line(light, line + 1, start)
    above += (load_line(light, line, start + 4) - above) * right
    below += (load_line(light, line + 1, start + 4) - below) * right
    return above + (below - above) * (y - f32(line))


@inline_without_allocation
def _ends(start: int, move: float, size: int) -> tuple[float, float]:
    """Half a move to each side of a cell's start. At the picture's edge, both give way alike."""
    last = f32(size - CELL - 0.01)
    half = smaller(larger(move, -last), last) / f32(2)
    middle = smaller(larger(f32(start), abs(half)), last - abs(half))
    return middle + half, middle - half


@kernel
def _ratios(earlier: Floats, later: Floats, moves: Floats, pixels: Floats, cells: Floats) -> None:
    """For each pixel, three log ratios and their weight. For each cell, their weighted mean, and its weight.

    The two meet half way: resampling just one would blur it, and bias the ratios.
    """
    height, width = len(later), later.shape[1] // 4
    is_weight = counting() - fourths(counting())
    for n in range(cells.shape[1]):
        row, column = divmod(n, width // CELL)
        top, left, sums = CELL * row, CELL * column, 0 * counting()
        across = down = f32(0), f32(0)
        if len(moves):
            across = _ends(left, moves[row, column, 0] * f32(width), width)
            down = _ends(top, moves[row, column, 1] * f32(height), height)
        for y in range(CELL):
            if len(moves):
                old, new = (
                    _between(earlier, down[0] + f32(y), across[0]),
                    _between(later, down[1] + f32(y), across[1]),
                )
            else:
                old, new = load_line(earlier, top + y, 4 * left), load_line(later, top + y, 4 * left)
            weight = fourths(at_most(old, new))
            store_line(pixels, top + y, 4 * left, where_above(is_weight, -0.5, weight, new - old))
            sums += weight * where_above(is_weight, -0.5, 1, new - old)
        red, green, blue, total = folded(sums)
        share = f32(1) / (total + f32(1e-9))
        cells[0, n], cells[1, n], cells[2, n], cells[3, n] = red * share, green * share, blue * share, total


@kernel
def _consensus(cells: Floats, scratch: Floats, found: Floats) -> float:
    """The change that most cells share, its deviations in level and colour, and the share that agrees."""
    everything = agreement = f32(0)
    for channel in range(3):
        count = 0
        for n in range(unsigned(cells.shape[1])):
            scratch[unsigned(count)], count = cells[channel, n], count + (cells[3, n] > 0)
            everything += cells[3, n] / f32(3)
        if count == 0:
            return agreement
        found[channel] = ranked(scratch[:count], count // 2)
    reach = f32(2 * (_TOLERANCE + _TONE_CURVE * larger(abs(found[0]), larger(abs(found[1]), abs(found[2])))))
    for _ in range(3):  # it closes in on the cells that agree best, such as those of a still background
        reds = greens = blues = brights = squares = total = f32(0)
        for n in range(unsigned(cells.shape[1])):
            red, green, blue = cells[0, n] - found[0], cells[1, n] - found[1], cells[2, n] - found[2]
            square, grey = (red * red + green * green + blue * blue) / f32(3), (red + green + blue) / f32(3)
            near = larger(f32(1) - square / (reach * reach), f32(0))
            weight = cells[3, n] * near * near
            reds, greens, blues = reds + weight * red, greens + weight * green, blues + weight * blue
            brights, squares, total = (
                brights + weight * grey * grey,
                squares + weight * square,
                total + weight,
            )
        share = f32(1) / (total + f32(1e-9))
        found[0], found[1], found[2] = (
            found[0] + reds * share,
            found[1] + greens * share,
            found[2] + blues * share,
        )
        found[3], found[4] = np.sqrt(brights * share), np.sqrt(larger(squares - brights, f32(0)) * share)
        agreement, reach = agreement or total / everything, f32(3) * np.sqrt(squares * share) + f32(1e-4)
    return agreement


@kernel
def _greys(pixels: Floats, less: float, out: Plane) -> None:
    for i in range(unsigned(out.size)):
        out[i] = (pixels[4 * i] + pixels[4 * i + 1] + pixels[4 * i + 2]) / f32(3) - less


class Relighting:
    """Between the `light` of two thumbnails. `moves` is the flow in each of their cells."""

    def __init__(self, earlier: Floats, later: Floats, moves: Floats = _STILL) -> None:
        self.pixels, rows = np.empty_like(later), len(later)  # three log ratios, and their weight
        cells, found = np.empty((5, later.size // (4 * CELL**2)), np.float32), np.zeros(5, np.float32)
        _ratios(
            earlier.reshape(rows, -1), later.reshape(rows, -1), moves, self.pixels.reshape(rows, -1), cells
        )
        share = ramp(_consensus(cells, cells[4], found) / TUNING.least_agreement, 1, 2)
        red, green, blue, level_error, color_error = found.tolist()
        self.light: Color = found[:3] if share == 1 else found[:3] * np.float32(share)
        self.is_agreed = share == 1
        self.brightness = share * (red + green + blue) / 3
        self.errors = level_error / 2, color_error / 2  # whole objects err together, so hardly less

    @cached_property
    def greys(self) -> Plane:
        """Each pixel's change of brightness, beyond the picture's."""
        greys = np.empty(self.pixels.shape[:2], np.float32)
        _greys(self.pixels.ravel(), f32(self.brightness), greys.ravel())
        return greys


class Deadband:
    """Small changes add up for a moment, and count once they are plainly more than their error."""

    def __init__(self) -> None:
        self._pending = [0.0] * 3

    def sure_of(self, light: Color, errors: tuple[float, float], elapsed: float) -> Color:
        kept = math.exp(-elapsed / (2 * TUNING.settle_seconds))
        self._pending = pending = [
            kept * old + new for old, new in zip(self._pending, light.tolist(), strict=True)
        ]
        brightness = sum(pending) / 3
        color = max(max(pending) - brightness, brightness - min(pending))
        of_brightness = ramp(abs(brightness) / (TUNING.least_change + errors[0]), 1, 2)
        of_color = ramp(color / (TUNING.least_change + errors[1]), 1, 2)
        if not (of_brightness or of_color):
            return NO_LIGHT
        sure = [of_color * each + (of_brightness - of_color) * brightness for each in pending]
        self._pending = [each - part for each, part in zip(pending, sure, strict=True)]
        return np.array(sure, np.float32)
