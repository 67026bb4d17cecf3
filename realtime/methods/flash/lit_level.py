"""The log difference that each place would have without shadow.

The paper takes it for a constant. A real flash fades with distance, with slant and toward the
corners, often by more than a shadow is deep, so here it is fitted to the pixels that look lit.
"""

import cv2
import numpy as np

from realtime.methods.flash.filters import blurred, brightness, despeckled, logarithm, shrunk
from realtime.methods.flash.surfaces import Surfaces
from realtime.support.arrays import Floats, LinearImage, resized

TREND_SIDE = 80
EDGE_WIDTH = 0.007
ANCHOR_WEIGHT = 25.0  # of a pixel on the bright side of a shadow's edge, which is surely lit
SPREAD_ABOVE, SPREAD_BELOW = 0.4, 0.8  # how far from the trend a lit pixel is likely to be
REACH = 0.15


def _within(values: Floats, spread: float | Floats) -> Floats:
    """Near 1 inside the spread, and near 0 outside it."""
    return np.exp(-np.minimum(np.square(np.square(values / spread)), 20))


def _trend(values: Floats, weight: Floats) -> Floats:
    """A quadratic surface through the lit values.

    Shadows only raise values, so it starts along their underside, and then settles on those nearby.
    """
    small, weight = shrunk(values, TREND_SIDE), shrunk(weight, TREND_SIDE).ravel() + 1e-6
    y, x = (axis.ravel() / max(small.shape) - 0.5 for axis in np.indices(small.shape))
    terms = np.stack([np.ones_like(x), x, y, x * x, x * y, y * y], axis=1)
    given, trust = small.ravel(), weight
    for step in range(14):
        weighted = terms.T * trust
        surface = terms @ np.linalg.solve(weighted @ terms + 1e-6 * np.eye(6), weighted @ given)
        above = given - surface
        pull = 0.12 if step < 7 else _within(above, 0.7)
        trust = weight * np.where(above > 0, pull, 1) / (np.abs(above) + 0.03)
    return resized(surface.reshape(small.shape), values.shape)


def _shadow_edge_sides(difference: Floats, pure_flash: LinearImage) -> Floats:
    """Toward 1 just inside an edge that the pure flash lacks, and toward -1 just outside it."""
    flash = cv2.medianBlur(logarithm(brightness(pure_flash)), 3)
    step, flash_step = (each - blurred(each, EDGE_WIDTH) for each in (difference, flash))
    shared = blurred(flash_step**2, EDGE_WIDTH / 2) / (blurred(step**2, EDGE_WIDTH / 2) + 1e-5)
    return np.clip(1 - 2 * shared, 0, 1) * np.clip(np.abs(step) / 0.05 - 1, 0, 1) * np.sign(step)


def lit_weight(difference: Floats, pure_flash: LinearImage, trust: Floats) -> Floats:
    """How much each pixel of a grey log difference should count as a sample of the lit level."""
    difference = despeckled(difference)
    sides = _shadow_edge_sides(difference, pure_flash)
    past_penumbra = difference - cv2.erode(difference, np.ones((7, 7), np.uint8)) < 0.1
    weight = trust * np.where(sides > 0, 1 - sides, 1 - ANCHOR_WEIGHT * sides * past_penumbra)
    above = difference - _trend(difference, weight)
    spread = np.where(above > 0, np.float32(SPREAD_ABOVE), np.float32(SPREAD_BELOW))
    return weight * _within(above, spread) + 1e-6


def lit_level(difference: Floats, weight: Floats, surfaces: Surfaces) -> Floats:
    """A smooth trend through the weighted pixels (HxWx3), adjusted to each surface."""
    trend = _trend(brightness(difference), weight)[..., None]
    level = trend + np.tensordot(weight, difference - trend) / weight.sum()
    return level + surfaces.average(difference - level, weight, REACH, prior=0.01)
