"""What moved between two frames, and maps carried along with it."""

from functools import lru_cache

import cv2
import numpy as np

from realtime.compiled.arithmetic import f32, i32, larger, smaller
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


@kernel
def _chain(earlier: Floats, later: Floats, out: Floats) -> None:
    height, width = later.shape[:2]
    for y in range(height):
        for x in range(width):
            left = smaller(larger(f32(x) + later[y, x, 0] * f32(width), f32(0)), f32(width - 1.001))
            top = smaller(larger(f32(y) + later[y, x, 1] * f32(height), f32(0)), f32(height - 1.001))
            u, v, one = unsigned(i32(left)), unsigned(i32(top)), unsigned(1)
            across, down = left - f32(i32(left)), top - f32(i32(top))
            for axis in range(2):
                above = earlier[v, u, axis] + across * (earlier[v, u + one, axis] - earlier[v, u, axis])
                below = earlier[v + one, u, axis]
                below += across * (earlier[v + one, u + one, axis] - below)
                out[y, x, axis] = above + down * (below - above) + later[y, x, axis]


def chained(earlier: Flow, later: Flow) -> Flow:
    """The `earlier` is carried along the `later`, and added to it."""
    if earlier is None or later is None:
        return later if earlier is None else earlier
    _chain(earlier, later, out := np.empty_like(later))
    return out
