"""Measures a change of light, from the log ratios of two thumbnails."""

import math

import numpy as np

from realtime.compiled.arithmetic import f32, larger
from realtime.compiled.jit import kernel
from realtime.compiled.ranks import median
from realtime.methods.filters import ramp
from realtime.methods.timeline.thumbnail import CELL
from realtime.methods.timeline.tuning import TUNING
from realtime.support.arrays import Color, Floats

GREY = np.full(3, 1 / 3, np.float32)


@kernel
def _ratios(earlier: Floats, later: Floats, ratios: Floats, cells: Floats) -> None:
    """For each pixel, three log ratios and their weight. For each cell, their weighted sums."""
    for y in range(len(ratios)):
        for x in range(ratios.shape[1]):
            weight, cell = min(earlier[y, x, 3], later[y, x, 3]), cells[y // CELL, x // CELL]
            ratios[y, x, 3] = weight
            cell[3] += weight
            for channel in range(3):
                ratios[y, x, channel] = later[y, x, channel] - earlier[y, x, channel]
                cell[channel] += weight * ratios[y, x, channel]


@kernel
def _consensus(cells: Floats, tolerance: float, tone_curve: float, found: Floats) -> float:
    """The change that most cells share, its deviations in level and colour, and the share that agrees."""
    moves, count, everything = np.empty((4, len(cells)), np.float32), 0, 0.0
    for cell in cells:
        for channel in range(3):
            moves[channel, count] = cell[channel] / (cell[3] + f32(1e-9))
        moves[3, count], everything, count = cell[3], everything + cell[3], count + (cell[3] > 0)
    if count == 0:
        return 0.0
    for channel in range(3):
        found[channel] = median(moves[channel, :count])
    reach = 2 * (tolerance + tone_curve * larger(abs(found[0]), larger(abs(found[1]), abs(found[2]))))
    sums, agreement = np.empty(6), 0.0
    for _ in range(3):  # it closes in on the cells that agree best, such as those of a still background
        sums[:] = 0
        for n in range(count):
            red, green, blue = moves[0, n] - found[0], moves[1, n] - found[1], moves[2, n] - found[2]
            square, bright = (red * red + green * green + blue * blue) / 3, ((red + green + blue) / 3) ** 2
            weight = moves[3, n] * max(1 - square / reach**2, 0) ** 2
            for place, value in enumerate((red, green, blue, f32(bright), f32(square - bright), f32(1))):
                sums[place] += weight * value
        for place in range(5):
            mean = sums[place] / (sums[5] + 1e-9)
            found[place] = found[place] + mean if place < 3 else np.sqrt(max(mean, 0))
        agreement, reach = agreement or sums[5] / everything, 3 * np.hypot(found[3], found[4]) + 1e-4
    return agreement


class Relighting:
    """Between the `light` of two thumbnails."""

    def __init__(self, earlier: Floats, later: Floats) -> None:
        pixels, found = np.empty_like(later), np.zeros(5, np.float32)
        cells = np.zeros((len(later) // CELL, later.shape[1] // CELL, 4), np.float32)
        _ratios(earlier, later, pixels, cells)
        agreement = _consensus(cells.reshape(-1, 4), TUNING.tolerance, TUNING.tone_curve, found)
        self.ratios, self.weights = pixels[..., :3], pixels[..., 3]
        self.light: Color = found[:3] * np.float32(ramp(agreement / TUNING.least_agreement, 1, 2))
        self.errors = found[3:] / 2  # in brightness and in colour; whole objects err together, so hardly less


class Deadband:
    """Small changes add up for a moment, and count once they are plainly more than their error."""

    def __init__(self) -> None:
        self._pending = np.zeros(3, np.float32)

    def sure_of(self, light: Color, errors: Floats, elapsed: float) -> Color:
        pending = self._pending * math.exp(-elapsed / (2 * TUNING.settle_seconds)) + light
        brightness = float(pending @ GREY)
        sizes = abs(brightness), max(map(abs, (pending - brightness).tolist()))
        of_brightness, of_color = (
            ramp(size / (TUNING.least_change + error), 1, 2)
            for size, error in zip(sizes, errors.tolist(), strict=True)
        )
        sure = np.float32(of_color) * pending + np.float32((of_brightness - of_color) * brightness)
        self._pending = pending - sure
        return sure
