"""The green or cyan that a webcam leaves, read from the walls.

Tubes and LEDs are greener than its presets allow for, and skin or a warm jumper pushes its balance toward
cyan. Such casts are slight, so the network takes them for paint. But few walls are painted so.
"""

import cv2
import numpy as np

from realtime.color.clipping import SHOULDER_ENDS
from realtime.color.transfer import decode
from realtime.methods.balance.axes import DEGREE, to_axes
from realtime.methods.balance.tuning import TUNING
from realtime.methods.filters import ramp
from realtime.support.arrays import Floats, resized

SIDE = 32  # cells along each side of the picture


def wall_colors(picture: Floats) -> Floats:
    """The warmth and tint of each cell of an sRGB picture, or NaN where it is dark or burnt out."""
    cells = cv2.resize(picture, (SIDE, SIDE), interpolation=cv2.INTER_AREA)
    level = cells.max(-1)
    lighter = level[level >= min(level.mean(), level.max())]  # the mean of equal values may round above them
    is_light = (level > TUNING.wall_level * np.median(lighter)) & (level < SHOULDER_ENDS)
    return np.where(is_light[..., None], to_axes(decode(cells)), np.float32(np.nan))


def cast_on_walls(colors: Floats, removed: Floats) -> Floats:
    """The warmth and tint that are left once a field is `removed`, as far as they are a webcam's."""
    left = (colors - resized(removed, colors.shape)).reshape(-1, 2) / np.float32(DEGREE)
    pale = left[np.hypot(*left.T) < TUNING.pale_wall[1]]
    extent = ramp(len(pale) / len(left), *TUNING.wall_share)
    if not extent:
        return np.zeros(2, np.float32)
    cast = np.median(pale, 0)
    size = float(np.hypot(*cast)) + 1e-6
    share = extent * ramp(-cast[1] / size, *TUNING.greenness) * ramp(size, *TUNING.pale_wall[::-1])
    # A white shirt before a green wall shows that the light is white.
    white = float(np.mean(np.hypot(*pale.T) < TUNING.white))
    return cast * np.float32(DEGREE * share * ramp(white, *TUNING.wall_dissent[::-1]))
