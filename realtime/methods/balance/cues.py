"""What each small patch of a picture says about the light: the input of the voting estimator.

Colours are log chromaticities on two axes: warmth runs along the black-body line, and tint across it.
"""

import numpy as np

from realtime.color.chromaticity import LOG_BASIS, normalized
from realtime.color.clipping import CLIPPED
from realtime.compiled.arithmetic import f32, larger, log2
from realtime.compiled.jit import inline, kernel
from realtime.support.arrays import Floats, LinearImage

SAMPLES = 64  # pixels read along each side, whatever the frame's shape
SIDE = SAMPLES // 2  # a patch is 2x2 of them
PATCHES = SIDE * SIDE

# Rows of the cue array.
USABLE, COLOR, EDGE_COLOR, BRIGHTNESS, PEAK, CONTRAST, COLOR_SPREAD, HIGHLIGHT, CLIPPED_SHARE = (
    0,
    1,
    3,
    5,
    6,
    7,
    8,
    9,
    10,
)
CUES = 11

_WARM = np.radians(-35.0)
AXES = (LOG_BASIS @ [[np.cos(_WARM), -np.sin(_WARM)], [np.sin(_WARM), np.cos(_WARM)]]).astype(np.float32)
_AXES_LOG2 = AXES * np.float32(np.log(2))


def to_axes(rgb: Floats) -> Floats:
    """Linear colours (..., 3) as warmth and tint (..., 2). One degree of colour is about 0.03."""
    return np.log(np.maximum(rgb, 1e-6)) @ AXES


def from_axes(points: Floats) -> Floats:
    return normalized(np.exp(points @ AXES.T))


@inline
def _chromaticity(red: float, green: float, blue: float, lift: float) -> tuple[float, float]:
    """`lift` keeps an empty channel from reading as infinitely saturated."""
    r, g, b = log2(red + lift), log2(green + lift), log2(blue + lift)
    return (
        r * _AXES_LOG2[0, 0] + g * _AXES_LOG2[1, 0] + b * _AXES_LOG2[2, 0],
        r * _AXES_LOG2[0, 1] + g * _AXES_LOG2[1, 1] + b * _AXES_LOG2[2, 1],
    )


@inline
def _by_patch(samples: LinearImage) -> Floats:
    """Corner x channel x patch, so that the loops below run along memory."""
    corners = np.empty((4, 3, PATCHES), np.float32)
    for y in range(SAMPLES):
        for x in range(SAMPLES):
            for channel in range(3):
                corners[2 * (y & 1) + (x & 1), channel, (y >> 1) * SIDE + (x >> 1)] = samples[y, x, channel]
    return corners


@inline
def _colors(corners: Floats, noise_floor: float, cues: Floats) -> None:
    """Each patch's mean colour and the colour of its variation, from its sound pixels alone."""
    sound = np.empty((4, PATCHES), np.float32)
    count = np.zeros(PATCHES, np.float32)
    mean, edge = np.zeros((3, PATCHES), np.float32), np.zeros((3, PATCHES), np.float32)
    for corner in range(4):
        for i in range(PATCHES):
            top = larger(corners[corner, 0, i], larger(corners[corner, 1, i], corners[corner, 2, i]))
            sound[corner, i] = f32((top > noise_floor) & (top < f32(CLIPPED)))
            count[i] += sound[corner, i]
            cues[CLIPPED_SHARE, i] += f32(0.25) * f32(top >= f32(CLIPPED))
    for channel in range(3):
        for corner in range(4):
            for i in range(PATCHES):
                mean[channel, i] += sound[corner, i] * corners[corner, channel, i] / larger(count[i], f32(1))
        for corner in range(4):
            for i in range(PATCHES):
                edge[channel, i] += sound[corner, i] * abs(corners[corner, channel, i] - mean[channel, i])
    for i in range(PATCHES):
        cues[USABLE, i] *= f32(count[i] > 0)
        cues[PEAK, i] = mean[0, i] + mean[1, i] + mean[2, i] + f32(1e-9)
    for i in range(PATCHES):
        lift = f32(0.002) * cues[PEAK, i]
        cues[COLOR, i], cues[COLOR + 1, i] = _chromaticity(mean[0, i], mean[1, i], mean[2, i], lift)
    for channel in range(3):
        for i in range(PATCHES):  # a flat patch has no edge colour, so it falls back on its mean
            edge[channel, i] += f32(0.05) * mean[channel, i]
    for i in range(PATCHES):
        total = edge[0, i] + edge[1, i] + edge[2, i] + f32(1e-9)
        warmth, tint = _chromaticity(edge[0, i], edge[1, i], edge[2, i], f32(0.002) * total)
        cues[EDGE_COLOR, i], cues[EDGE_COLOR + 1, i] = warmth, tint
        cues[CONTRAST, i] = f32(0.6) * log2(total / cues[PEAK, i]) + f32(0.6)


