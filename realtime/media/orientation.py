"""Turns and mirrors pictures as their metadata asks. Orientations are numbered as in EXIF."""

import numpy as np

from realtime.support.arrays import Pixels

# The signs of a video's display matrix (a, b, c, d), which shows pixel (x, y) at (ax + cy, bx + dy).
_BY_MATRIX = {
    (1, 0, 0, 1): 1,
    (-1, 0, 0, 1): 2,
    (-1, 0, 0, -1): 3,
    (1, 0, 0, -1): 4,
    (0, 1, 1, 0): 5,
    (0, 1, -1, 0): 6,
    (0, -1, -1, 0): 7,
    (0, -1, 1, 0): 8,
}
# OpenCV's code for the flip that follows any transposition.
_FLIPS = {2: 1, 3: -1, 4: 0, 6: 1, 7: -1, 8: 0}


def from_display_matrix(matrix: bytes) -> int:
    """The orientation nearest to FFmpeg's 3x3 display matrix."""
    values = np.frombuffer(matrix, np.int32, 5)
    a, b, _, c, d = np.sign(values).tolist()
    return _BY_MATRIX.get((a, 0, 0, d) if abs(values[0]) >= abs(values[1]) else (0, b, c, 0), 1)


def swaps_sides(orientation: int) -> bool:
    return orientation in (5, 6, 7, 8)


def upright(pixels: Pixels, orientation: int) -> Pixels:
    """A contiguous array, the right way up. An unknown orientation changes nothing."""
    if orientation not in range(2, 9):
        return np.ascontiguousarray(pixels)
    import cv2

    if pixels.ndim == 3 and pixels.shape[2] not in (3, 4):  # which OpenCV would reshape or refuse
        return np.dstack([upright(plane, orientation) for plane in np.moveaxis(pixels, 2, 0)])
    if not swaps_sides(orientation):
        return cv2.flip(pixels, _FLIPS[orientation])
    turned = cv2.transpose(pixels)
    return cv2.flip(turned, _FLIPS[orientation], dst=turned) if orientation in _FLIPS else turned
