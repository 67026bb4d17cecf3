"""Where a picture has changed, so that what was learnt about it can be dropped there and kept elsewhere."""

import cv2
import numpy as np

from realtime.support.arrays import Floats, Plane

# Changes of level, relative to the level.
NOISE, MOVED = 0.025, 0.07


def relative_change(before: Floats | None, now: Floats) -> Floats:
    if before is None or before.shape != now.shape:
        return np.ones_like(now)
    return np.abs(cv2.blur((now - before) / (np.maximum(now, before) + np.float32(0.1)), (3, 3)))


def renewal(change: Plane) -> Floats:
    """0 where the picture is still, and 1 at and beside anything that moved."""
    return ((cv2.dilate(change, np.ones((5, 5), np.uint8)) - NOISE) / (MOVED - NOISE)).clip(0, 1)
