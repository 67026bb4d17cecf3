"""From small maps of shadow to mattes, which the backends enlarge along a frame's own edges."""

import cv2
import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.render.corrections import NoChange, Relight
from realtime.support.arrays import Floats, Plane

MASK_ODDS = 0.7  # added for the mask, which would rather mark too much than miss a small shadow
MASK_RAMP = 2.0  # log odds from black to white
TEXTURE = 0.06  # relative contrast below which detail is kept as texture, not taken for an edge
FAINTEST = 0.004  # a loss that is about one 8-bit level


def mean_level(encoded: Floats) -> Floats:
    return cv2.transform(encoded, np.full((1, 3), 1 / 3, np.float32))


def soft_mask(odds: Plane) -> Floats:
    """The mask as it is shown."""
    return (0.5 + (odds + MASK_ODDS) / MASK_RAMP).clip(0, 1)


def along_edges(cover: Plane, level: Plane) -> Floats:
    """The cover as an offset and a slope against `level`, so that it can be enlarged along edges.

    The slope is a guided filter's. The offset keeps the cover exact at this size.
    """
    mean, square, product, covered = (
        cv2.blur(each, (3, 3)) for each in (level, level**2, level * cover, cover)
    )
    variance = square - mean**2 + (TEXTURE * (mean + SRGB_OFFSET)) ** 2
    slope = np.minimum((product - mean * covered) / variance, 0)
    slope[slope > -1e-3] = 0  # rounding error, which would keep a lit pixel from being exactly uncovered
    return np.stack([cover - slope * level, slope])


def relight(lost: Floats, level: Plane) -> Relight | NoChange:
    """Split the share of each channel that is lost into the full loss nearby, and how much of it applies."""
    share = mean_level(lost)
    share *= share > FAINTEST
    if not share.any():
        return NoChange()
    full = np.maximum(cv2.blur(cv2.dilate(share, np.ones((5, 5), np.uint8)), (3, 3)), FAINTEST)
    # Past a shadow's outline there is no colour to read, so it is borrowed from within.
    colors = cv2.scaleAdd(cv2.blur(lost, (5, 5)), 0.3, lost) + np.float32(1e-4)
    scale = full / mean_level(colors)
    loss = np.minimum(cv2.multiply(colors, cv2.merge([scale] * 3)), np.float32(0.9))
    return Relight(along_edges(share / full, level), loss)
