"""What a fixed camera has seen of the ground, without the things and shadows that pass over it."""

from dataclasses import dataclass

import cv2
import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import clamp, f32, larger, smaller
from realtime.compiled.jit import kernel
from realtime.methods.smoothing import weight_after
from realtime.support.arrays import Floats, Plane

AGREEMENT = 0.09  # the relative difference in a channel that noise and compression can explain
SETTLING_SECONDS = 0.5  # that a view must hold before it is known
BLENDING_SECONDS = 2.0
# How long a new view must hold to replace the old: if a shadow has left, if not, or if it is passing.
RELIT_SECONDS, CHANGED_SECONDS, PASSING_SECONDS = 0.25, 3.0, 60.0
LONGEST_GAP = 2.0  # seconds between frames, after which nothing can be assumed
EDGE = 0.06  # a step in sRGB over two pixels, which is marked enough to show that the camera has moved
LEAST_EDGES_KEPT = 0.55
LEAST_AREA_KEPT = 0.3


@dataclass(frozen=True, eq=False)
class Ground:
    color: Floats  # sRGB
    known: Plane  # 0..1
    lit: Plane  # 1 where it was seen out of shadow


@kernel
def _learn(
    picture: Floats,
    before: Floats,
    shadow: Plane,
    things: Plane,
    seconds: float,
    rate: float,
    colors: Floats,
    states: Floats,
) -> None:
    """`states` are `lit`, the seconds that the colours have held, and those of a rival view."""
    for y in range(picture.shape[0]):
        lit, held, rival = states[0, y], states[1, y], states[2, y]
        for x in range(picture.shape[1]):
            now, last, cell = picture[y, x], before[y, x], colors[y, x]
            off = moved = rise = f32(0)
            for channel in range(3):
                scale = f32(1) / (cell[channel] + f32(0.15))
                off = larger(off, abs(now[channel] - cell[channel]) * scale)
                moved = larger(moved, abs(now[channel] - last[channel]) / (now[channel] + f32(0.15)))
                rise += (now[channel] - cell[channel]) * scale
            if off < AGREEMENT:
                held[x], rival[x] = smaller(held[x] + seconds, f32(SETTLING_SECONDS * 2)), 0
                # A slow shadow must not creep into the memory, a little in each frame.
                if shadow[y, x] < 0.3 or rise > 0 or lit[x] < 0.5:
                    for channel in range(3):
                        cell[channel] += rate * (now[channel] - cell[channel])
                if abs(rise) < AGREEMENT:
                    lit[x] += rate * (f32(1) - shadow[y, x] - lit[x])
                continue
            rival[x] = rival[x] + seconds if moved < AGREEMENT else 0
            passing = things[y, x] > 0.5 or (shadow[y, x] > 0.5 and rise < 0)
            is_relit = rise > 0 and lit[x] < 0.5
            wait = PASSING_SECONDS if passing else RELIT_SECONDS if is_relit else CHANGED_SECONDS
            if rival[x] >= wait or (held[x] < SETTLING_SECONDS / 2 and not passing):
                for channel in range(3):
                    cell[channel] = now[channel]
                lit[x], held[x], rival[x] = clamp(f32(1) - shadow[y, x]), rival[x], 0


@kernel
def _edges_moved(picture: Floats, colors: Floats, things: Plane) -> bool:
    """Plain ground looks the same from a moving camera, so only its edges can tell."""
    edges = kept = 0
    for y in range(1, picture.shape[0] - 1, 2):
        for x in range(1, picture.shape[1] - 1):
            for down, across in ((1, 0), (0, 1)):
                then = colors[y + down, x + across, 1] - colors[y - down, x - across, 1]
                now = picture[y + down, x + across, 1] - picture[y - down, x - across, 1]
                is_edge = (abs(then) > EDGE) & (things[y, x] < 0.5)
                edges += is_edge
                kept += is_edge & (abs(now - then) < 0.4 * abs(then))
    return edges > 25 and kept < LEAST_EDGES_KEPT * edges


class GroundMemory:
    def __init__(self) -> None:
        self._colors: Floats | None = None
        self._states = self._before = self._things = np.empty(0, np.float32)  # the last two of the last frame

    def recall(self, picture: Floats, elapsed: float) -> Ground | None:
        """The ground at this picture's exposure, or None if the camera has not been still."""
        colors, self._colors = self._colors, None
        if colors is None or colors.shape != picture.shape or elapsed > LONGEST_GAP:
            return None
        if _edges_moved(picture, colors, self._things):
            return None
        ratios = ((picture[::6, ::6] + SRGB_OFFSET) / (colors[::6, ::6] + SRGB_OFFSET)).reshape(-1, 3).T
        gain = np.sort(ratios)[:, ratios.shape[1] // 2]
        if np.mean(np.abs(ratios / gain[:, None] - 1).max(0) < AGREEMENT) < LEAST_AREA_KEPT:
            return None
        if np.abs(gain - 1).max() > 0.01:
            colors = cv2.transform(colors, np.column_stack([np.diag(gain), SRGB_OFFSET * (gain - 1)])).clip(
                0, 1
            )
        self._colors, known = colors, (self._states[1] * np.float32(2 / SETTLING_SECONDS) - 1).clip(0, 1)
        return (
            Ground(colors.copy(), known, self._states[0].copy()) if known.mean() > LEAST_AREA_KEPT else None
        )

    def learn(self, picture: Floats, shadow: Plane, things: Plane, elapsed: float) -> None:
        """The chances of shadow and of things have the picture's size."""
        if self._colors is None:
            self._colors, self._states = picture.copy(), np.zeros((3, *shadow.shape), np.float32)
            self._states[0] = 1 - shadow
        else:
            rate = f32(weight_after(elapsed, BLENDING_SECONDS))
            _learn(picture, self._before, shadow, things, f32(elapsed), rate, self._colors, self._states)
        self._before, self._things = picture, things
