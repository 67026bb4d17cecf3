"""Small operations on maps that several methods share."""

from typing import Any

import cv2
import numpy as np

from realtime.support.arrays import Floats, Mask, Plane, resized


def ramp(value: Any, start: Any, end: Any) -> Any:
    """0 at `start` and 1 at `end`, for a number or an array."""
    share = (value - start) / (end - start)
    return share.clip(0, 1) if isinstance(share, np.ndarray) else min(max(share, 0.0), 1.0)


def halved(values: Floats) -> Floats:
    return cv2.resize(values, (values.shape[1] // 2, values.shape[0] // 2), interpolation=cv2.INTER_AREA)


def guided_lines(values: Plane, guide: Plane, side: int, texture: float | Plane) -> tuple[Plane, Plane]:
    """The offset and slope of `values` against `guide` in each window: a guided filter (He et al. 2010).

    Contrast in the guide below `texture` is not taken for an edge.
    """
    mean, square, product, level = (
        cv2.blur(each, (side, side)) for each in (guide, guide * guide, guide * values, values)
    )
    slope = (product - mean * level) / (square - mean * mean + texture * texture)
    return level - slope * mean, slope


def filled(values: Floats, known: Mask, support: float = 0.25) -> Floats:
    """`values` (HxW or HxWx3) where they are known, and a smooth continuation of them elsewhere.

    Each gap is filled from the smallest neighbourhood of which the share `support` is known.
    """

    def pull(weighted: Floats, weight: Floats) -> Floats:
        if max(weight.shape[:2]) == 1:
            return weighted / np.maximum(weight, 1e-12)
        coarse = resized(pull(cv2.pyrDown(weighted), cv2.pyrDown(weight)), weight.shape)
        trust = np.minimum(weight / support, 1)
        return weighted * (trust / np.maximum(weight, 1e-12)) + (1 - trust) * coarse

    weight = known.astype(np.float32) if values.ndim == 2 else np.dstack([known] * 3).astype(np.float32)
    return pull(values * weight, weight)
