"""What every source of recorded frames offers."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from realtime.media.frame import Frame


class Clip(Protocol):
    @property
    def rate(self) -> float:
        """Frames a second; a typical value if it varies."""

    @property
    def frame_count(self) -> int | None:
        """An estimate, for a progress bar."""

    @property
    def damage(self) -> str:
        """After the frames: one line on what could not be read, or nothing."""

    def frames(self) -> Iterator[Frame]: ...


@dataclass(frozen=True)
class TimeRange:
    """Seconds from the beginning of a clip. The end is not included."""

    start: float = 0.0
    end: float = math.inf

    def locate(self, seconds: float) -> int:
        """-1 before the range, 0 within it and 1 after it. Timestamps are rounded, so it allows for that."""
        seconds += 1e-6
        return -1 if seconds < self.start else int(seconds >= self.end)


WHOLE = TimeRange()
