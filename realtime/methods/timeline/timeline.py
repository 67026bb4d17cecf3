"""Measures each frame against the last, once for all the stages."""

import math
from dataclasses import replace

import numpy as np

from realtime.compiled.arithmetic import f32
from realtime.compiled.jit import kernel
from realtime.compiled.rows import unsigned
from realtime.methods.filters import ramp
from realtime.methods.timeline.change import Change
from realtime.methods.timeline.fades import FadeDetector
from realtime.methods.timeline.follower import weight_after
from realtime.methods.timeline.light import Deadband
from realtime.methods.timeline.moment import Moment
from realtime.methods.timeline.thumbnail import Thumbnail
from realtime.methods.timeline.tuning import TUNING
from realtime.render.backend import Image
from realtime.support.arrays import Floats


@kernel
def _drift(backdrop: Floats, cells: Floats, weight: float, least: float) -> tuple[float, float]:
    """Move toward the cells. It gives their mean gap, where that is over the `least`, and how many are."""
    total, count = f32(0), 0
    for y in range(unsigned(len(cells))):
        for x in range(unsigned(cells.shape[1])):
            size = f32(0)
            for channel in range(3):
                gap = cells[y, x, channel] - backdrop[y, x, channel]
                backdrop[y, x, channel] += weight * gap
                size += abs(gap) / f32(3)
            total, count = total + size * f32(size > least), count + (size > least)
    return 4 * total / cells.size, 4 * count / cells.size


class _Backdrop:
    """The view as it has been of late, without following any motion."""

    def __init__(self, now: Thumbnail) -> None:
        self._cells, self._usual = now.cells.copy(), 0.0

    def trust(self, now: Thumbnail, elapsed: float) -> float:
        """While most of the view is as it was, a new estimate can only be telling of what came in front."""
        weight = weight_after(elapsed, TUNING.backdrop_seconds)
        intrusion, changed = _drift(self._cells, now.cells, f32(weight), f32(2 * TUNING.tolerance))
        self._usual += weight * (intrusion - self._usual) / 2
        is_new_view = ramp(changed, 1 / 2, 2 / 3)
        return max(min((self._usual + TUNING.intrusion) / (intrusion + 1e-6), 1) ** 3, is_new_view)


class Timeline:
    def __init__(self) -> None:
        self._timestamp = math.inf
        self._last: Thumbnail | None = None  # that showed anything
        self._blank_seconds, self._card_level = 0.0, math.nan  # the level of a blank or title just shown
        self._correlation, self._deadband = 1.0, Deadband()
        self._fades, self._is_drawn = FadeDetector(), False
        self._backdrop: _Backdrop

    def advance(self, image: Image, timestamp: float) -> Moment:
        return self.advance_to(Thumbnail(image), timestamp)

    def advance_to(self, now: Thumbnail, timestamp: float, *, finds_cuts: bool = True) -> Moment:
        """A caller that knows the shots already starts a timeline for each, which `finds_cuts` no more."""
        moment, was_drawn = self._measured(now, timestamp, finds_cuts), self._is_drawn
        if not moment.is_blank or moment.is_cut:
            self._is_drawn = now.drawing >= (TUNING.still_drawn if was_drawn and not moment.is_cut else 1)
        if was_drawn and not self._is_drawn and not moment.is_cut:  # the stages have not seen the last frames
            return Moment(moment.elapsed, fade=moment.fade, cells=moment.cells)
        return replace(moment, is_drawn=True) if self._is_drawn else moment

    def _measured(self, now: Thumbnail, timestamp: float, finds_cuts: bool) -> Moment:
        elapsed = timestamp - self._timestamp if timestamp >= self._timestamp else math.inf
        self._timestamp = timestamp
        if math.isinf(elapsed) or (self._last and self._last.level.shape != now.level.shape):
            self._last, self._card_level = None, math.nan
        if now.is_flat:
            self._card_level = float(now.levels[0])
            return Moment(elapsed, math.isinf(elapsed), is_blank=True)
        change = Change(self._last, now) if self._last else None
        found = change.summary() if change else None
        is_cut = not (change and found) or (finds_cuts and self._is_cut(change, found.correlation))
        if is_cut and self._last and self._blank_seconds < TUNING.cover_seconds and now.is_one_color:
            self._blank_seconds += elapsed
            return Moment(elapsed, is_cut=False, is_blank=True)
        self._last, self._blank_seconds, card_level = now, 0.0, self._card_that_ended(now)
        fades_in = not math.isnan(card_level) and now.spread < TUNING.faint
        has_faded_out = self._fades.fade == "out" and not math.isnan(card_level)
        if not (change and found) or is_cut or fades_in or has_faded_out:
            self._correlation, self._deadband = 1.0, Deadband()
            self._fades, self._backdrop = FadeDetector(), _Backdrop(now)
            if fades_in:
                self._fades.begin("in", now, math.copysign(1, np.median(now.levels) - card_level))
            return Moment(elapsed, fade=self._fades.fade, cells=now.cells)
        # A camera that turns adapts its exposure to the new view, and is right to.
        errors, turning = found.relighting.errors, TUNING.turning * found.pan / max(elapsed, 1e-6)
        errors = errors[0] + turning, errors[1] + turning
        light = self._deadband.sure_of(found.relighting.light, errors, elapsed)
        light = self._fades.unmeant(light, change, found.relighting, elapsed)
        self._correlation, trust = found.correlation, self._backdrop.trust(now, elapsed)
        return Moment(
            elapsed, False, fade=self._fades.fade, light=light, trust=trust, cells=now.cells, change=change
        )

    def _is_cut(self, change: Change, correlation: float) -> bool:
        """Structure is compared, since a cut between two exposures would pass for a change of light.

        A whip pan loses the structure too, but keeps the histogram.
        """
        if change.flips_color:
            return True
        return correlation < self._correlation - TUNING.cut_drop and correlation < float(
            np.interp(change.histogram_distance(), TUNING.cut_histograms, TUNING.cut_correlations)
        )

    def _card_that_ended(self, now: Thumbnail) -> float:
        """The level of the blank or the black title that this frame leaves behind, or NaN."""
        black = int(now.levels.searchsorted(f32(TUNING.noise))) / len(now.levels)
        if black > TUNING.black_card or (self._card_level == 0 and black > 0.5):
            self._card_level = 0.0
            return math.nan
        level, self._card_level = self._card_level, math.nan
        return level
