"""Edges that the light made: the level changes there, and the invariant does not (Lu 2006, section 5.3)."""

import cv2
import numpy as np

from realtime.color.chromaticity import LOG_BASIS
from realtime.color.transfer import SRGB_OFFSET
from realtime.methods.features.tuning import TUNING
from realtime.methods.filters import ramp
from realtime.methods.invariant.projection import invariant_axis, light_axis
from realtime.support.arrays import Floats, Plane


def shadow_edges(picture: Floats, angle: float) -> Plane:
    """From a small sRGB picture: 1 along a shadow's edge.

    Black print on white keeps the invariant too, so the lit side must also be the warmer, as it is under sun.
    """
    axes = np.stack([np.full(3, 1 / 3), LOG_BASIS @ light_axis(angle), LOG_BASIS @ invariant_axis(angle)])
    logs = cv2.transform(cv2.log(picture + np.float32(SRGB_OFFSET)), axes)
    across, down = (cv2.split(cv2.Sobel(logs, -1, x, 1 - x, scale=1 / 8)) for x in (1, 0))
    level, warming, invariant = (
        cv2.GaussianBlur(across[a] * across[b] + down[a] * down[b], (3, 3), 0)
        for a, b in ((0, 0), (0, 1), (2, 2))
    )
    is_edge, level = ramp(level / TUNING.faintest_edge**2, 1 / 4, 1), level + np.float32(1e-9)
    warming, invariant = warming / level, np.sqrt(invariant / level)
    is_sunlight = ramp(warming, *TUNING.warming[:2]) * (1 - ramp(warming, *TUNING.warming[2:]))
    return cv2.dilate(is_edge * is_sunlight * (1 - ramp(invariant, *TUNING.invariant)), None)
