"""The part of a ContrastNormalisation that works on cells, which both backends share."""

import cv2
import numpy as np

from realtime.compiled.arithmetic import f32, larger
from realtime.compiled.jit import kernel
from realtime.render.corrections import ContrastNormalisation
from realtime.support.arrays import Floats, resized

CELL = 4  # pixels along a cell's side
# The weight of each. The first has cells of twice that side, and each twice the last; a finer one would move
# corners by a fifth of a pixel, according to where they fall in their cells.
SCALES = 0.4, 0.15, 0.15
FAINTEST = 0.035  # a deviation of tone that is shown at half its due, so that flat things stay flat
NOISE_GATE = 3.0  # likewise, in deviations of the noise


def cell_shape(shape: tuple[int, int]) -> tuple[int, int]:
    return -(-shape[0] // CELL), -(-shape[1] // CELL)


@kernel
def _add_scale(
    moments: Floats, weight: float, noise: float, faintest: float, gate: float, lines: Floats
) -> None:
    """Both arrays hold a pair for each cell. `noise` is that of a black pixel's tone."""
    for cell in range(moments.size // 2):
        mean = moments[2 * cell]
        variance = larger(moments[2 * cell + 1] - mean * mean, f32(0))
        own_noise = noise * (f32(1) - mean) * (f32(1) - mean)
        floor, gated = own_noise + faintest, gate * own_noise
        slope = weight * variance / ((variance + gated * gated) * np.sqrt(variance + floor * floor))
        lines[2 * cell] += slope
        lines[2 * cell + 1] -= slope * mean


def contrast_lines(moments: Floats, correction: ContrastNormalisation) -> Floats:
    """From the mean tone and the mean square of each cell, the slope and the offset. Both are h x w x 2."""
    pyramid = [_halved(moments)]
    for _ in SCALES[1:]:
        pyramid.append(_halved(pyramid[-1]))
    lines = np.zeros_like(pyramid[-1])
    for level, weight in zip(pyramid[::-1], SCALES[::-1], strict=True):
        lines, level = resized(lines, level.shape), cv2.GaussianBlur(level, (5, 5), 0)
        noise = f32(correction.noise / correction.knee)
        _add_scale(level.ravel(), f32(weight), noise, f32(FAINTEST), f32(NOISE_GATE), lines.ravel())
    if correction.gain.size > 1:
        lines *= cv2.merge([resized(correction.gain, lines.shape)] * 2)
    return lines if correction.gain.size > 1 or correction.gain == 1 else lines * correction.gain


def _halved(level: Floats) -> Floats:
    """With its centres where `resized` expects them, unlike `cv2.pyrDown`."""
    return resized(cv2.GaussianBlur(level, (3, 3), 0), (-(-level.shape[0] // 2), -(-level.shape[1] // 2)))
