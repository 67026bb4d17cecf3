"""What lies on each side of a shadow's outline: how wide the penumbra is, and the colours beyond it.

Colours here are sRGB values plus 0.055, which is light to the power 1 / 2.4, so ratios are of light.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import clamp, f32
from realtime.compiled.jit import kernel
from realtime.methods.shadows.fields import spread
from realtime.support.arrays import Floats, Mask, Plane, resized

CELL = 4  # pixels to a side of the cells in which colours are averaged
LEAST_REACH, MOST_REACH = 2.5, 9.0  # pixels from the outline to the end of the penumbra
SAMPLED = 14.0  # pixels from the outline
ODDLY_BRIGHT = 1.5  # times the usual colour beside the outline
THIN = 0.01  # the weight of the penumbra, which is all that a thin shadow has


@dataclass(frozen=True, eq=False)
class Sides:
    distance: Plane  # to the outline, positive in shadow
    reach: Plane
    shaded: Floats  # the nearest colour in full shadow, for each cell
    lit: Floats


def signed_distance(inside: Mask) -> Floats:
    marks = inside.view(np.uint8)
    border = cv2.morphologyEx(marks, cv2.MORPH_GRADIENT, cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3)))
    distance = cv2.distanceTransform(1 - border, cv2.DIST_L2, 3)
    return (np.minimum(distance, 2 * SAMPLED) + np.float32(0.5)) * (np.float32(2) * inside - 1)


@kernel
def _strip_sums(level: Plane, distance: Plane) -> Floats:
    """Levels and counts in four strips along the outline: near and far, outside and inside."""
    height, width = level.shape
    sums = np.zeros((4, height // (2 * CELL), width // (2 * CELL), 2), np.float32)
    for y in range(height):
        for x in range(width):
            away = abs(distance[y, x])
            if 1 < away < 2 or 5 < away < 9:
                strip = 2 * (away > 5) + (distance[y, x] > 0)
                sums[strip, y // (2 * CELL), x // (2 * CELL), 0] += level[y, x]
                sums[strip, y // (2 * CELL), x // (2 * CELL), 1] += 1
    return sums


def _penumbra_reach(level: Plane, distance: Plane) -> Floats:
    """A sharp edge makes its whole step between the near strips, and a soft one only part of it."""
    near_lit, near_shaded, far_lit, far_shaded = (spread(each) for each in _strip_sums(level, distance))
    near, far = np.maximum(near_lit - near_shaded, 0), np.maximum(far_lit - far_shaded, 0)
    reach = LEAST_REACH + 3 * ((far + 0.02) / (near + 0.02) - 1)
    return resized(reach.clip(LEAST_REACH, MOST_REACH), level.shape)


@kernel
def _color_sums(encoded: Floats, trust: Plane, distance: Plane, reach: Plane) -> Floats:
    height, width = distance.shape
    sums = np.zeros((2, height // CELL, width // CELL, 4), np.float32)
    for y in range(height):
        for x in range(width):
            away, shaded = abs(distance[y, x]), int(distance[y, x] > 0)
            if away < SAMPLED:
                weight = clamp(away - reach[y, x] + f32(1)) + f32(THIN) * clamp(away / reach[y, x]) ** 4
                weight *= trust[y, x]
                for channel in range(3):
                    sums[shaded, y // CELL, x // CELL, channel] += weight * encoded[y, x, channel]
                sums[shaded, y // CELL, x // CELL, 3] += weight
    return sums


def _ordinariness(level: Plane, distance: Plane) -> Floats:
    """Low where the lit side is far brighter than it mostly is: a white car is not the road in sun."""
    beside = level[::2, ::2][np.abs(distance[::2, ::2] + 5) < 2]
    usual = np.median(beside) if beside.size else np.float32(1)
    return (1 - ((level + SRGB_OFFSET) / (usual + SRGB_OFFSET) - ODDLY_BRIGHT) / 0.3).clip(0.03, 1)


def measure_sides(encoded: Floats, level: Plane, chance: Plane, inside: Mask) -> Sides:
    """`level` is the mean of the sRGB picture `encoded`, whose sides are multiples of 2 * CELL."""
    distance = signed_distance(inside)
    reach = _penumbra_reach(level, distance)
    trust = np.where(inside, chance, (1 - chance) * _ordinariness(level, distance))
    lit, shaded = (spread(each) + SRGB_OFFSET for each in _color_sums(encoded, trust, distance, reach))
    return Sides(distance, reach, shaded, lit)
