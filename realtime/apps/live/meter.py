"""Counts frames, and times the latest of them."""

import statistics
import time
from collections import deque

_WINDOW_SECONDS = 2.0


class Meter:
    def __init__(self) -> None:
        self.count = 0
        self._recent: deque[tuple[float, float]] = deque(maxlen=120)  # when each ended, and its latency
        self._marks = deque([(time.perf_counter(), time.process_time())], maxlen=5)

    def add(self, ended: float, latency: float) -> None:
        self.count += 1
        self._recent.append((ended, latency))

    def _latest(self) -> list[tuple[float, float]]:
        start = time.perf_counter() - _WINDOW_SECONDS
        return [each for each in self._recent.copy() if each[0] > start]

    @property
    def frame_rate(self) -> float:
        """0 once frames have stopped."""
        latest = self._latest()
        seconds = latest[-1][0] - latest[0][0] if latest else 0
        return (len(latest) - 1) / seconds if seconds else 0.0

    @property
    def latency(self) -> float | None:
        """The median, in seconds."""
        latest = self._latest()
        return statistics.median(latency for _, latency in latest) if latest else None

    @property
    def core_share(self) -> float:
        """The whole program's processor time of late, against the clock's. 1 is one core in full."""
        (began, used), now = self._marks[0], (time.perf_counter(), time.process_time())
        if now[0] - self._marks[-1][0] > _WINDOW_SECONDS / 5:
            self._marks.append(now)
        return (now[1] - used) / max(now[0] - began, 1e-3)
