"""Decides when a network, or any other slow estimate, is run."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import cv2

from realtime.methods.timeline.background import Background
from realtime.methods.timeline.moment import NO_LIGHT, Moment
from realtime.methods.timeline.motion import Flow, chained
from realtime.methods.timeline.tuning import TUNING
from realtime.support.arrays import Color

if TYPE_CHECKING:
    from realtime.methods.stage import FrameView

Value = TypeVar("Value")
ROUNDING = 1e-4  # seconds; timestamps that add up to a period must reach it


@dataclass(eq=False)
class Estimate(Generic[Value]):
    """What was found in one frame, and what has happened since."""

    value: Value
    moment: Moment  # that frame's
    age: float = ROUNDING
    light: Color = field(default_factory=lambda: NO_LIGHT)
    flow: Flow = None  # for a schedule of maps
    # Likewise: the share of the picture that changed in ways that the flow does not explain.
    surprise: float = 0.0
    saw_fade: bool = False

    def grow_older(self, moment: Moment, *, maps: bool) -> None:
        self.age += moment.elapsed
        if moment.largest_change:
            self.light = self.light + moment.light
        self.saw_fade |= bool(self.moment.fade or moment.fade)
        if maps and moment.change:
            self.flow, self.surprise = chained(self.flow, moment.flow), self.surprise + moment.change.surprise


class Schedule(Generic[Value]):
    """Its results depend only on the frames and their times, so a conversion repeats exactly."""

    def __init__(self, *, maps: bool = False) -> None:
        self.latest: Estimate[Value] | None = None
        self._coming: Estimate[Any] | None = None
        self._maps, self._calm = maps, math.inf  # seconds since the light jumped

    def update(
        self,
        view: "FrameView",
        prepare: Callable[[], Callable[[], Value]],
        period: float,
        *,
        waits: bool = False,
    ) -> Estimate[Value] | None:
        """Call it once a frame. `prepare` takes what it needs from the frame, and gives the work to do.

        The work is done every `period` seconds while the picture moves, and at each cut. Unless the frame
        `waits` for it, it runs beside later frames, and is taken up after a fixed time of footage.
        """
        moment = view.moment
        if view.frozen and self.latest:
            return self.latest
        if moment.is_cut:
            self.latest, self._coming, self._calm = None, None, math.inf
        for each in filter(None, (self.latest, self._coming)):
            each.grow_older(moment, maps=self._maps)
        self._calm = 0.0 if moment.largest_change > TUNING.jump else self._calm + moment.elapsed
        latest, coming = self.latest, self._coming
        if moment.is_blank:
            return latest
        if latest is None or period == 0:
            self.latest, self._coming = Estimate(prepare()(), moment), None
        elif coming and coming.age >= self._lag(latest, period):
            coming.value = coming.value.result()
            self.latest, self._coming = coming, None
        elif not coming and self._is_due(latest, moment, period, waits):
            if waits or latest.saw_fade or moment.elapsed >= TUNING.lag_seconds:
                self.latest = Estimate(prepare()(), moment)
            else:
                self._coming = Estimate(Background(prepare()), moment)
        return self.latest

    def _lag(self, latest: Estimate[Value], period: float) -> float:
        """Well into a shot whose light is calm, there is no hurry, and no frame need wait for the result."""
        is_routine = not (self._maps or latest.moment.is_cut or latest.saw_fade) and self._calm > 2 * period
        return max(TUNING.lag_seconds, TUNING.routine_lag * period * is_routine)

    def _is_due(self, latest: Estimate[Value], moment: Moment, period: float, waits: bool) -> bool:
        """A flash or a dropout is waited out, since it would mislead for a whole period."""
        is_surprised = latest.surprise > TUNING.surprise and (waits or latest.age >= period)
        if is_surprised or latest.age >= period * TUNING.patience:
            return True
        if latest.age < (min(period, TUNING.settle_seconds) if latest.saw_fade else period):
            return False
        gaps = moment.cells.ravel(), latest.moment.cells.ravel()
        if cv2.norm(*gaps, cv2.NORM_INF) <= TUNING.tolerance or self._calm <= TUNING.settle_seconds:
            return False
        if (
            waits or latest.saw_fade or latest.moment.is_cut
        ):  # a first stands alone, so a second soon joins it
            return True
        novelty = cv2.norm(*gaps, cv2.NORM_L1) / moment.cells.size
        new_view, longest = TUNING.map_rest if self._maps else TUNING.value_rest
        return latest.age * novelty >= period * new_view or latest.age >= period * longest
