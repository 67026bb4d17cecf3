"""Whether a shot has a cast, from all its views so far."""

import math

import numpy as np

from realtime.methods.balance.axes import AXES, DEGREE
from realtime.methods.balance.network import Illuminant, Reading
from realtime.methods.balance.tuning import TUNING
from realtime.methods.timeline.schedule import Estimate


class Evidence:
    """Views that point to the same light add up. One that points to another light starts afresh.

    So a lamp's cast stays out while the camera rests on a wall that alone could be beige.
    """

    def __init__(self) -> None:
        self._last: Estimate[Reading] | None = None
        self._verdict: Illuminant
        self._light = np.zeros(2, np.float32)
        self._odds = self._readings = self._views = 0.0  # their mean; their count; how many of them differed

    def verdict(self, latest: Estimate[Reading], *, alone: bool) -> Illuminant:
        """Call it once a frame. With `alone`, earlier readings have no say."""
        if latest is not self._last:
            if alone or math.isinf(latest.value.odds):
                self._last = None
            self._add(latest)
            self._verdict = latest.value.judged(self._odds * math.sqrt(min(self._views, TUNING.most_views)))
        return self._verdict

    def _add(self, latest: Estimate[Reading]) -> None:
        last, reading, self._last = self._last, latest.value, latest
        if last is None or latest.moment.is_cut or last.saw_fade:
            self._light, self._odds, self._readings, self._views = reading.light, reading.odds, 1.0, 1.0
            return
        # What was evidence of one cast says nothing of the next lamp's.
        relit = np.linalg.norm((last.light - latest.light) @ AXES)
        apart = (np.linalg.norm(reading.light - self._light) + relit) / DEGREE
        kept = math.exp(-((apart / TUNING.same_light) ** 2) - (last.age - latest.age) / TUNING.memory)
        novelty = float(np.abs(latest.moment.cells - last.moment.cells).mean()) / TUNING.new_view
        self._readings = kept * self._readings + 1
        self._views = max(kept * self._views + min(novelty, 1), 1)
        self._odds += (reading.odds - self._odds) / self._readings
        self._light = self._light + (reading.light - self._light) / self._readings
