"""The least-median-of-squares location of a sample, and the outliers that it implies (Rousseeuw 1984)."""

from dataclasses import dataclass

import numpy as np

from realtime.support.arrays import Floats

OUTLIER_DEVIATIONS = 2.5
MOST_SAMPLES = 50_000


@dataclass(frozen=True)
class Mode:
    centre: float
    deviation: float  # the standard deviation, were the inliers normal

    @property
    def highest(self) -> float:
        return self.centre + OUTLIER_DEVIATIONS * self.deviation


def least_median_of_squares(values: Floats) -> Mode:
    """In one dimension, this is the middle of the shortest interval that holds half of the values."""
    ordered = np.sort(values.ravel()[:: values.size // MOST_SAMPLES + 1])
    half = len(ordered) // 2
    widths = ordered[half:] - ordered[: len(ordered) - half]
    start = int(widths.argmin())
    return Mode(float(ordered[start] + widths[start] / 2), float(1.4826 * widths[start] / 2))
