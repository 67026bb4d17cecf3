"""What cameras and streams share: reconnecting when one stalls, drops or repeats itself."""

import time
from abc import abstractmethod
from collections.abc import Generator
from contextlib import closing

import numpy as np

from realtime.media.cameras.live_source import LiveSource
from realtime.media.frame import Frame
from realtime.media.video_frame import only_planes, retimed
from realtime.support.arrays import Pixels
from realtime.support.errors import EvenlightError
from realtime.support.notices import log

FIRST_RETRY_SECONDS = 0.25
LONGEST_RETRY_SECONDS = 8.0
_STEADY_SECONDS = 5.0  # a connection that lasts this long resets the back-off


def _stored(frame: Frame) -> Pixels:
    return planes.arrays[0][:, : planes.shape[1]] if (planes := only_planes(frame)) else frame.image


def _same_picture(first: Pixels, second: Pixels | None) -> bool:
    middle = len(first) // 2
    return (
        second is not None
        and first.shape == second.shape
        and np.array_equal(first[middle], second[middle])  # noise settles it here for a working camera
        and np.array_equal(first, second)
    )


class Lost(Exception):
    """A connection has ended. `how` follows the source's name; `why` is the cause and the remedy."""

    def __init__(self, how: str, why: str = "") -> None:
        self.how, self.why = how, why


class Capture(LiveSource):
    """A failure before the first frame is an error. After it, the source tries for ever."""

    def __init__(self, name: str, timeout: float) -> None:
        super().__init__(name)
        self.timeout = timeout
        self._patience = timeout  # for one unchanging picture
        self._last_image: Pixels | None = None
        self._started = 0.0

    @abstractmethod
    def _connection(self) -> Generator[Frame, None, None]:
        """The frames of one connection. It raises `Lost`, unless the source was meant to end."""

    def _read(self) -> None:
        wait = FIRST_RETRY_SECONDS
        while not self._stopping.is_set():
            began, count = time.perf_counter(), self.count
            try:
                return self._relay()
            except Lost as lost:
                if self._stopping.is_set():
                    return None
                if self.count == 0:
                    raise EvenlightError(f"cannot read {self.name}: {lost.why}") from None
                if not self.trouble:
                    self.trouble = f"{self.name} {lost.how}; reconnecting"
                    log.warning("%s", self.trouble)
            if self.count > count and time.perf_counter() - began > _STEADY_SECONDS:
                wait = FIRST_RETRY_SECONDS
            self._stopping.wait(wait)
            wait = min(2 * wait, LONGEST_RETRY_SECONDS)
        return None

    def _relay(self) -> None:
        changed = None
        with closing(self._connection()) as frames:
            for frame in frames:
                now = time.perf_counter()
                changed = changed or now
                if not _same_picture(_stored(frame), self._last_image):
                    changed, self._patience = now, self.timeout
                elif now - changed > self._patience:
                    self._patience *= 4  # a slide or a capped lens is truly still: bother it less and less
                    raise Lost("keeps repeating one picture")
                self._accept(frame, now)
                if self._stopping.is_set():
                    return

    def _accept(self, frame: Frame, now: float) -> None:
        if self.count == 0:
            self._started = now
        if self.trouble and self._patience == self.timeout:  # and so not repeating
            self.trouble = ""
            log.info("%s is back", self.name)
        self._last_image = _stored(frame)
        self._deliver(retimed(frame, now - self._started))
