"""What every live source shares: a reader thread that keeps only the newest frame."""

import threading
import time
from abc import ABC, abstractmethod
from dataclasses import dataclass

from realtime.media.frame import Frame
from realtime.support.mailbox import Mailbox


@dataclass(frozen=True)
class Arrival:
    frame: Frame
    number: int  # counts every frame that the source gave, dropped or not
    time: float  # by time.perf_counter
    position: float = 0.0  # seconds into a file
    after_jump: bool = False  # a seek came before it


class LiveSource(ABC):
    closing_seconds = 1.0  # how long `close` waits for a reader that is stuck in a driver

    def __init__(self, name: str) -> None:
        self.name = name  # holds no password
        self.trouble = ""  # why no frames are coming, while none are
        self.frame_rate = 30.0  # what the source claims, or a guess
        self.count = 0
        self.keeps_planes = False  # whoever takes its frames can do without RGB
        self._mailbox: Mailbox[Arrival] = Mailbox()
        self._failure: Exception | None = None
        self._stopping = threading.Event()
        self._wanted = threading.Event()
        self._thread = threading.Thread(target=self._run, name="evenlight-source", daemon=True)

    @abstractmethod
    def _read(self) -> None:
        """Call `_deliver` for each frame, until there are no more or `_stopping` is set."""

    def _deliver(self, frame: Frame, position: float = 0.0, *, after_jump: bool = False) -> None:
        if not self.keeps_planes:
            _ = frame.image  # it is made here, while the last frame is corrected
        self._mailbox.put(Arrival(frame, self.count, time.perf_counter(), position, after_jump))
        self.count += 1

    def _run(self) -> None:
        try:
            self._read()
        except Exception as error:  # raised again by `take`, on the thread that can report it
            self._failure = error
        finally:
            self._mailbox.close()

    def start(self) -> None:
        self._thread.start()

    def take(self, timeout: float) -> Arrival | None:
        """The newest unread frame, or None if none comes in time."""
        arrival = self._mailbox.take(timeout)
        if arrival is None and self._mailbox.exhausted and self._failure:
            raise self._failure
        return arrival

    @property
    def ended(self) -> bool:
        return self._mailbox.exhausted and self._failure is None

    def play(self) -> None:
        """Let a file run on from its first frame, or from a pause. A camera never waits."""
        self._wanted.set()

    def pause(self) -> None:
        self._wanted.clear()

    def close(self) -> None:
        self._stopping.set()
        self._wanted.set()
        self._thread.join(self.closing_seconds)
