"""From small maps of shadow to mattes, which the backends enlarge along a frame's own edges."""

import cv2
import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.methods.filters import guided_lines, ramp
from realtime.methods.gains import UNSEEN
from realtime.methods.shadows.tuning import TUNING
from realtime.render.corrections import NoChange, Relight
from realtime.support.arrays import Floats, Plane


def mean_level(encoded: Floats) -> Floats:
    return cv2.transform(encoded, np.full((1, 3), 1 / 3, np.float32))


def soft_mask(odds: Plane) -> Floats:
    """The mask as it is shown."""
    return ramp(odds + TUNING.mask_bias, -1, 1)


def along_edges(cover: Plane, level: Plane) -> Floats:
    """The cover as an offset and a slope against `level`, so that it can be enlarged along edges.

    The slope is a guided filter's. The offset keeps the cover exact at this size.
    """
    slope = guided_lines(cover, level, 3, TUNING.texture * (level + np.float32(SRGB_OFFSET)))[1]
    slope *= slope < -UNSEEN  # a slope of rounding error would keep a lit pixel from being exactly uncovered
    return np.stack([cover - slope * level, slope])


def relight(lost: Floats, level: Plane) -> Relight | NoChange:
    """Split the share of each channel that is lost into the full loss nearby, and how much of it applies."""
    share = cv2.threshold(mean_level(lost), UNSEEN, 0, cv2.THRESH_TOZERO)[1]
    if not share.any():
        return NoChange()
    reach = (TUNING.penumbra,) * 2
    full = np.maximum(cv2.blur(cv2.dilate(share, np.ones(reach, np.uint8)), (3, 3)), UNSEEN)
    # Past a shadow's outline there is no colour to read, so it is borrowed from nearby.
    color = cv2.addWeighted(lost, 1, cv2.blur(lost, reach), 1 / 3, 1e-4)
    loss = cv2.multiply(color, cv2.merge([full / mean_level(color)] * 3))
    return Relight(along_edges(share / full, level), np.minimum(loss, np.float32(TUNING.most_lost)))
