"""The measurements that the shadow network weighs."""

import math

import cv2
import numpy as np

from realtime.support.arrays import Floats

CELLS = 8500  # in the grid that the network sees, whatever the frame's size
GRID_STEP = 16  # it halves the grid four times
MOST_STEPS = 16
BLACK_LEVEL = 0.04  # added before a logarithm, which would otherwise magnify noise in the dark

# Rows: brightness, the shift from sunlight toward skylight, and the colour that this shift leaves alone.
_AXES = np.array([[1 / 3, 1 / 3, 1 / 3], [-2.5, 0.0, 2.5], [-2.0, 4.0, -2.0]], np.float32)


def evidence_shape(shape: tuple[int, ...]) -> tuple[int, int]:
    """The size of picture to measure, near the frame's aspect: two pixels to a cell each way."""
    aspect = math.sqrt(shape[0] / shape[1])
    steps = math.sqrt(CELLS) / GRID_STEP
    down, across = (min(max(round(steps * each), 2), MOST_STEPS) for each in (aspect, 1 / aspect))
    return 2 * GRID_STEP * down, 2 * GRID_STEP * across


def _halved(values: Floats) -> Floats:
    return cv2.resize(values, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)


def measure(encoded: Floats) -> tuple[Floats, Floats]:
    """Eight planes of evidence at half the size of an sRGB picture, and the brightness detail they lack.

    All but the last plane are logarithmic, so a surface has the same texture in sun and in shade.
    """
    brightness, skylight, invariant = cv2.split(
        cv2.transform(np.log(encoded + np.float32(BLACK_LEVEL)), _AXES)
    )
    coarse, skylight, invariant = _halved(brightness), _halved(skylight), _halved(invariant)
    detail = brightness - cv2.resize(coarse, brightness.shape[::-1])
    planes = [
        2 * (coarse - coarse.mean()),
        3 * (coarse - cv2.blur(coarse, (15, 15))),
        2 * (skylight - skylight.mean()),
        2 * (invariant - invariant.mean()),
        skylight,
        invariant,
        0.7 * np.log(_halved(np.abs(detail)) + np.float32(0.006)) + 2.5,
        4 * np.exp(coarse) - 2,
    ]
    return np.stack(planes), detail
