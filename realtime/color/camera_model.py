"""A generic camera, to undo and redo around a change of light.

A camera balances its sensor's values, mixes them by a matrix, and bends the result by a tone curve. So a cast
is a gain only in the sensor's space. One number, the `shoulder`, stands for the whole camera: how hard its
curve compresses highlights. The matrix grows with it. At 0 there is none, and a gain acts on sRGB's light.
"""

from functools import lru_cache
from typing import TypeVar

import numpy as np

from realtime.color.transfer import linear_to_srgb, srgb_to_linear
from realtime.support.arrays import Floats

TOE = 0.11  # the curve is a square root with a straight foot, which is close to sRGB's and far cheaper
MATRIX = np.array([[1.7, -0.6, -0.1], [-0.2, 1.55, -0.35], [0.0, -0.55, 1.55]])  # typical of measured sensors
MOST_MIXING, HALF_MIXING_SHOULDER = 1.2, 0.7
USUAL_SHOULDER = 1.0  # for when it is not estimated
MID_GREY = 0.2  # a light is the colour of a grey surface that shows at this mean linear level
Levels = TypeVar("Levels", float, Floats)


def undo_curve(value: Levels, shoulder: float) -> Levels:
    """Stored values in 0..1 as light in 0..1."""
    toned = value * (value + TOE) / (1 + TOE)
    return toned / (1 + shoulder * (1 - toned))


def redo_curve(light: Levels, shoulder: float) -> Levels:
    toned = light * (1 + shoulder) / (1 + shoulder * light)
    return (toned * (1 + TOE) + TOE * TOE / 4) ** 0.5 - TOE / 2


@lru_cache(maxsize=4)
def matrices(shoulder: float) -> tuple[Floats, Floats]:
    """From light to the sensor's space, and back. Their rows sum to 1, so grey stays grey."""
    mixing = MOST_MIXING * shoulder / (shoulder + HALF_MIXING_SHOULDER)
    matrix = np.eye(3) + mixing * (MATRIX - np.eye(3))
    return np.linalg.inv(matrix).astype(np.float32), matrix.astype(np.float32)


def sensed(shown: Floats, shoulder: float) -> Floats:
    """The sensor's values behind colours (..., 3) of a picture, given as linear sRGB."""
    return undo_curve(linear_to_srgb(np.clip(shown, 1e-5, 1)), shoulder) @ matrices(shoulder)[0].T


def at_mid_grey(color: Floats, shoulder: float) -> Floats:
    """The light that a grey surface of this linear colour stands for: a bright one shows less of its cast."""
    raw = sensed(color, shoulder)
    for _ in range(8):
        color = srgb_to_linear(redo_curve(np.clip(raw @ matrices(shoulder)[1].T, 0, 1), shoulder))
        raw = raw * MID_GREY / color.mean()
    return color / color.sum()
