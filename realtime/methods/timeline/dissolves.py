"""Finds a dissolve once it is over: frames that are all mixtures of two unrelated ones."""

from collections.abc import Sequence

import numpy as np

from realtime.methods.timeline.change import Change
from realtime.methods.timeline.thumbnail import Thumbnail
from realtime.methods.timeline.tuning import TUNING

LEAST_FRAMES = 6


class DissolveFinder:
    def __init__(self) -> None:
        self._frames: list[tuple[float, Thumbnail, np.ndarray]] = []  # since the last cut or dissolve

    def forget(self) -> None:
        self._frames = []

    def add(self, now: Thumbnail, seconds: float) -> Sequence[float]:
        """If one has just ended, the new shot's share in each frame from its start until now."""
        longest = TUNING.dissolve_seconds[-1]
        self._frames = [each for each in self._frames[-240:] if seconds - each[0] <= longest]
        self._frames.append((seconds, now, now.cell_levels))
        times = np.array([each[0] for each in self._frames])
        resting = len(times) - int(np.searchsorted(times, seconds - TUNING.settle_seconds))
        for first in np.unique(np.searchsorted(times, seconds - np.array(TUNING.dissolve_seconds))):
            if len(shares := self._shares(first, max(resting, 2))):
                self._frames = self._frames[-1:]
                return shares.tolist()
        return []

    def _shares(self, first: int, resting: int) -> np.ndarray:
        frames, nothing = self._frames[first:], np.zeros(0)
        way = frames[-1][2] - frames[0][2]
        length = float(way @ way)
        if len(frames) < LEAST_FRAMES + resting or length < way.size * TUNING.dissolve_step**2:
            return nothing
        if (frames[-resting][2] - frames[0][2]) @ way < 0.93 * length:  # it is still going on
            return nothing
        moves = np.stack([each[2] for each in frames]) - frames[0][2]
        shares = moves @ way / length
        astray = np.sqrt(np.maximum((moves * moves).sum(1) / length - shares**2, 0))
        within = np.flatnonzero((shares > 0.15) & (shares < 0.85))
        if len(within) < LEAST_FRAMES / 2 or np.abs(np.diff(shares)).max() > 2 / LEAST_FRAMES:
            return nothing
        if astray[within].max() > TUNING.dissolve_motion:
            return nothing
        slope, start = np.polyfit(within, shares[within], 1)
        line = start + slope * np.arange(len(shares))
        # A change of light is a mixture too, but of two views of one scene.
        if (
            line[0] > 0
            or line[-1] < 1
            or Change(frames[0][1], frames[-1][1]).correlation > TUNING.dissolve_likeness
        ):
            return nothing
        return line[line > 0].clip(0, 1)
