"""Tells a fade, which is meant, from a change of light, which is not."""

import math

import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.methods.timeline.change import Change
from realtime.methods.timeline.follower import weight_after
from realtime.methods.timeline.light import Relighting
from realtime.methods.timeline.moment import NO_LIGHT, Fade
from realtime.methods.timeline.thumbnail import Thumbnail
from realtime.methods.timeline.tuning import TUNING
from realtime.support.arrays import Color


class FadeDetector:
    def __init__(self) -> None:
        self.fade: Fade = None
        # Of the mean level, and seconds since it advanced.
        self._direction = self._furthest = self._rested = 0.0
        self._depth = math.inf  # the change of light since the fade began
        self._darkening = self._brightening = 0.0  # of about the last second

    def begin(self, fade: Fade, now: Thumbnail, direction: float) -> None:
        self.fade, self._direction, self._rested = fade, direction, 0.0
        self._furthest = direction * float(now.levels.mean())

    def unmeant(self, light: Color, change: Change, found: Relighting, elapsed: float) -> Color:
        """The part of a change of light that stages should cancel."""
        brightness = found.brightness
        self._brightening = self._brightening * math.exp(-elapsed) + max(sum(light.tolist()) / 3, 0)
        if self.fade is None and not self._begins(change, found, elapsed):
            return light
        self._advance(change.now, brightness, elapsed)
        # What was cancelled before the fade was recognised is given back.
        returned = max(self._darkening, 0) * weight_after(elapsed, TUNING.settle_seconds)
        self._darkening = self._darkening - returned if self.fade else 0.0
        return NO_LIGHT + np.float32(returned)

    def _begins(self, change: Change, found: Relighting, elapsed: float) -> bool:
        """Light scales levels about -SRGB_OFFSET, or lower. An editor scales them about black or white."""
        brightness = found.brightness
        least, most = (rate * elapsed for rate in TUNING.fade_rates)
        # Nor does a fade to black come amid flicker, or change the colour more than the level.
        low, _, high = sorted(found.light.tolist())
        is_light = brightness < 0 and (self._brightening > TUNING.tolerance or high - low > -brightness)
        is_light |= low < 0 < high or (brightness > 0 and change.gains_contrast)  # a fade to white loses it
        growth, pivot = change.stretch() if abs(brightness) > least and not is_light else (0.0, 0.0)
        lowest = -SRGB_OFFSET * 2 / 3 if growth < 0 else 1 - SRGB_OFFSET
        self._depth = 0.0
        if least < abs(growth) < min(most, TUNING.jump / 3) and lowest < pivot < 1 + SRGB_OFFSET:
            self.begin("out" if growth < 0 else "in", change.now, math.copysign(1, brightness))
        else:
            self._darkening = self._darkening * math.exp(-elapsed) - min(max(brightness, -most), most)
            if self._darkening > TUNING.fade_depth:
                self.begin("out", change.now, -1)
        return self.fade is not None

    def _advance(self, now: Thumbnail, brightness: float, elapsed: float) -> None:
        """A fade is over when it rests, turns twice, or has come back to where it began."""
        before, self._depth, slowest = self._depth, self._depth + brightness, TUNING.fade_rates[0]
        self._rested += elapsed
        advance = self._direction * float(now.levels.mean()) - self._furthest
        if advance > slowest * self._rested * (now.levels[-1] - now.levels[0]) / 3:
            self.begin(self.fade, now, self._direction)
        elif self._direction * brightness < -slowest * elapsed and math.isfinite(self._depth):
            self.begin("in" if self.fade == "out" else None, now, -self._direction)
        if self._rested > TUNING.settle_seconds or before * self._depth < 0:
            self.fade = None
