"""Holds the light steady through everything but a change of light.

A single frame's estimate depends a little on what is in view, so it is followed slowly, and is made only now
and then. A change of light is far easier to measure than the light itself, so it is measured between every
two frames and followed at once.
"""

import math
from collections.abc import Callable

import numpy as np

from realtime.methods.background import LAG_SECONDS, Background
from realtime.methods.balance.axes import DEGREE, Points
from realtime.methods.balance.change import Change, Thumbnail, compare
from realtime.methods.balance.network import Estimate
from realtime.methods.smoothing import weight_after

MAJORITY, SAME_PICTURE = 0.6, 0.98  # shares of cells
MOTION_NOISE_DEGREES = 0.15
CALM_LOOK_SECONDS, BUSY_LOOK_SECONDS = 0.995, 0.195  # just under a whole number of frames at usual rates
QUICK_SECONDS = 0.15  # time constant for a measured change of light
URGENT_SECONDS = 0.25  # and for an estimate that has moved too far to be a passing object
URGENCY_FADES_SECONDS = 0.6
BIAS_FADES_SECONDS = 8.0
ONE_COLOR_HOLD_SECONDS = 5.0
FADE_SECONDS, FADE_STRETCH = 0.4, 0.12  # a fade changes contrast by this much in about that time
DOUBTFUL_ODDS = -0.4, 1.6  # from leaving a picture alone to correcting it in full


def ramp(value: float, start: float, end: float) -> float:
    return min(max((value - start) / (end - start), 0.0), 1.0)


def _light_shift(change: Change) -> complex:
    """The shift, if it looks like the light's: shared by most cells, near the black-body line."""
    shift = change.shift
    return shift * (change.agreement > MAJORITY and abs(shift.imag) < 0.08 + 0.5 * abs(shift.real))


def _degrees(field: Points) -> float:
    return math.sqrt(np.vdot(field, field).real / len(field)) / DEGREE


