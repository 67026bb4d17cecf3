"""Colour without brightness."""

import numpy as np

from realtime.support.arrays import Floats

# Ebner 2009, section 4: his matrix U. Every angle in Evenlight is measured in this basis.
LOG_BASIS = np.array(
    [[(2 / 3) ** 0.5, 0.0], [-((1 / 6) ** 0.5), -(0.5**0.5)], [-((1 / 6) ** 0.5), 0.5**0.5]], np.float32
)


def normalized(rgb: Floats) -> Floats:
    """Colours (..., 3) scaled to sum to 1; black counts as grey."""
    lifted = np.asarray(rgb) + 1e-12
    return lifted / lifted.sum(-1, keepdims=True)


def peak(rgb: Floats) -> Floats:
    """The largest channel of colours (..., 3). NumPy's `max` is slow along so short an axis."""
    return np.maximum(np.maximum(rgb[..., 0], rgb[..., 1]), rgb[..., 2])


def log_chromaticity(rgb: Floats, *, floor: float = 1e-6) -> Floats:
    """Linear colours (..., 3) as points (..., 2) in the plane of geometric-mean log chromaticity."""
    return np.log(np.maximum(rgb, floor)) @ LOG_BASIS


def from_log_chromaticity(points: Floats) -> Floats:
    """The colours, summing to 1, at points (..., 2) of that plane."""
    return normalized(np.exp(np.asarray(points) @ LOG_BASIS.T))


def angular_error(first: Floats, second: Floats) -> Floats:
    """Degrees between colours (..., 3), whatever their brightness."""
    first, second = np.asarray(first, np.float64), np.asarray(second, np.float64)
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(first, second), axis=-1), (first * second).sum(-1)))
