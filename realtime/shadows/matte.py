"""How much of a shadow falls on each pixel."""

import cv2
import numpy as np

from realtime.arrays import Floats, resized
from realtime.compiled.arithmetic import clamp, f32, larger, smaller
from realtime.compiled.jit import kernel
from realtime.shadows.evidence import BLACK_LEVEL
from realtime.shadows.sides import SRGB_OFFSET, Sides

MASK_ODDS, DARKNESS_ODDS = 0.7, 0.7
MASK_RAMP = 2.0  # log odds from black to white
FAINT_STEP = 0.03  # across a step this small, brightness says no more than distance does
TEXTURE = 0.06  # relative contrast below which detail is kept as texture, not taken for an edge


def mean_level(encoded: Floats) -> Floats:
    return cv2.transform(encoded, np.full((1, 3), 1 / 3, np.float32))


def soft_mask(odds: Floats, level: Floats) -> Floats:
    """The mask as it is shown. Unlike relighting, it gives the benefit of the doubt to dark pixels."""
    darkness = np.log((level.mean() + BLACK_LEVEL) / (level + BLACK_LEVEL))
    return (0.5 + (odds + MASK_ODDS + DARKNESS_ODDS * darkness) / MASK_RAMP).clip(0, 1)


@kernel
def _cover(
    level: Floats,
    blurred: Floats,
    chance: Floats,
    distance: Floats,
    reach: Floats,
    shaded: Floats,
    lit: Floats,
) -> Floats:
    cover = np.empty(level.shape, np.float32)
    for y in range(level.shape[0]):
        for x in range(level.shape[1]):
            depth, end = distance[y, x], reach[y, x]
            value = level[y, x] + clamp(f32(0.5) * end - f32(1.5)) * (blurred[y, x] - level[y, x])
            step = larger(lit[y, x] - shaded[y, x], f32(0))
            by_distance = clamp(f32(0.5) + f32(0.5) * depth / end)
            share = step * (lit[y, x] - value - f32(SRGB_OFFSET)) + f32(FAINT_STEP**2) * by_distance
            share /= step * step + f32(FAINT_STEP**2)
            least = clamp((depth - end) * f32(1 / 1.5) + f32(1)) * clamp(f32(4) * chance[y, x] - f32(1.6))
            most = clamp((depth + end) * f32(1 / 1.5) + f32(0.7))
            cover[y, x] = smaller(larger(share, least), most)
    return cover


def penumbra_cover(level: Floats, chance: Floats, sides: Sides) -> Floats:
    """1 deep in shadow and 0 well outside. In between, where the pixel's level lies between the two sides.

    A wide penumbra is read from a blurred copy, so that the texture in it survives.
    """
    shaded, lit = (resized(mean_level(each), level.shape) for each in (sides.shaded, sides.lit))
    return _cover(
        level, cv2.GaussianBlur(level, (7, 7), 1.3), chance, sides.distance, sides.reach, shaded, lit
    )


def along_edges(cover: Floats, level: Floats) -> Floats:
    """The cover as an offset and a slope against `level`, so that it can be enlarged along edges.

    The slope is a guided filter's (He, Sun and Tang 2010). The offset keeps the cover exact at this size.
    """
    mean, square, product, covered = (
        cv2.blur(each, (3, 3)) for each in (level, level**2, level * cover, cover)
    )
    variance = square - mean**2 + (TEXTURE * (mean + SRGB_OFFSET)) ** 2
    slope = np.minimum((product - mean * covered) / variance, 0)
    slope[slope > -1e-3] = 0  # rounding error, which would keep a lit pixel from being exactly uncovered
    return np.stack([cover - slope * level, slope])
