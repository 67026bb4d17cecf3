"""A smooth, small invariant image for noisy pixels to fall back on, and a measure of their noise."""

import math

import cv2
import numpy as np

from realtime.color.chromaticity import LOG_BASIS, peak
from realtime.color.clipping import TRUST_FADES
from realtime.color.transfer import SRGB_GAMMA, SRGB_OFFSET, encode
from realtime.compiled.arithmetic import clamp, f32, larger, log2, smaller
from realtime.compiled.jit import kernel
from realtime.compiled.rows import load
from realtime.methods.invariant.projection import Sharpening, invariant_axis, sharpened
from realtime.support.arrays import Floats, LinearImage

_LEAST_TRUST = 0.01  # so that a wholly dark or clipped area keeps its own value
_TRUSTED_LEVEL = 0.25  # sRGB; a cell whose channels all reach this counts in full


def channel_weights(angle: float) -> Floats:
    """What to multiply log2(sRGB value + 0.055) by, to get the invariant in natural-log units."""
    return LOG_BASIS @ invariant_axis(angle) * np.float32(SRGB_GAMMA * math.log(2))


def sharpened_srgb(image: LinearImage, sharpening: Sharpening) -> Floats:
    """The values that a projection takes logs of: sharpened, scaled back to their old peak, and encoded."""
    if sharpening is None:
        return encode(image)
    sharp = sharpened(image, sharpening)
    return encode(sharp * (peak(image) / np.maximum(peak(sharp), 1e-9))[..., None])


@kernel
def _weigh(values: Floats, weights: Floats, weighted: Floats, trust: Floats) -> tuple[float, float, float]:
    red_weight, green_weight, blue_weight = weights
    count = total = squares = f32(0)
    for i in range(trust.size):
        red, green, blue = load(values, 3 * i), load(values, 3 * i + 1), load(values, 3 * i + 2)
        value = (
            red_weight * log2(red + f32(SRGB_OFFSET))
            + green_weight * log2(green + f32(SRGB_OFFSET))
            + blue_weight * log2(blue + f32(SRGB_OFFSET))
        )
        lit = clamp(smaller(red, smaller(green, blue)) * f32(1 / _TRUSTED_LEVEL))
        unclipped = clamp((f32(1) - larger(red, larger(green, blue))) * f32(1 / (1 - TRUST_FADES)))
        weight = lit * lit * unclipped + f32(_LEAST_TRUST)
        trust[i], weighted[i] = weight, weight * value
        count += weight
        total += weight * value
        squares += weight * value * value
    return count, total, squares


def surround(encoded: Floats, weights: Floats) -> tuple[Floats, float, float]:
    """The blurred invariant of a small sRGB picture, with the mean and deviation of its trusted part."""
    weighted, trust = np.empty((2, *encoded.shape[:2]), np.float32)
    count, total, squares = _weigh(encoded.reshape(-1), weights, weighted.reshape(-1), trust.reshape(-1))
    mean = total / count
    field = cv2.GaussianBlur(weighted, (3, 3), 0) / cv2.GaussianBlur(trust, (3, 3), 0)
    return field, mean, math.sqrt(max(squares / count - mean * mean, 0))


def color_noise(encoded_rows: Floats, weights: Floats) -> float:
    """The deviation of the invariant's noise times (darkest channel + 0.055), from whole sRGB rows.

    Most pixels show the same surface as the next but one, so the median difference is noise.
    """
    darkest, brightest = -peak(-encoded_rows[:, 2:]), peak(encoded_rows[:, 2:])
    values = np.log2(encoded_rows + np.float32(SRGB_OFFSET)) @ weights
    steps = np.abs(values[:, 2:] - values[:, :-2]) * (darkest + SRGB_OFFSET)
    steps = steps[(brightest > 0) & (brightest < TRUST_FADES)]
    return float(np.median(steps)) / (0.6745 * math.sqrt(2)) if steps.size else 0.0
