"""Flicker in three forms. Each class gives the log gain that undoes its own."""

import math

import cv2
import numpy as np

from realtime.compiled.arithmetic import f32
from realtime.compiled.jit import kernel
from realtime.compiled.ranks import ranked
from realtime.compiled.rows import unsigned
from realtime.methods.filters import ramp
from realtime.methods.steady.tuning import TUNING
from realtime.methods.timeline.change import Change
from realtime.methods.timeline.follower import weight_after
from realtime.methods.timeline.moment import NO_LIGHT, Moment
from realtime.methods.timeline.thumbnail import CELL
from realtime.methods.timeline.tuning import TUNING as TIMELINE
from realtime.support.arrays import Color, Floats


class Whole:
    """Of the whole picture. A change counts as flicker only once the light has gone both ways."""

    def __init__(self) -> None:
        self.presence = 0.0  # from 0 to 1
        self._gain, self.last = [0.0] * 3, NO_LIGHT
        self._age = self._recent = self._rise = self._fall = 0.0

    def gain(self, moment: Moment, light: Color, error: float, smoothing: float) -> Color:
        elapsed, kept = moment.elapsed, math.exp(-moment.elapsed / TUNING.memory)
        bound = max(TUNING.reach * min(self._rise, self._fall), TUNING.switch)
        changes = light.tolist()
        is_flicker = max(map(abs, changes)) < bound
        self._recent *= math.exp(-elapsed / TUNING.swing_seconds)
        self._recent += sum(changes) / 3 if is_flicker and not moment.fade else 0
        self._rise, self._fall = max(kept * self._rise, self._recent), max(kept * self._fall, -self._recent)
        swing = min(self._rise, self._fall)
        self.presence = ramp(swing / TUNING.least_swing, 1, 2)
        # A moving camera changes its exposure, and is measured less well: the mean must then keep up with it.
        haste, self._age = (error / TUNING.doubt) ** 2, self._age + elapsed
        left = math.exp(-elapsed * (haste + 1 / min(self._age + elapsed, smoothing)))
        bound = TUNING.reach * swing if self.presence else TUNING.switch
        self._gain = [
            min(max((old - new * is_flicker) * left, -bound), bound)
            for old, new in zip(self._gain, changes, strict=True)
        ]
        self.last = (
            np.array([self.presence * each for each in self._gain], np.float32) if self.presence else NO_LIGHT
        )
        return self.last


@kernel
def _trusted(pixels: Floats, less: float, least: float, out: Floats) -> None:
    """Each pixel's change of brightness beyond `less`, or 0 unless its weight is over the `least`."""
    for i in range(unsigned(out.size)):
        grey = (pixels[4 * i] + pixels[4 * i + 1] + pixels[4 * i + 2]) / f32(3) - less
        out[i] = grey if pixels[4 * i + 3] > least else f32(0)


@kernel
def _by_rows(ordered: Floats, rows: Floats) -> tuple[float, float]:
    """From each half row's sorted changes, each row's. It gives what halves typically share, and do not."""
    height, width = len(rows), ordered.shape[1]
    halves, means, first = np.zeros((2, height), np.float32), np.zeros(2, np.float32), width // 4
    for n in range(2 * height):
        for x in range(first, width - first):
            halves[n % 2, n // 2] += ordered[n, x] / f32(width - 2 * first)
        means[n % 2] += halves[n % 2, n // 2] / f32(height)
    for y in range(height):
        rows[y], left, right = (
            (halves[0, y] + halves[1, y]) / 2,
            halves[0, y] - means[0],
            halves[1, y] - means[1],
        )
        halves[0, y], halves[1, y] = abs(left + right) / 2, abs(left - right) / 2
    return ranked(halves[0], height // 2), ranked(halves[1], height // 2)


class Bands:
    """Rolling bands. They cross the whole width alike, which no error of the flow does."""

    def __init__(self) -> None:
        self.presence = 0.0
        self.gain: Floats = np.zeros(1, np.float32)  # for each row, before its `presence`
        self._evidence = [0.0] * 3

    def follow(self, change: Change, moment: Moment) -> Floats:
        """It gives each row's change beyond the picture's, which is of bands as far as they are present."""
        found, elapsed = change.relighting, moment.elapsed
        ordered = np.empty((2 * len(found.pixels), found.pixels.shape[1] // 2), np.float32)
        _trusted(
            found.pixels.ravel(), f32(found.brightness), f32(math.inf if moment.fade else 0), ordered.ravel()
        )
        ordered.sort()
        rows, share = np.empty(len(found.pixels), np.float32), weight_after(elapsed, TUNING.memory / 3)
        seen = *_by_rows(ordered, rows), 1
        self._evidence = [old + share * (new - old) for old, new in zip(self._evidence, seen, strict=True)]
        shared, unshared, weight = (each + 1e-9 for each in self._evidence)
        likeness = (shared - unshared) / (shared + unshared)
        self.presence = ramp(likeness, *TUNING.band_likeness) * ramp(
            shared / weight / TUNING.least_band, 1, 2
        )
        self.gain = (self.gain - rows) * (1 - weight_after(elapsed, TUNING.band_seconds))
        return rows


@kernel
def _sum_cells(pixels: Floats, light: Color, bands: Floats, scale: float, sums: Floats) -> None:
    """Each cell's weighted mean ratios beyond the `light` and the `bands`, and its mean weight."""
    for y in range(len(pixels)):
        less = light[0] + bands[y], light[1] + bands[y], light[2] + bands[y]
        row, cells = pixels[y], sums[y // CELL]
        for cell in range(unsigned(len(cells))):
            reds = greens = blues = total = f32(0)
            for step in range(CELL):
                x = unsigned(CELL) * cell + unsigned(step)
                red, green, blue = row[x, 0] - less[0], row[x, 1] - less[1], row[x, 2] - less[2]
                odd = (red + green + blue) / (f32(3) * scale)
                odd = f32(1) + odd * odd  # an object is no flicker
                weight = row[x, 3] / (f32(CELL * CELL) * odd * odd)
                reds, greens, blues, total = (
                    reds + weight * red,
                    greens + weight * green,
                    blues + weight * blue,
                    total + weight,
                )
            cells[cell, 0] += reds
            cells[cell, 1] += greens
            cells[cell, 2] += blues
            cells[cell, 3] += total


class Patches:
    """Flicker that is stronger in some places: uneven film, or a lamp that lights part of a room."""

    def __init__(self) -> None:
        self._gain = np.zeros((1, 1, 3), np.float32)

    def gain(self, change: Change, bands: Floats, moment: Moment) -> Floats:
        share = 0 if moment.fade else ramp(change.correlation, *TUNING.patch_correlation)
        if share:
            sums, scale = (
                np.zeros_like(change.now.cells),
                TIMELINE.tolerance + max(map(abs, change.light.tolist())),
            )
            _sum_cells(change.relighting.pixels, change.light, bands, f32(scale), sums)
            sums = cv2.GaussianBlur(sums, (0, 0), TUNING.patch)
            self._gain = self._gain - sums[..., :3] * (share / (sums[..., 3:] + TIMELINE.noise))
        self._gain = self._gain * (1 - weight_after(moment.elapsed, TUNING.patch_seconds))
        return self._gain
