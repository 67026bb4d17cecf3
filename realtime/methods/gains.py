"""From an estimate of the light to the gains that remove it."""

import numpy as np

from realtime.color.transfer import LUMINANCE
from realtime.support.arrays import Floats

UNSEEN = 0.004  # a change of light, or of its log, that moves no 8-bit level by more than a half


def balancing_gain(light: Floats, *, strength: float = 1.0, max_gain: float = np.inf) -> Floats:
    """Gains (..., 3) that turn `light` grey, keeping the luminance of a grey surface under it.

    No channel is scaled by more than `max_gain`, or less than its inverse.
    """
    cast = np.maximum(light, 1e-6) ** strength
    return np.clip((cast @ LUMINANCE)[..., None] / cast, 1 / max_gain, max_gain)
