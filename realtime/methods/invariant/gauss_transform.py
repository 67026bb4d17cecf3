"""The Fast Gauss Transform, for points that are both sources and targets (Lu 2006, appendix 2)."""

import math

import numpy as np

from realtime.compiled.jit import inline, kernel
from realtime.support.arrays import Floats

TERMS = 6  # Lu's p
REACH = 6  # Lu's r: boxes on each side that still count


@inline
def _centre(box: int) -> float:
    """In units of twice the bandwidth, where a box is a half wide."""
    return (box + 0.5) / 2


@inline
def _expansion(moments: Floats, distance: float) -> float:
    """One box's Hermite series (eq. 4.44), by the recurrence h[n + 1] = 2 x h[n] - 2 n h[n - 1]."""
    total, before, hermite = 0.0, 0.0, math.exp(-distance * distance)
    for n in range(TERMS):
        total += moments[n] * hermite
        before, hermite = hermite, 2 * distance * hermite - 2 * n * before
    return total


@kernel
def _sum_over_pairs(points: Floats, boxes: int) -> tuple[float, int]:
    moments = np.zeros((boxes, TERMS))
    for point in points:
        box, term = int(2 * point), 1.0
        for n in range(TERMS):  # eq. 4.43
            moments[box, n] += term
            term *= (point - _centre(box)) / (n + 1)
    total, expansions = 0.0, 0
    for point in points:
        own = int(2 * point)
        for box in range(max(own - REACH, 0), min(own + REACH + 1, boxes)):
            total += _expansion(moments[box], point - _centre(box))
            expansions += 1
    return total, expansions


def gauss_sum(values: Floats, bandwidth: float) -> tuple[float, int]:
    """The sum over all pairs of exp(-(a - b)^2 / (4 bandwidth^2)), and the number of series it took.

    That is at most 13 series for each value, where the direct sum takes a term for each pair.
    """
    points = (np.asarray(values, np.float64) - float(np.min(values))) / (2 * bandwidth)
    return _sum_over_pairs(points, int(2 * points.max()) + 1)