@inline
def _brightness(cues: Floats) -> None:
    """Brightness against the frame's mean and its peak, so that exposure does not matter."""
    total, usable, peak = f32(0), f32(1e-6), f32(1e-9)
    for i in range(PATCHES):
        cues[BRIGHTNESS, i] = f32(0.5) * log2(cues[PEAK, i])
        total += cues[USABLE, i] * cues[BRIGHTNESS, i]
        usable += cues[USABLE, i]
    for i in range(PATCHES):
        peak = larger(cues[USABLE, i] * cues[PEAK, i], peak)
    for i in range(PATCHES):
        cues[BRIGHTNESS, i] = cues[USABLE, i] * (cues[BRIGHTNESS, i] - total / usable)
        cues[PEAK, i] *= cues[USABLE, i] * f32(2) / peak


@inline
def _neighbourhood(cues: Floats, slope: Floats) -> None:
    """How each patch stands out from its neighbours, and the drift of colour within surfaces."""
    weights = np.full(2, 1.0, np.float32)
    for direction, step in enumerate((1, SIDE)):
        for i in range(PATCHES - step):
            both = cues[USABLE, i] * cues[USABLE, i + step] * f32(step > 1 or i % SIDE < SIDE - 1)
            warmth = cues[COLOR, i + step] - cues[COLOR, i]
            tint = cues[COLOR + 1, i + step] - cues[COLOR + 1, i]
            lighter = both * (cues[BRIGHTNESS, i + step] - cues[BRIGHTNESS, i])
            square = warmth * warmth + tint * tint
            for patch, sign in ((i, f32(-0.5)), (i + step, f32(0.5))):
                cues[HIGHLIGHT, patch] += sign * lighter
                cues[COLOR_SPREAD, patch] += both * square
            same_surface = both / (f32(1) + f32(200) * square + f32(4) * lighter * lighter) ** 2
            weights[direction] += same_surface
            slope[0, direction] += same_surface * warmth
            slope[1, direction] += same_surface * tint
    for axis in range(2):
        for direction in range(2):
            slope[axis, direction] *= SIDE / (weights[direction] + f32(10))
    for i in range(PATCHES):
        cues[COLOR_SPREAD, i] = f32(0.3) * log2(cues[COLOR_SPREAD, i] + f32(1e-3)) + f32(1.5)


@kernel
def _measure(samples: LinearImage, noise_floor: float, cues: Floats, slope: Floats) -> None:
    _colors(_by_patch(samples), f32(noise_floor), cues)
    _brightness(cues)
    _neighbourhood(cues, slope)


def measure_cues(samples: LinearImage, *, raw: bool, wanted: Floats | float = 1.0) -> tuple[Floats, Floats]:
    """Cues (CUES x PATCHES) from 64x64 single pixels, and the colour's slope (axis x direction).

    Clipped pixels are left out, and so are those too dark to have a colour: sRGB has a few levels
    of codec noise, while raw data may fill only the bottom of its range. `wanted` is 0 for patches
    to ignore.
    """
    cues, slope = np.zeros((CUES, PATCHES), np.float32), np.zeros((2, 2), np.float32)
    cues[USABLE] = wanted
    _measure(np.ascontiguousarray(samples, np.float32), 1e-4 if raw else 2.5e-3, cues, slope)
    return cues, slope
