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
# How long a new view must hold to replace the old: if it is brighter, darker, or a shadow or a thing.
BRIGHTER_SECONDS, DARKER_SECONDS, PASSING_SECONDS = 0.25, 3.0, 60.0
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
    picture: Floats, before: Floats, shadow: Plane, things: Plane, seconds: float, rate: float, memory: Floats
) -> None:
    """`memory` holds three colours, `lit`, the seconds that they have held, and those of a rival view."""
    for y in range(picture.shape[0]):
        for x in range(picture.shape[1]):
            now, last, cell = picture[y, x], before[y, x], memory[y, x]
            off = moved = rise = f32(0)
            for channel in range(3):
                scale = f32(1) / (cell[channel] + f32(0.15))
                off = larger(off, abs(now[channel] - cell[channel]) * scale)
                moved = larger(moved, abs(now[channel] - last[channel]) / (now[channel] + f32(0.15)))
                rise += (now[channel] - cell[channel]) * scale
            if off < AGREEMENT:
                cell[4], cell[5] = smaller(cell[4] + seconds, f32(SETTLING_SECONDS * 2)), 0
                # A slow shadow must not creep into the memory, a little in each frame.
                if shadow[y, x] < 0.3 or rise > 0 or cell[3] < 0.5:
                    for channel in range(3):
                        cell[channel] += rate * (now[channel] - cell[channel])
                if abs(rise) < AGREEMENT:
                    cell[3] += rate * (f32(1) - shadow[y, x] - cell[3])
                continue
            cell[5] = cell[5] + seconds if moved < AGREEMENT else 0
            passing = things[y, x] > 0.5 or (shadow[y, x] > 0.5 and rise < 0)
            wait = PASSING_SECONDS if passing else BRIGHTER_SECONDS if rise > 0 else DARKER_SECONDS
            if cell[5] >= wait or (cell[4] < SETTLING_SECONDS / 2 and not passing):
                for channel in range(3):
                    cell[channel] = now[channel]
                cell[3], cell[4], cell[5] = clamp(f32(1) - shadow[y, x]), cell[5], 0


def _steps(green: Plane) -> Floats:
    return np.stack([green[2:, 1:-1] - green[:-2, 1:-1], green[1:-1, 2:] - green[1:-1, :-2]])


class GroundMemory:
    def __init__(self) -> None:
        self._memory: Floats | None = None
        self._before: Floats | None = None
        self._clear: Floats = np.empty(0)  # where the last frame had no thing on it

    def recall(self, picture: Floats, elapsed: float) -> Ground | None:
        """The ground at this picture's exposure, or None if the camera has not been still."""
        memory = self._memory
        if memory is None or memory.shape[:2] != picture.shape[:2] or elapsed > LONGEST_GAP:
            self._memory = None
            return None
        color = np.ascontiguousarray(memory[..., :3])
        ratios = (picture[::6, ::6] + SRGB_OFFSET) / (color[::6, ::6] + SRGB_OFFSET)
        gain = np.median(ratios.reshape(-1, 3), axis=0)
        agreeing = np.abs(ratios / gain - 1).max(-1) < AGREEMENT
        if agreeing.mean() < LEAST_AREA_KEPT or self._edges_moved(picture, color):
            self._memory = None
            return None
        if np.abs(gain - 1).max() > 0.01:
            color = memory[..., :3] = ((color + SRGB_OFFSET) * gain - SRGB_OFFSET).clip(0, 1)
        known = (memory[..., 4] * np.float32(2 / SETTLING_SECONDS) - 1).clip(0, 1)
        return Ground(color, known, memory[..., 3].copy()) if known.mean() > LEAST_AREA_KEPT else None

    def _edges_moved(self, picture: Floats, color: Floats) -> bool:
        """Plain ground looks the same from a moving camera, so only its edges can tell."""
        then, now = _steps(cv2.extractChannel(color, 1)), _steps(cv2.extractChannel(picture, 1))
        edges = (np.abs(then) > EDGE) & self._clear[1:-1, 1:-1]
        then, now = then[edges], now[edges]
        return then.size > 50 and float(np.mean(np.abs(now - then) < 0.4 * np.abs(then))) < LEAST_EDGES_KEPT

    def learn(self, picture: Floats, shadow: Plane, things: Plane, elapsed: float) -> None:
        """The chances of shadow and of things have the picture's size."""
        if self._memory is None or self._before is None:
            self._memory = np.dstack([picture, 1 - shadow, np.zeros((*shadow.shape, 2), np.float32)])
        else:
            rate = weight_after(elapsed, BLENDING_SECONDS)
            _learn(picture, self._before, shadow, things, f32(elapsed), f32(rate), self._memory)
        self._before, self._clear = picture, things < 0.5
