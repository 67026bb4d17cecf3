"""Holds the light steady through everything but a change of light.

A single frame's estimate depends a little on what is in view, so it is followed slowly. A change
of light is far easier to measure than the light itself, so it is measured between frames and
followed at once.
"""

import math
from collections.abc import Callable

import numpy as np

from realtime.methods.balance.change import Change, Thumbnail, compare
from realtime.methods.balance.votes import Vote
from realtime.methods.smoothing import weight_after
from realtime.support.arrays import Floats

DEGREE = 0.03  # in warmth and tint
MAJORITY = 0.6  # of cells
MOTION_NOISE_DEGREES = 0.15
CALM_LOOK_SECONDS = 0.095  # just under a whole number of frames at usual rates
QUICK_SECONDS = 0.15  # time constant for a measured change of light
URGENT_SECONDS = 0.25  # and for an estimate that has moved too far to be a passing object
URGENCY_FADES_SECONDS = 0.6
BIAS_FADES_SECONDS = 8.0
ONE_COLOR_HOLD_SECONDS = 5.0


def _ramp(value: float, start: float, end: float) -> float:
    return min(max((value - start) / (end - start), 0.0), 1.0)


def _light_shift(change: Change) -> Floats:
    """The shift, if it looks like the light's: shared by most cells, near the black-body line."""
    warmth, tint = change.shift.tolist()
    return change.shift * (change.agreement > MAJORITY and abs(tint) < 0.08 + 0.5 * abs(warmth))


class LightTracker:
    def __init__(self) -> None:
        self.field: Floats | None = None  # warmth and tint x CELLS
        self.confidence = 0.0
        # The rest is set by the first frame that is not blank.
        self._last: Thumbnail
        self._last_likeness: float
        self._held_seconds: float
        self._waited: float  # seconds since the last estimate
        self._age: float
        self._urgency: float
        self._pending: Floats  # measured change that is not yet followed
        self._bias: Floats | float  # how far single frames were off, just after the light changed

    def update(self, estimate: Callable[[], Vote], seen: Thumbnail, elapsed: float, smoothing: float) -> None:
        """Every frame is compared with the last. While nothing happens, only some are estimated."""
        if seen.is_blank:
            return
        if self.field is None or math.isinf(elapsed) or smoothing == 0:
            self._restart(estimate(), seen)
            return
        change = compare(self._last, seen)
        if self._held_seconds < ONE_COLOR_HOLD_SECONDS and _fills_the_view(self.field, seen, change):
            self._held_seconds += elapsed
            return
        if change.likeness < min(0.45, self._last_likeness - 0.3):  # unlike a pan, a cut is sudden
            self._restart(estimate(), seen)
            return
        self._last, self._last_likeness, self._held_seconds = seen, change.likeness, 0.0
        self._pending = self._pending + _light_shift(change)[:, None]
        self._waited += elapsed
        is_calm = self._pending_degrees() < MOTION_NOISE_DEGREES and self._urgency < 0.05 and self._age > 0.3
        if not is_calm or self._waited >= min(CALM_LOOK_SECONDS, smoothing / 10):
            found, waited, self._waited = estimate(), self._waited, 0.0
            # A change of light dates from this frame, however long the calm before it.
            self.field = self._followed(self.field, found, change, waited if is_calm else elapsed, smoothing)
            self.confidence += weight_after(waited, URGENT_SECONDS) * (found.confidence - self.confidence)

    def _pending_degrees(self) -> float:
        return math.hypot(*self._pending[:, 0].tolist()) / DEGREE

    def _restart(self, estimate: Vote, seen: Thumbnail) -> None:
        self.field, self.confidence = estimate.field, estimate.confidence
        self._last, self._last_likeness, self._held_seconds = seen, 1.0, 0.0
        self._pending, self._bias = np.zeros((2, 1), np.float32), 0.0
        self._usual_motion = self._age = self._urgency = self._waited = 0.0

    def _followed(
        self, field: Floats, estimate: Vote, change: Change, elapsed: float, smoothing: float
    ) -> Floats:
        degrees = self._pending_degrees()
        shift = self._pending * _ramp(degrees, MOTION_NOISE_DEGREES, 0.4)
        if degrees > 1:
            self._bias = field + shift - estimate.field
        quick = weight_after(elapsed, QUICK_SECONDS)
        self._pending = self._pending * (1 - quick)
        self._bias = self._bias * math.exp(-elapsed / BIAS_FADES_SECONDS)
        gap = estimate.field + self._bias - field - shift
        return (
            field
            + quick * shift
            + self._drift(gap, self._trust(change, elapsed, smoothing), elapsed, smoothing) * gap
        )

    def _drift(self, gap: Floats, trust: float, elapsed: float, smoothing: float) -> float:
        """How much of the gap to this frame's estimate to close."""
        degrees = math.sqrt(float(np.vdot(gap, gap)) / gap.shape[1]) / DEGREE
        fading = self._urgency * math.exp(-elapsed / URGENCY_FADES_SECONDS)
        self._urgency = max(fading, _ramp(degrees, 4, 8) * _ramp(trust, 0.5, 1))
        steady = weight_after(trust * elapsed, 1 / (1 / smoothing + self._urgency / URGENT_SECONDS))
        # Early on, a plain mean of the frames so far soon outweighs a poor first one.
        self._age += trust * elapsed
        return max(steady, trust * elapsed / (self._age + 0.05))

    def _trust(self, change: Change, elapsed: float, smoothing: float) -> float:
        """Low while something crosses an otherwise calm view: the rest shows that the light is the same."""
        moving = 1 - change.agreement
        settled = max(weight_after(elapsed, 2 * smoothing), 0.0 if self._age > 0.2 else 0.5)
        self._usual_motion += settled * (moving - self._usual_motion)
        passing = ((self._usual_motion + 0.015) / (moving + 0.015)) ** 2
        return min(max(passing, _ramp(moving, 0.35, 0.55)), 1.0)


def _fills_the_view(field: Floats, seen: Thumbnail, change: Change) -> bool:
    """Whether one coloured surface, and not the same scene in new light, covers the picture."""
    if seen.color_spread > 0.1 or change.agreement > MAJORITY:
        return False
    return math.dist(seen.color, field.mean(1)) > 8 * DEGREE
