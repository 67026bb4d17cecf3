"""Puts one light back into the invariant, for a shadow-free colour picture (Lu 2006, section 5.2)."""

import numpy as np

from realtime.color.chromaticity import from_log_chromaticity, normalized
from realtime.methods.invariant.entropy import well_exposed
from realtime.methods.invariant.projection import (
    Sharpening,
    invariant_axis,
    light_axis,
    sharp_log_chromaticity,
    unsharpened,
)
from realtime.support.arrays import Floats, LinearImage


def brightest_light(image: LinearImage, angle: float, sharpening: Sharpening = None) -> float | None:
    """Where the brightest 1% of unclipped pixels lie on the light's axis (eq. 5.9); None if none."""
    colors = image[well_exposed(image)]
    if len(colors) == 0:
        return None
    count = max(len(colors) // 100, 1)
    brightest = colors[np.argpartition(colors @ np.ones(3, np.float32), -count)[-count:]]
    return float(np.median(sharp_log_chromaticity(brightest, sharpening) @ light_axis(angle)))


def relit(invariants: Floats, angle: float, offset: float, sharpening: Sharpening = None) -> Floats:
    """The colours (..., 3), summing to 1, of invariant values under the light at `offset` (eq. 5.8)."""
    points = invariants[..., None] * invariant_axis(angle) + offset * light_axis(angle)
    return normalized(unsharpened(from_log_chromaticity(points), sharpening))
