"""Local space average colour and the three ways to remove it (Ebner 2009, section 3)."""

import numpy as np

from realtime.support.arrays import Floats, resized

LEVELS = 3  # halvings from the pyramid's base to its top
BASE_ROWS = 12  # read in each cell of the base: enough to stay within two levels of reading them all
SMOOTHING_LEVELS = 3  # doublings back down, so that the top's cells do not show as blocks
DARKEST_AVERAGE = 1e-4
LOG_SLOPE, LOG_INTERCEPT = 0.233359, 0.918031  # the paper's fit of a log(x) + b to x ** (1 / 2.2)


def pyramid_base_shape(shape: tuple[int, ...], reach: float) -> tuple[int, int]:
    """The base whose top level has cells `reach` of the longer side across."""
    cell = reach * max(shape[:2])
    return max(round(shape[0] / cell), 1) << LEVELS, max(round(shape[1] / cell), 1) << LEVELS


def local_average(base: Floats) -> Floats:
    """Average colour around each point, from a picture reduced to `pyramid_base_shape`."""
    for _ in range(LEVELS):  # at exactly half size, a bilinear sample is the mean of four cells
        base = resized(base, (base.shape[0] // 2, base.shape[1] // 2))
    for _ in range(SMOOTHING_LEVELS):
        base = resized(base, (base.shape[0] * 2, base.shape[1] * 2))
    return base


def dividing_gain(linear_average: Floats) -> Floats:
    """Shader 1: the light is twice the average, if reflectances average one half."""
    return 0.5 / np.maximum(linear_average, DARKEST_AVERAGE)


def subtracting_offset(encoded_average: Floats) -> Floats:
    """Shader 2: encoded values are nearly logarithms, so subtracting divides."""
    return LOG_INTERCEPT - LOG_SLOPE - encoded_average


def shifting_offset(encoded_average: Floats) -> Floats:
    """Shader 3: move the average onto the grey axis, which keeps its brightness."""
    return encoded_average @ (np.full((3, 3), 1 / 3, np.float32) - np.eye(3, dtype=np.float32))
