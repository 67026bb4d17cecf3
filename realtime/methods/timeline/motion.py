"""What moved between two frames, and maps carried along with it."""

from functools import lru_cache

import cv2
import numpy as np

from realtime.compiled.arithmetic import f32
from realtime.compiled.jit import kernel
from realtime.compiled.rows import unsigned
from realtime.methods.timeline.patch_search import search_patches
from realtime.support.arrays import Floats, Plane, resized

Flow = Floats | None  # h x w x 2: the way back to where each place was, as fractions of the frame; or no way


@lru_cache(maxsize=8)
def _places(height: int, width: int) -> Floats:
    return np.dstack(np.meshgrid(np.arange(width), np.arange(height))).astype(np.float32)


def find_flow(before: Plane, now: Plane, *, is_far: bool = False) -> Floats:
    """From two thumbnails' detail. If it `is_far`, the shift of the whole is found first."""
    if not is_far:
        return search_patches(before, now)
    shift = np.divide([[cv2.phaseCorrelate(now.copy(), before.copy())[0]]], now.shape[::-1], dtype=np.float32)
    return shift + search_patches(carried(before, shift), now)


@kernel
def _in_pixels(flow: Floats, width: float, height: float, out: Floats) -> None:
    """NumPy is slow over an axis of two."""
    for i in range(unsigned(flow.size)):
        out[i] = flow[i] * (height if i & unsigned(1) else width)


def sources(flow: Floats, shape: tuple[int, ...]) -> Floats:
    """For each pixel of a map, the place that it came from."""
    moves = np.empty_like(flow)
    _in_pixels(flow.ravel(), f32(shape[1]), f32(shape[0]), moves.ravel())
    places = moves if moves.shape[:2] == shape[:2] else resized(moves, shape)
    return np.add(places, _places(*shape[:2]), out=places)


def taken_from(values: Floats, places: Floats) -> Floats:
    return cv2.remap(values, places, None, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE)


def carried(values: Floats, flow: Flow) -> Floats:
    """A map of any size, moved to where its things now are."""
    return values if flow is None else taken_from(values, sources(flow, values.shape))


def chained(earlier: Flow, later: Flow) -> Flow:
    return later if earlier is None else earlier if later is None else carried(earlier, later) + later
