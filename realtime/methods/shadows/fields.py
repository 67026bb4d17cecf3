"""Smooth fields from scattered measurements."""

import cv2
import numpy as np

from realtime.support.arrays import Floats

DECAY = 0.4


def spread(sums: Floats) -> Floats:
    """Weighted means that reach as far as they must. `sums` ends with a plane of the weights.

    Each doubling of the distance counts DECAY times as much, so the nearest measurements prevail.
    """
    levels = [cv2.GaussianBlur(sums, (3, 3), 0), cv2.pyrDown(sums)]
    while max(levels[-1].shape[:2]) > 2:
        levels.append(cv2.pyrDown(levels[-1]))
    total = levels.pop()
    for level in reversed(levels):
        total = cv2.scaleAdd(cv2.pyrUp(total, dstsize=level.shape[1::-1]), DECAY, level)
    *values, weights = cv2.split(total)
    weights += np.float32(1e-20)
    return cv2.merge([value / weights for value in values])
