"""Finds cuts for a pipeline that needs no timeline, and only if somebody asks."""

from collections.abc import Callable
from functools import partial

from realtime.methods.timeline.thumbnail import SHAPE
from realtime.methods.timeline.timeline import Timeline
from realtime.render.backend import Image
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Floats

KEPT = 3  # frames: a cut is a pair less alike than the pair before


def _ends_in_a_cut(frames: list[tuple[Floats, float]]) -> bool:
    timeline = Timeline()
    return [timeline.advance(CpuImage(picture, "srgb", "rgb"), time).is_cut for picture, time in frames][-1]


class RecentFrames:
    def __init__(self) -> None:
        self._frames: list[tuple[Floats, float]] = []

    def add(self, image: Image, timestamp: float) -> Callable[[], bool]:
        """What it returns tells whether this frame began a shot."""
        shape = SHAPE if image.shape[0] <= image.shape[1] else SHAPE[::-1]
        self._frames = [*self._frames[1 - KEPT :], (image.reduced(shape, "srgb", 2), timestamp)]
        return partial(_ends_in_a_cut, self._frames)
