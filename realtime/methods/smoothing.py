"""Smoothing by timestamps, so that every frame rate behaves alike."""

import math

import numpy as np

from realtime.methods.stage import FrameView
from realtime.support.arrays import Floats


def weight_after(elapsed: float, seconds: float) -> float:
    """A new value's share in an exponential average with that time constant."""
    return -math.expm1(-elapsed / seconds) if seconds > 0 else 1.0


def new_weight(view: FrameView, seconds: float) -> float:
    """This frame's share, which is none while the estimate is frozen."""
    return 0.0 if view.frozen else weight_after(view.elapsed, seconds)


def follow(before: Floats | None, now: Floats, weight: float | Floats) -> Floats:
    """Move a remembered array toward this frame's; with no usable memory, take this frame's."""
    if before is None or np.shape(before) != np.shape(now):
        return now
    return before + weight * (now - before)
