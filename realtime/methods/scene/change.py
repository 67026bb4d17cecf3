"""How a frame differs from the ground that a fixed camera remembers, as the network takes it."""

import cv2
import numpy as np

from realtime.support.arrays import Floats

BLACK_LEVEL = np.float32(0.04)  # added before a logarithm, which would otherwise magnify noise in the dark
# Rows: brightness, the shift from sunlight toward skylight, and the colour that this shift leaves alone.
AXES = np.array([[1 / 3, 1 / 3, 1 / 3], [-1.5, 0.0, 1.5], [-1.0, 2.0, -1.0]], np.float32)


def change_planes(picture: Floats, ground: Floats, known: Floats) -> Floats:
    """4 x h x w from two sRGB pictures: their log ratio along AXES where the ground is known, and `known`."""
    ratio = cv2.transform(cv2.log((picture + BLACK_LEVEL) / (ground + BLACK_LEVEL)), 2 * AXES)
    return np.stack([*(plane * known for plane in cv2.split(ratio)), known])
