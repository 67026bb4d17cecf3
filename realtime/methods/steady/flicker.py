"""Flicker in three forms. Each class gives the log gain that undoes its own."""

import math

import cv2
import numpy as np

from realtime.methods.filters import ramp
from realtime.methods.steady.tuning import TUNING
from realtime.methods.timeline.change import Change
from realtime.methods.timeline.follower import weight_after
from realtime.methods.timeline.light import GREY
from realtime.methods.timeline.moment import NO_LIGHT, Moment
from realtime.methods.timeline.thumbnail import cells_of
from realtime.methods.timeline.tuning import TUNING as TIMELINE
from realtime.support.arrays import Color, Floats


class Whole:
    """Of the whole picture. A change counts as flicker only once the light has gone both ways."""

    def __init__(self) -> None:
        self.presence = 0.0  # from 0 to 1
        self._gain = self.last = NO_LIGHT
        self._age = self._recent = self._rise = self._fall = 0.0

    def gain(self, moment: Moment, light: Color, error: float, smoothing: float) -> Color:
        elapsed, kept = moment.elapsed, math.exp(-moment.elapsed / TUNING.memory)
        bound = max(TUNING.reach * min(self._rise, self._fall), TUNING.switch)
        light = light * (np.abs(light).max() < bound)
        self._recent *= math.exp(-elapsed / TUNING.swing_seconds)
        self._recent += 0 if moment.fade else float(light @ GREY)
        self._rise, self._fall = max(kept * self._rise, self._recent), max(kept * self._fall, -self._recent)
        swing = min(self._rise, self._fall)
        self.presence = ramp(swing / TUNING.least_swing, 1, 2)
        # A moving camera changes its exposure, and is measured less well: the mean must then keep up with it.
        haste, self._age = (error / TUNING.doubt) ** 2, self._age + elapsed
        gain = (self._gain - light) * math.exp(-elapsed * (haste + 1 / min(self._age + elapsed, smoothing)))
        bound = TUNING.reach * swing if self.presence else TUNING.switch
        self._gain = gain.clip(-bound, bound)
        self.last = self.presence * self._gain
        return self.last


class Bands:
    """Rolling bands. They cross the whole width alike, which no error of the flow does."""

    def __init__(self) -> None:
        self.presence = 0.0
        self._gain: Floats = np.zeros(1, np.float32)
        self._evidence = np.zeros(3)

    def gain(self, change: Change, moment: Moment) -> tuple[Floats, Floats]:
        """The gain for each row; and the change in each, beyond the picture's, that it takes for bands."""
        elapsed, is_seen = moment.elapsed, (change.relighting.weights > 0) & (not moment.fade)
        ratios = (change.relighting.ratios @ GREY - change.light @ GREY) * is_seen
        width = ratios.shape[1]
        halves = np.sort(ratios.reshape(len(ratios), 2, -1))[..., width // 8 : -width // 8].mean(-1)
        rows, (left, right) = halves.mean(1), (halves - halves.mean(0)).T
        seen = np.sort(np.abs([left + right, left - right]))[:, len(rows) // 2]
        self._evidence += weight_after(elapsed, TUNING.memory / 3) * (np.append(seen / 2, 1) - self._evidence)
        shared, unshared, weight = self._evidence + 1e-9
        likeness = (shared - unshared) / (shared + unshared)
        self.presence = ramp(likeness, *TUNING.band_likeness) * ramp(
            shared / weight / TUNING.least_band, 1, 2
        )
        self._gain = (self._gain - rows) * (1 - weight_after(elapsed, TUNING.band_seconds))
        return self.presence * self._gain, self.presence * rows


class Patches:
    """Flicker that is stronger in some places: uneven film, or a lamp that lights part of a room."""

    def __init__(self) -> None:
        self._gain = np.zeros((1, 1, 3), np.float32)

    def gain(self, ratios: Floats, change: Change, elapsed: float) -> Floats:
        scale = TIMELINE.tolerance + np.abs(change.light).max()
        weights = (change.relighting.weights / (1 + (ratios @ GREY / scale) ** 2) ** 2)[
            ..., None
        ]  # an object is no flicker
        sums = cv2.GaussianBlur(cells_of(np.dstack([ratios * weights, weights])), (0, 0), TUNING.patch)
        local = (
            sums[..., :3]
            / (sums[..., 3:] + TIMELINE.noise)
            * ramp(change.correlation, *TUNING.patch_correlation)
        )
        self._gain = (self._gain - local) * (1 - weight_after(elapsed, TUNING.patch_seconds))
        return self._gain
