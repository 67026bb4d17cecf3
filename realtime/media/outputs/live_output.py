"""What every live output shares: a thread and a bounded queue, so that a slow one stalls nothing."""

import threading
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np

from realtime.color.transfer import encode
from realtime.media.frame import Frame
from realtime.support.arrays import ChannelOrder, Pixels, from_unit, to_unit
from realtime.support.mailbox import Mailbox
from realtime.support.notices import log
from realtime.support.text import counted

PATIENCE_SECONDS = 10.0  # on closing, for an output that makes no progress


@dataclass(frozen=True)
class Delivery:
    figures: dict[str, Any]
    frame: Frame | None  # the corrected picture, if any output wanted it; HxW when grey
    before: Frame | None = None


def as_bgr8(frame: Frame) -> Pixels:
    """In OpenCV's order."""
    return as_8_bits(frame, "bgr")


def as_8_bits(frame: Frame, order: ChannelOrder) -> Pixels:
    """Any frame as HxWx3 sRGB."""
    image = frame.image
    if frame.encoding == "linear" and image.ndim == 3:
        image = encode(to_unit(image))
    if image.dtype != np.uint8:
        image = from_unit(to_unit(image), np.uint8)
    if image.ndim == 2:
        return cv2.cvtColor(image, cv2.COLOR_GRAY2BGR)
    return image if frame.channel_order == order else cv2.cvtColor(image, cv2.COLOR_RGB2BGR)


class LiveOutput(ABC):
    """A subclass raises from `__init__` what can be known early, then calls this class's."""

    def __init__(self, name: str, *, backlog: int = 1) -> None:
        """`backlog` deliveries may wait. Beyond that, the oldest are dropped."""
        self.name = name
        self.failed = False
        self.written = 0
        self._wants_every_frame = backlog > 1
        self._mailbox: Mailbox[Delivery] = Mailbox(backlog)
        self._thread = threading.Thread(target=self._run, name="evenlight-output", daemon=True)
        self._thread.start()

    @property
    def is_open(self) -> bool:
        return not self._mailbox.closed

    @property
    def wants_pictures(self) -> bool:
        """On the GPU, a picture costs a readback."""
        return True

    @abstractmethod
    def _write(self, delivery: Delivery) -> None: ...

    @abstractmethod
    def _finish(self) -> None: ...

    def offer(self, delivery: Delivery) -> None:
        """Never waits."""
        self._mailbox.put(delivery)

    def _run(self) -> None:
        try:
            try:
                for delivery in iter(self._mailbox.take, None):
                    self._write(delivery)
                    self.written += 1
            finally:
                self._mailbox.close()
                self._finish()
        except BrokenPipeError:  # the reader has had enough, as `head` does
            return
        except Exception as error:  # whatever it was, the other outputs carry on
            self._fail(getattr(error, "strerror", None) or error)
        if self._wants_every_frame and self._mailbox.dropped:
            log.warning(
                "%s could not keep up, and left out %s", self.name, counted(self._mailbox.dropped, "frame")
            )

    def _fail(self, reason: object) -> None:
        self.failed = True
        log.error("%s stopped: %s", self.name, reason)

    def stop(self) -> None:
        """Take no more. What is waiting is still written."""
        self._mailbox.close()

    def wait(self) -> None:
        """After `stop`, wait for as long as the output makes progress."""
        written = None
        while self._thread.is_alive() and written != self.written:
            written = self.written
            self._thread.join(PATIENCE_SECONDS)
        if self._thread.is_alive():
            self._fail("it is stuck, and what it had not written is lost")
