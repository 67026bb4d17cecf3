"""Log chromaticity on two axes: warmth runs along the black-body line, and tint across it."""

import numpy as np

from realtime.color.chromaticity import LOG_BASIS, normalized
from realtime.support.arrays import Floats

DEGREE = 0.03  # of colour, near grey
_WARM = np.radians(-35.0)
AXES = (LOG_BASIS @ [[np.cos(_WARM), -np.sin(_WARM)], [np.sin(_WARM), np.cos(_WARM)]]).astype(np.float32)


def to_axes(rgb: Floats) -> Floats:
    """Linear colours (..., 3) as warmth and tint (..., 2)."""
    return np.log(np.maximum(rgb, 1e-6)) @ AXES


def from_axes(points: Floats) -> Floats:
    return normalized(np.exp(points @ AXES.T))
