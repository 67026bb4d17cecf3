"""The invariant angle from the pixels on either side of likely shadow edges.

Entropy over a whole picture mostly measures its surfaces, which is why it often fails on photos.
Here the information potential (Lu 2006, eq. 4.24) is summed only over pairs that can show the light:
close together, far apart in brightness, and bluer on the dark side. The kernel has heavy tails, because
many such pairs are two different surfaces.
"""

import numpy as np

from realtime.color.chromaticity import LOG_BASIS
from realtime.color.clipping import CLIPPED_FOR_RATIOS
from realtime.compiled.arithmetic import f32
from realtime.compiled.jit import inline, kernel
from realtime.methods.invariant.entropy import DARKEST, lowest_angle
from realtime.methods.invariant.projection import (
    DEFAULT_ANGLE,
    Sharpening,
    invariant_axis,
    light_axis,
    sharpened,
)
from realtime.support.arrays import Floats, LinearImage

EVIDENCE_SIZE = 96  # the longer side of the pictures that the constants below suit
PLAUSIBLE_ANGLES = np.arange(DEFAULT_ANGLE - 20, DEFAULT_ANGLE + 21)

_GAP = 3  # pixels between the two of a pair: enough to span a penumbra
_LEAST_STEP, _FULL_STEP = 0.5, 1.5  # in log brightness; larger steps are likelier to be shadows
_LEAST_WARMING, _MOST_WARMING = 0.08, 0.8  # colour shift along the light's axis, per unit of that step
_TOLERANCE = 0.05  # the mismatch in the invariant at which a pair's vote halves
_ENOUGH = 0.03  # potential per pixel; most photos with a shadow pass it, and most without do not
_PRIOR_WIDTH = 25.0  # degrees

_AXES = np.ascontiguousarray(np.array([invariant_axis(angle) for angle in PLAUSIBLE_ANGLES]).T)
_WARMER = light_axis(DEFAULT_ANGLE)
_TO_COLOR_AND_BRIGHTNESS = np.column_stack([LOG_BASIS, np.full(3, 1 / 3, np.float32)])


@inline
def _is_usable(image: LinearImage, y: int, x: int) -> bool:
    red, green, blue = image[y, x, 0], image[y, x, 1], image[y, x, 2]
    return min(red, green, blue) > DARKEST and max(red, green, blue) < CLIPPED_FOR_RATIOS


@inline
def _vote(across: float, up: float, step: float, votes: Floats) -> None:
    warming = (across * _WARMER[0] + up * _WARMER[1]) / step
    if _LEAST_WARMING < warming < _MOST_WARMING:
        weight = f32(min(abs(step), _FULL_STEP) ** 2)
        for i in range(votes.size):
            mismatch = (across * _AXES[0, i] + up * _AXES[1, i]) * f32(1 / _TOLERANCE)
            votes[i] += weight / (f32(1) + mismatch * mismatch)


@kernel
def _gather(image: LinearImage, logs: Floats, votes: Floats) -> None:
    height, width = image.shape[:2]
    for down, right in ((_GAP, 0), (0, _GAP)):
        for y in range(height - down):
            for x in range(width - right):
                v, u = y + down, x + right
                step = logs[v, u, 2] - logs[y, x, 2]
                if abs(step) > _LEAST_STEP and _is_usable(image, y, x) and _is_usable(image, v, u):
                    _vote(logs[v, u, 0] - logs[y, x, 0], logs[v, u, 1] - logs[y, x, 1], step, votes)


def edge_potential(image: LinearImage, sharpening: Sharpening = None) -> Floats:
    """How well each of `PLAUSIBLE_ANGLES` hides this picture's shadow edges. Pictures' potentials add."""
    logs = np.log(sharpened(image, sharpening) + np.float32(0.001)).reshape(-1, 3) @ _TO_COLOR_AND_BRIGHTNESS
    votes = np.zeros(len(PLAUSIBLE_ANGLES), np.float32)
    _gather(image, logs.reshape(image.shape), votes)
    return votes / len(logs)


def shows_shadow(potential: Floats) -> bool:
    """Whether there are enough edges, and they agree on a plausible angle."""
    return bool(potential.max() > _ENOUGH and 0 < potential.argmax() < len(potential) - 1)


def likeliest_angle(potential: Floats) -> float:
    """The angle that the edges favour, drawn toward the usual one when they disagree."""
    surprise = 0.5 * ((PLAUSIBLE_ANGLES - DEFAULT_ANGLE) / _PRIOR_WIDTH) ** 2
    return lowest_angle(surprise - np.log(np.maximum(potential, 1e-9)), PLAUSIBLE_ANGLES)
