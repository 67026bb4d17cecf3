"""Whole shadows, and how far each one is believed."""

from dataclasses import dataclass

import cv2
import numpy as np

from realtime.compiled.arithmetic import exp2, f32
from realtime.compiled.jit import inline, kernel
from realtime.methods.shadows.evidence import BLACK_LEVEL
from realtime.support.arrays import Floats, Mask, Plane

DOUBTED, BELIEVED = 0.55, 0.68  # a region's mean chance of being shadow
CLEAREST_SHARE = 0.003  # of the picture
UNCLEAR, CLEAR = 0.8, 2.0  # the log odds that this share reaches
SPECK = 5.0  # pixels of no chance that are counted into each region, which sinks the smallest
SURFACE_STEP = 0.05  # between neighbours, in log sRGB: belief does not flow past a larger step
FLOW_PIXELS = 40.0
SURE_ODDS = 4.0


@dataclass(frozen=True, eq=False)
class Regions:
    labels: Floats  # whole numbers; 0 is the lit area
    belief: Floats  # from 0 to 1, for each label

    def inside(self) -> Mask:
        return (self.belief > 0).take(self.labels)


@inline
def _link(first: Floats, second: Floats, x: int, shift: int) -> float:
    square = f32(0)
    for channel in range(3):
        square += (first[x, channel] - second[x + shift, channel]) ** 2
    return exp2(f32(-1.4427) * (f32(1 / FLOW_PIXELS) + square * f32(1 / (3 * SURFACE_STEP**2))))


@kernel
def _flow(values: Floats, guide: Floats) -> None:
    """A recursive edge-aware filter, in place."""
    height, width = values.shape
    across, down = np.empty(values.shape, np.float32), np.empty(values.shape, np.float32)
    for y in range(height):
        row, below = guide[y], guide[min(y + 1, height - 1)]
        for x in range(width - 1):
            across[y, x] = _link(row, row, x, 1)
        for x in range(width):
            down[y, x] = _link(row, below, x, 0)
    for _ in range(2):
        for x in range(1, width):  # rows innermost, so that no step waits for the one before
            for y in range(height):
                values[y, x] += across[y, x - 1] * (values[y, x - 1] - values[y, x])
        for x in range(width - 2, -1, -1):
            for y in range(height):
                values[y, x] += across[y, x] * (values[y, x + 1] - values[y, x])
        for y in range(1, height):
            for x in range(width):
                values[y, x] += down[y - 1, x] * (values[y - 1, x] - values[y, x])
        for y in range(height - 2, -1, -1):
            for x in range(width):
                values[y, x] += down[y, x] * (values[y + 1, x] - values[y, x])


def filled(odds: Plane, encoded: Floats) -> Floats:
    """Raise the odds across even surfaces: a shadow ends at an edge, and is best seen near one."""
    flowed = odds.clip(-SURE_ODDS, SURE_ODDS)
    _flow(flowed, cv2.GaussianBlur(np.log(encoded + np.float32(BLACK_LEVEL)), (3, 3), 0))
    return np.maximum(odds, flowed)


def scene_belief(odds: Plane) -> float:
    """From 0 to 1: has the picture any clear shadow? If not, its doubtful ones are just dark things."""
    sample = odds[::2, ::2].ravel()
    place = int(sample.size * (1 - CLEAREST_SHARE))
    return float(np.clip((np.partition(sample, place)[place] - UNCLEAR) / (CLEAR - UNCLEAR), 0, 1))


@kernel
def _mean_chances(labels: Floats, count: int, chance: Plane) -> Floats:
    totals, masses = np.zeros(count, np.float32), np.full(count, SPECK, np.float32)
    for y in range(labels.shape[0]):
        for x in range(labels.shape[1]):
            if labels[y, x]:
                totals[labels[y, x]] += chance[y, x] ** 2
                masses[labels[y, x]] += chance[y, x]
    for label in range(count):
        totals[label] /= masses[label]
    return totals


def find_regions(chance: Plane, scene: float | None) -> Regions:
    """The connected areas that are more likely shadow than not.

    `scene` is the `scene_belief`, or None for a mask that is to be believed as it stands.
    """
    count, labels = cv2.connectedComponents((chance > 0.5).view(np.uint8))
    if scene is None:
        return Regions(labels, (np.arange(count) > 0).astype(np.float32))
    belief = (_mean_chances(labels, count, chance) - DOUBTED) / (BELIEVED - DOUBTED)
    return Regions(labels, belief.clip(0, 1) * scene)
