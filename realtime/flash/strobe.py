"""Telling a strobe's lit frames from its unlit ones."""

from typing import Literal, TypeAlias

from realtime.arrays import Floats, LinearImage
from realtime.flash.filters import brightness, logarithm

Kind: TypeAlias = Literal["lit", "unlit", "unknown"]

LEAST_SWING = 0.04  # in mean log brightness
LONGEST_RUN = 3  # frames of one kind; past this, the strobe has stopped


class StrobeTracker:
    """Judges each frame against the last one and never counts, so a dropped frame costs nothing."""

    def __init__(self) -> None:
        self._level: Floats | None = None
        self._kind: Kind = "unknown"
        self._swing = 0.0
        self._run = 0

    def classify(self, frame: LinearImage) -> Kind:
        last, self._level = self._level, logarithm(brightness(frame)).mean()
        change = 0.0 if last is None else float(self._level - last)
        if abs(change) > max(LEAST_SWING, self._swing / 3):
            self._kind, self._swing, self._run = "lit" if change > 0 else "unlit", abs(change), 0
        self._run += 1
        if self._run > LONGEST_RUN:
            self._kind, self._swing = "unknown", 0.0
        return self._kind
