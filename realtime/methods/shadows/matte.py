"""From small maps of shadow to mattes, which the backends enlarge along a frame's own edges."""

import cv2
import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import f32, smaller
from realtime.compiled.jit import kernel
from realtime.render.corrections import NoChange, Relight
from realtime.support.arrays import Floats, Plane

MASK_ODDS = 1.2  # added for the mask, which would rather mark too much than miss a small shadow
MASK_RAMP = 2.0  # log odds from black to white
TEXTURE = 0.06  # relative contrast below which detail is kept as texture, not taken for an edge
FAINTEST = 0.004  # a loss that is about one 8-bit level
DEEPEST = 0.9


def mean_level(encoded: Floats) -> Floats:
    return cv2.transform(encoded, np.full((1, 3), 1 / 3, np.float32))


def soft_mask(odds: Plane) -> Floats:
    """The mask as it is shown."""
    return (0.5 + (odds + MASK_ODDS) / MASK_RAMP).clip(0, 1)


@kernel
def _fit_lines(cover: Plane, level: Plane, means: Floats) -> Floats:
    """`means` holds local means of the level, its square, its product with the cover, and the cover."""
    out = np.empty((2, *cover.shape), np.float32)
    for y in range(cover.shape[0]):
        for x in range(cover.shape[1]):
            mean, square, product, covered = means[0, y, x], means[1, y, x], means[2, y, x], means[3, y, x]
            texture = f32(TEXTURE) * (mean + f32(SRGB_OFFSET))
            slope = (product - mean * covered) / (square - mean * mean + texture * texture)
            # A slope of rounding error would keep a lit pixel from being exactly uncovered.
            slope = slope if slope < f32(-1e-3) else f32(0)
            out[0, y, x], out[1, y, x] = cover[y, x] - slope * level[y, x], slope
    return out


def along_edges(cover: Plane, level: Plane) -> Floats:
    """The cover as an offset and a slope against `level`, so that it can be enlarged along edges.

    The slope is a guided filter's. The offset keeps the cover exact at this size.
    """
    means = np.empty((4, *cover.shape), np.float32)
    for values, mean in zip((level, level * level, level * cover, cover), means, strict=True):
        cv2.blur(values, (3, 3), mean)
    return _fit_lines(cover, level, means)


@kernel
def _full_loss(lost: Floats, nearby: Floats, full: Plane) -> Floats:
    """Past a shadow's outline there is no colour to read, so it is borrowed from `nearby`."""
    out = np.empty(lost.shape, np.float32)
    for y in range(lost.shape[0]):
        for x in range(lost.shape[1]):
            red = lost[y, x, 0] + f32(0.3) * nearby[y, x, 0] + f32(1e-4)
            green = lost[y, x, 1] + f32(0.3) * nearby[y, x, 1] + f32(1e-4)
            blue = lost[y, x, 2] + f32(0.3) * nearby[y, x, 2] + f32(1e-4)
            scale = f32(3) * full[y, x] / (red + green + blue)
            out[y, x, 0] = smaller(red * scale, f32(DEEPEST))
            out[y, x, 1] = smaller(green * scale, f32(DEEPEST))
            out[y, x, 2] = smaller(blue * scale, f32(DEEPEST))
    return out


def relight(lost: Floats, level: Plane) -> Relight | NoChange:
    """Split the share of each channel that is lost into the full loss nearby, and how much of it applies."""
    share = cv2.threshold(mean_level(lost), FAINTEST, 0, cv2.THRESH_TOZERO)[1]
    if not share.any():
        return NoChange()
    full = np.maximum(cv2.blur(cv2.dilate(share, np.ones((5, 5), np.uint8)), (3, 3)), FAINTEST)
    return Relight(along_edges(share / full, level), _full_loss(lost, cv2.blur(lost, (5, 5)), full))
