"""What moved between two frames, and maps carried along with it."""

import threading
from functools import lru_cache

import cv2
import numpy as np

from realtime.support.arrays import Floats, Plane, resized

Flow = Floats | None  # h x w x 2: the way back to where each place was, as fractions of the frame; or no way
_own = threading.local()  # a finder keeps its buffers


@lru_cache(maxsize=8)
def _pixels(height: int, width: int) -> tuple[Floats, Floats]:
    """Each pixel's own place, and the picture's size at each pixel."""
    places = np.dstack(np.meshgrid(np.arange(width), np.arange(height))).astype(np.float32)
    return places, np.full_like(places, (width, height))


def find_flow(before: Plane, now: Plane, *, is_far: bool = False) -> Floats:
    """From two thumbnails' detail. If it `is_far`, the shift of the whole is found first."""
    if is_far:
        size = _pixels(*now.shape)[1]
        shift = np.float32(cv2.phaseCorrelate(now.copy(), before.copy())[0]) / size
        return shift + find_flow(carried(before, shift), now)
    if not hasattr(_own, "finder"):
        _own.finder = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_ULTRAFAST)
        _own.finder.setFinestScale(1)
    levels = (cv2.addWeighted(each, 50, each, 0, 128, dtype=cv2.CV_8U) for each in (now, before))
    return _own.finder.calc(*levels, None) / _pixels(*now.shape)[1]


def carried(values: Floats, flow: Flow, share: float = 1) -> Floats:
    """A map of any size, moved to where its things now are, or a `share` of the way."""
    if flow is None:
        return values
    places, size = _pixels(*values.shape[:2])
    places = cv2.scaleAdd(
        size * (flow if flow.shape == size.shape else resized(flow, size.shape)), share, places
    )
    return cv2.remap(values, places, None, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE)


def chained(earlier: Flow, later: Flow) -> Flow:
    return later if earlier is None else earlier if later is None else carried(earlier, later) + later
