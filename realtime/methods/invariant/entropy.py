"""The invariant angle as the projection with least entropy (Lu 2006, chapter 4)."""

from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np

from realtime.color.clipping import CLIPPED_FOR_RATIOS
from realtime.methods.invariant.gauss_transform import gauss_sum
from realtime.methods.invariant.projection import Sharpening, invariant_axis, sharp_log_chromaticity
from realtime.support.arrays import Floats, LinearImage, Mask

Measure: TypeAlias = Literal["shannon", "quadratic"]

ANGLES = np.arange(180.0)
DARKEST = 0.003  # linear; below this a channel is mostly noise
FEWEST_POINTS = 20
_BIN_ORIGINS = 8  # where the bins happen to start moves the minimum by a degree or two, so average over it
_LEAST_SPREAD = 1e-5  # in log chromaticity; keeps the entropy of a single colour finite


def well_exposed(image: LinearImage) -> Mask:
    """Where all three channels can be trusted."""
    red, green, blue = np.moveaxis((image > DARKEST) & (image < CLIPPED_FOR_RATIOS), -1, 0)
    return red & green & blue


def usable_points(image: LinearImage, sharpening: Sharpening = None) -> Floats:
    """The log chromaticities (N, 2) of the well-exposed pixels; none if they show only one colour."""
    points = sharp_log_chromaticity(image[well_exposed(image)], sharpening)
    return points if len(points) >= FEWEST_POINTS and points.std(0).max() > 1e-3 else points[:0]


def shannon_entropy(points: Floats, angle: float) -> float:
    """Of the middle 90% of the projected points, in a histogram with Scott's bin width (eq. 4.8), in nats.

    Scott's bins shrink with the data, so their count of bits cannot tell a tight cluster from a wide
    one. Adding the log of the bin width (eq. 4.16) makes different angles comparable.
    """
    values = np.sort(points @ invariant_axis(angle))
    values = values[len(values) // 20 : len(values) - len(values) // 20]
    width = 3.5 * max(float(values.std()), _LEAST_SPREAD) * len(values) ** (-1 / 3)
    fine = np.bincount(((values - values[0]) * (_BIN_ORIGINS / width)).astype(np.intp))
    shares = np.convolve(fine, np.ones(_BIN_ORIGINS)) / len(values)  # every origin's bins, interleaved
    shares = shares[shares > 0]
    return float(np.log(width) - shares @ np.log(shares) / _BIN_ORIGINS)


def quadratic_entropy(points: Floats, angle: float) -> float:
    """Minus the log of the information potential (eq. 4.24 and 4.25), in time linear in the points."""
    axis, count = invariant_axis(angle), len(points)
    spread = max(float(np.hypot(points[:, 0].std() * axis[0], points[:, 1].std() * axis[1])), _LEAST_SPREAD)
    bandwidth = 1.06 * spread * count ** (-1 / 5)
    total, _ = gauss_sum(points @ axis, bandwidth)
    return float(-np.log(total / (count**2 * np.sqrt(4 * np.pi) * bandwidth)))


ENTROPIES: dict[Measure, Callable[[Floats, float], float]] = {
    "shannon": shannon_entropy,
    "quadratic": quadratic_entropy,
}


def entropy_curve(points: Floats, measure: Measure, angles: Floats = ANGLES) -> Floats:
    """The entropy of log chromaticities (N, 2) at each angle."""
    return np.array([ENTROPIES[measure](points, angle) for angle in angles])


def lowest_angle(curve: Floats, angles: Floats = ANGLES) -> float:
    """Where a curve over evenly spaced angles is least, refined by a parabola through three values."""
    best = int(np.argmin(curve))
    if not 0 < best < len(curve) - 1:
        return float(angles[best])
    left, middle, right = curve[best - 1 : best + 2]
    shift = (left - right) / (2 * (left - 2 * middle + right))
    return float(angles[best] + shift * (angles[1] - angles[0]))
