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
_POLL_SECONDS = 0.01


class Playback(LiveSource):
    """Gives the first frame at once, and the rest after `play`, so that start-up skips nothing.

    `frames(start)` gives those from that second on. `length()` is in seconds, or None if it cannot seek.
    """

    def __init__(
        self,
        name: str,
        frames: Callable[[float], Iterable[Frame]],
        *,
        length: Callable[[], float | None] = lambda: None,
        loop: bool = False,
        hold_still: bool = False,
    ) -> None:
        super().__init__(name)
        self.length = length
        self._frames = frames
        self._loop = loop
        self._hold_still = hold_still
        self._now: float | None = None
        self._seeks: list[float] = []
        self._allowed = 1  # the count of frames that may be given even while paused

    def seek(self, seconds: float) -> None:
        """Go on from there. The first frame comes even while paused."""
        self._seeks.append(max(seconds, 0.0))

    def advance(self) -> None:
        """Give one more frame, even while paused."""
        self._allowed = max(self._allowed, self.count) + 1

    def _timeline(self, start: float = 0.0) -> Iterator[tuple[Frame, float]]:
        """Every frame to play, with timestamps that rise from 0 across loops and seeks, and its own."""
        gap = 1 / self.frame_rate
        for frame, own_gap in self._frames_and_gaps(start):
            gap = own_gap if 0 < own_gap <= _LONGEST_GAP else gap
            if self._now is None and (seconds := getattr(frame, "seconds", None)):
                self.frame_rate = 1 / seconds
            self._now = 0.0 if self._now is None else self._now + gap
            yield replace(frame, timestamp=self._now), frame.timestamp

    def _frames_and_gaps(self, start: float) -> Iterator[tuple[Frame, float]]:
        while True:
            last, count = None, 0
            for frame in self._frames(start):
                yield frame, frame.timestamp - last.timestamp if last else 0.0
                last, count = frame, count + 1
            if last is None and not start:
                raise EvenlightError(f"{self.name} holds no frames")
            while last and count == 1 and not start and (self._hold_still or self._loop):
                yield last, 1 / _STILL_RATE
            if not self._loop:
                return
            start = 0.0

    def _read(self) -> None:
        self._play_from(0.0)
        while self._seeks and not self._stopping.is_set():
            asked = len(self._seeks)  # of a dragged slider's many, only the last matters
            start, self._allowed = self._seeks[asked - 1], self.count + 1
            del self._seeks[:asked]
            self._play_from(start)

    def _play_from(self, start: float) -> None:
        origin, first, last = time.perf_counter(), self.count, None
        for frame, position in self._timeline(start):
            if last is None or not self._wanted.is_set():
                if last is not None and not self._await_turn():
                    return
                origin = time.perf_counter() - (frame.timestamp if last is None else last)
            last = frame.timestamp
            origin = max(origin, time.perf_counter() - frame.timestamp - _MOST_CATCHING_UP)
            self._stopping.wait(max(origin + frame.timestamp - time.perf_counter(), 0))
            if self.count > first and not self._await_turn():
                return
            self._deliver(frame, position, after_jump=self.count == first > 0)
        while self.length() and not (self._wanted.wait(_POLL_SECONDS) or self._seeks):
            pass  # paused on the last frame, from which the user may still go back

    def _await_turn(self) -> bool:
        """Wait out a pause. False if this run of frames is to be dropped."""
        while not (self._seeks or self.count < self._allowed or self._wanted.wait(_POLL_SECONDS)):
            pass
        return not (self._seeks or self._stopping.is_set())