class LightTracker:
    def __init__(self) -> None:
        self.field: Points | None = None  # one for each cell
        # The rest is set by the first frame that is not blank.
        self.shoulder: float
        self.expected_error: float  # degrees
        self.latest: Estimate
        self._latest_error: float
        self._odds: float  # of a cast, averaged, so that a doubtful scene does not flip back and forth
        self._aim: Points  # where the latest estimate would put the field, moved by the light since
        self._bias: Points | float  # how far estimates were off, just after the light changed
        self._pending: complex  # measured change that is not yet followed
        self._last: Thumbnail
        self._coming: Background[Estimate] | None
        self._asked: Thumbnail  # the frame that it is of
        self._estimated: Thumbnail  # and the one that `latest` is of
        self._last_likeness: float
        self._held_seconds: float
        self._waited: float  # seconds since the last estimate
        self._age: float  # seconds of trusted frames behind the field
        self._urgency: float
        self._stretch: float  # recent growth in contrast
        self._has_changed: bool  # whether the light has, since the last estimate

    def update(
        self, prepare: Callable[[], Callable[[], Estimate]], seen: Thumbnail, elapsed: float, smoothing: float
    ) -> None:
        """`prepare` takes what it needs from this frame, and gives the work of estimating from that."""
        if seen.is_blank:
            return
        if self.field is None or math.isinf(elapsed) or smoothing == 0:
            self._restart(prepare()(), seen)
            return
        change = compare(self._last, seen)
        if self._held_seconds < ONE_COLOR_HOLD_SECONDS and _fills_the_view(self.field, seen, change):
            self._held_seconds += elapsed
            return
        if change.likeness < min(0.45, self._last_likeness - 0.3):  # unlike a pan, a cut is sudden
            self._restart(prepare()(), seen)
            return
        self._last, self._last_likeness, self._held_seconds = seen, change.likeness, 0.0
        self._stretch = self._stretch * math.exp(-elapsed / FADE_SECONDS) + change.stretch
        if abs(self._stretch) > FADE_STRETCH and change.stretch * self._stretch > 0:
            self._age, self._bias, self._has_changed = 0.0, 0.0, False  # what came before counts no more
            self._coming = None
            if change.stretch < 0:  # hold while the picture fades away, and look as soon as it stops
                self._waited = CALM_LOOK_SECONDS
                return
        else:
            self._pending = self._pending + _light_shift(change)
        trust = self._trust(change, elapsed, smoothing)
        self._has_changed |= abs(self._pending) > DEGREE
        self._waited += elapsed * (1 if self._has_changed else max(trust, 0.1))
        shift = self._pending * ramp(abs(self._pending) / DEGREE, MOTION_NOISE_DEGREES, 0.4)
        is_busy = self._has_changed or self._urgency > 0.3 or self._age < 0.3
        if found := self._next_estimate(prepare, seen, elapsed, smoothing, is_busy=is_busy):
            self._look(found, self.field, shift, smoothing)
        self.field = self._followed(self.field, shift, trust, elapsed, smoothing)

    def _next_estimate(
        self,
        prepare: Callable[[], Callable[[], Estimate]],
        seen: Thumbnail,
        elapsed: float,
        smoothing: float,
        *,
        is_busy: bool,
    ) -> Estimate | None:
        """While all is calm it may come late, and a picture that has not changed needs no new one."""
        wait = min(BUSY_LOOK_SECONDS if is_busy else CALM_LOOK_SECONDS, smoothing / 3)
        if wait < CALM_LOOK_SECONDS / 2 or elapsed >= LAG_SECONDS:
            self._coming = None
            if self._waited < wait:
                return None
            self._estimated = seen
            return prepare()()
        if self._coming is not None:
            if not self._coming.is_due(elapsed):
                return None
            found, self._coming, self._estimated = self._coming.result(), None, self._asked
            return found
        if self._waited < wait - LAG_SECONDS or _is_same_picture(self._estimated, seen):
            return self.latest if self._waited >= wait else None
        self._coming, self._asked = Background(prepare()), seen
        return None

    def _restart(self, found: Estimate, seen: Thumbnail) -> None:
        self._coming, self._estimated = None, seen
        self.latest, self._odds, self.shoulder = found, found.cast_odds, found.shoulder
        self.field = self._aim = found.field * self._share()
        self.expected_error = self._latest_error = self._error_to_expect()
        self._last, self._last_likeness, self._held_seconds = seen, 1.0, 0.0
        self._pending, self._bias, self._has_changed = 0j, 0.0, False
        self._usual_motion = self._age = self._urgency = self._waited = self._stretch = 0.0

    def _share(self) -> float:
        return ramp(self._odds, *DOUBTFUL_ODDS)

    def _error_to_expect(self) -> float:
        """That of the estimate as far as it is used, and the cast that may be there as far as it is not."""
        chance, share = 1 / (1 + math.exp(-max(self._odds, -30))), self._share()
        misjudged = _degrees(self.latest.field) * (chance * (1 - share) + (1 - chance) * share)
        unexplained = (
            (1 - share) * max(abs(self.latest.overall) / DEGREE - 4, 0) / 2
        )  # as of water or a sunset
        return self.latest.expected_error * max(share, 0.5) + misjudged + unexplained

    def _look(self, found: Estimate, field: Points, shift: complex, smoothing: float) -> None:
        """The estimate already shows `shift`, which the field has yet to follow."""
        weight = max(weight_after(self._waited, smoothing / 2), self._waited / (self._age + self._waited))
        self._odds += (1 if self._has_changed or self._age < 0.3 else weight) * (found.cast_odds - self._odds)
        self.latest, self._aim = found, found.field * self._share() - shift
        if self._has_changed:
            self._bias = field - self._aim
        self._waited, self._has_changed, self._latest_error = 0.0, False, self._error_to_expect()

    def _followed(
        self, field: Points, shift: complex, trust: float, elapsed: float, smoothing: float
    ) -> Points:
        quick = weight_after(elapsed, QUICK_SECONDS)
        self._pending = self._pending * (1 - quick)
        self._bias = self._bias * math.exp(-elapsed / BIAS_FADES_SECONDS)
        gap = self._aim + self._bias - field
        self._aim = self._aim + quick * shift
        drift = self._drift(gap, trust, elapsed, smoothing)
        hurry = quick * ramp(abs(shift) / DEGREE, 0.3, 1)
        self.shoulder += max(drift, hurry) * (self.latest.shoulder - self.shoulder)
        self.expected_error += quick * (self._latest_error - self.expected_error)
        return field + quick * shift + drift * gap

    def _drift(self, gap: Points, trust: float, elapsed: float, smoothing: float) -> float:
        """How much of the gap to the latest estimate to close."""
        fading = self._urgency * math.exp(-elapsed / URGENCY_FADES_SECONDS)
        self._urgency = max(fading, ramp(_degrees(gap), 4, 8) * ramp(trust, 0.5, 1))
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
        return min(max(passing, ramp(moving, 0.35, 0.55)), 1.0)


def _is_same_picture(before: Thumbnail, now: Thumbnail) -> bool:
    change = compare(before, now)
    return change.agreement > SAME_PICTURE and abs(change.shift) < MOTION_NOISE_DEGREES * DEGREE


def _fills_the_view(field: Points, seen: Thumbnail, change: Change) -> bool:
    """Whether one coloured surface, and not the same scene in new light, covers the picture."""
    if seen.color_spread > 0.1 or change.agreement > MAJORITY:
        return False
    return abs(seen.color - field.mean()) > 8 * DEGREE
