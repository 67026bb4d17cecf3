"""Reads a camera or a stream through OpenCV, and reconnects when it stalls, drops or repeats itself."""

import time
from abc import abstractmethod
from typing import Any

import cv2
import numpy as np

from realtime.arrays import Pixels
from realtime.errors import EvenlightError
from realtime.frame import Frame
from realtime.notices import log
from realtime.sources.live_source import LiveSource
from realtime.sources.opencv_log import silence_opencv

FIRST_RETRY_SECONDS = 0.25
LONGEST_RETRY_SECONDS = 8.0
_STEADY_SECONDS = 5.0  # a connection that lasts this long resets the back-off


def _same_picture(first: Pixels, second: Pixels | None) -> bool:
    middle = len(first) // 2
    return (
        second is not None
        and first.shape == second.shape
        and np.array_equal(first[middle], second[middle])  # noise settles it here for a working camera
        and np.array_equal(first, second)
    )


class Capture(LiveSource):
    """A failure before the first frame is an error. After it, the source tries for ever."""

    def __init__(self, name: str, timeout: float) -> None:
        super().__init__(name)
        self.timeout = timeout
        self._patience = timeout  # for one unchanging picture
        self._last_image: Pixels | None = None
        self._started = 0.0

    @abstractmethod
    def _connect(self) -> Any:
        """A cv2.VideoCapture, which may have failed to open."""

    @abstractmethod
    def _why_no_picture(self) -> str:
        """The cause and the remedy, when the first attempt gives nothing."""

    def _on_frame(self, capture: Any, image: Pixels, *, index: int, seconds: float) -> None:
        """`index` and `seconds` count from this connection's first frame."""
        if index == 0:
            rate = capture.get(cv2.CAP_PROP_FPS)
            self.frame_rate = rate if 1 <= rate <= 1000 else self.frame_rate

    def _has_ended(self) -> bool:
        """Whether the connection that just closed was meant to."""
        return False

    def _disconnect(self, capture: Any) -> None:
        capture.release()

    def _read(self) -> None:
        silence_opencv()
        wait = FIRST_RETRY_SECONDS
        while not self._stopping.is_set():
            began, count = time.perf_counter(), self.count
            trouble = self._connection()
            if self._stopping.is_set() or self._has_ended():
                return
            if self.count == 0:
                raise EvenlightError(f"cannot read {self.name}: {self._why_no_picture()}")
            if not self.trouble:
                self.trouble = f"{self.name} {trouble}; reconnecting"
                log.warning("%s", self.trouble)
            if self.count > count and time.perf_counter() - began > _STEADY_SECONDS:
                wait = FIRST_RETRY_SECONDS
            self._stopping.wait(wait)
            wait = min(2 * wait, LONGEST_RETRY_SECONDS)

    def _connection(self) -> str:
        """Read from one connection until it fails, and say how it did."""
        capture = self._connect()
        try:
            return self._relay(capture)
        except cv2.error:
            return "gave a picture that cannot be decoded"
        finally:
            self._disconnect(capture)

    def _relay(self, capture: Any) -> str:
        index, first, changed = 0, 0.0, 0.0
        while not self._stopping.is_set():
            asked = time.perf_counter()
            has_image, image = capture.read()
            now = time.perf_counter()
            if not has_image:
                return "stalled" if now - asked > 0.9 * self.timeout else "was disconnected"
            if index == 0:
                first = changed = now
            if not _same_picture(image, self._last_image):
                changed, self._patience = now, self.timeout
            elif now - changed > self._patience:
                self._patience *= 4  # a slide or a capped lens is truly still: bother it less and less
                return "keeps repeating one picture"
            self._on_frame(capture, image, index=index, seconds=now - first)
            self._accept(image, time.perf_counter())
            index += 1
        return ""

    def _accept(self, image: Pixels, now: float) -> None:
        if self.count == 0:
            self._started = now
        if self.trouble and self._patience == self.timeout:  # and so not repeating
            self.trouble = ""
            log.info("%s is back", self.name)
        self._last_image = image
        self._deliver(Frame(image, now - self._started, channel_order="bgr"))
