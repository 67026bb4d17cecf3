"""Plays recorded or rendered frames at their own pace, as a camera would give them."""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from realtime.media.cameras.live_source import LiveSource
from realtime.media.frame import Frame
from realtime.support.errors import EvenlightError

_STILL_RATE = 15.0
_MOST_CATCHING_UP = 0.1  # seconds; further behind than this, the clock slips instead of rushing
_LONGEST_GAP = 2.0  # seconds; a longer one is a jump in the file's clock


class Playback(LiveSource):
    """Gives the first frame at once, and the rest after `play`, so that start-up skips nothing."""

    def __init__(
        self,
        name: str,
        frames: Callable[[], Iterable[Frame]],
        *,
        loop: bool = False,
        hold_still: bool = False,
    ) -> None:
        super().__init__(name)
        self._frames = frames
        self._loop = loop
        self._hold_still = hold_still

    def _timeline(self) -> Iterator[Frame]:
        """Every frame to play, with timestamps that rise from 0 across loops."""
        now: float | None = None
        gap = 1 / self.frame_rate
        for frame, own_gap in self._frames_and_gaps():
            gap = own_gap if 0 < own_gap <= _LONGEST_GAP else gap
            if now is None and (seconds := getattr(frame, "seconds", None)):
                self.frame_rate = 1 / seconds
            now = 0.0 if now is None else now + gap
            yield replace(frame, timestamp=now)

    def _frames_and_gaps(self) -> Iterator[tuple[Frame, float]]:
        while True:
            last, count = None, 0
            for frame in self._frames():
                yield frame, frame.timestamp - last.timestamp if last else 0.0
                last, count = frame, count + 1
            if last is None:
                raise EvenlightError(f"{self.name} holds no frames")
            while count == 1 and (self._hold_still or self._loop):
                yield last, 1 / _STILL_RATE
            if not self._loop:
                return

    def _read(self) -> None:
        origin = time.perf_counter()
        for frame in self._timeline():
            if self.count == 1:
                self._wanted.wait()
                origin = time.perf_counter()
            origin = max(origin, time.perf_counter() - frame.timestamp - _MOST_CATCHING_UP)
            self._stopping.wait(max(origin + frame.timestamp - time.perf_counter(), 0))
            if self.count and not self._wanted.is_set():
                self._wanted.wait()
                origin = time.perf_counter() - frame.timestamp
            if self._stopping.is_set():
                return
            self._deliver(frame)
