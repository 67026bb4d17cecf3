"""How much of a shadow falls on each pixel."""

import cv2
import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import clamp, f32, larger, smaller
from realtime.compiled.jit import inline, kernel
from realtime.methods.shadows.evidence import BLACK_LEVEL
from realtime.methods.shadows.regions import scene_belief
from realtime.methods.shadows.sides import Sides
from realtime.support.arrays import Floats, Plane, resized

MASK_ODDS, DARKNESS_ODDS = 0.7, 2.0  # log odds added to every pixel, and for each unit of log darkness
MASK_RAMP = 2.0  # log odds from black to white
FAIRLY_SURE, SURE = 0.88, 0.99  # chances of shadow
OVERSHOOT = 1.05  # how much brighter than the lit side anything else may end up
FAINT_STEP = 0.03  # across a step this small, brightness says no more than distance does
TEXTURE = 0.06  # relative contrast below which detail is kept as texture, not taken for an edge


def mean_level(encoded: Floats) -> Floats:
    return cv2.transform(encoded, np.full((1, 3), 1 / 3, np.float32))


def soft_mask(odds: Plane, level: Plane) -> Floats:
    """The mask as it is shown. In a scene with shadows, dark pixels get the benefit of the doubt."""
    darkness = np.log(np.maximum((level.mean() + BLACK_LEVEL) / (level + BLACK_LEVEL), 1))
    benefit = scene_belief(odds) * (MASK_ODDS + DARKNESS_ODDS * darkness)
    return (0.5 + (odds + benefit) / MASK_RAMP).clip(0, 1)


@inline
def _share(value: float, shaded: float, lit: float, by_distance: float) -> float:
    """Where a value lies from the lit side (0) to the shaded side (1)."""
    step, faint = larger(lit - shaded, f32(0)), f32(FAINT_STEP**2)
    return (step * (lit - value) + faint * by_distance) / (step * step + faint)


@kernel
def _cover(
    level: Plane,
    blurred: Plane,
    chance: Plane,
    distance: Plane,
    reach: Plane,
    shaded: Floats,
    lit: Floats,
    loss: Floats,
) -> Floats:
    cover = np.empty(level.shape, np.float32)
    for y in range(level.shape[0]):
        for x in range(level.shape[1]):
            inward, end = distance[y, x], reach[y, x]
            interior = clamp((inward - end) / f32(1.5) + f32(1))  # 1 from the penumbra's inner end
            near = clamp((inward + end) / f32(1.5) + f32(0.7))  # 0 past its outer end
            blur = larger(clamp(f32(0.5) * end - f32(1.5)), clamp(f32(0.5) * (inward - end - f32(1))))
            value = level[y, x] + blur * (blurred[y, x] - level[y, x]) + f32(SRGB_OFFSET)
            share = _share(value, shaded[y, x], lit[y, x], clamp(f32(0.5) + f32(0.5) * inward / end))
            share = smaller(larger(share, interior * clamp(f32(4) * chance[y, x] - f32(1.6))), near)
            # Only what is surely in shadow, such as paint, may end up brighter than the lit side.
            sure = interior * clamp((chance[y, x] - f32(FAIRLY_SURE)) / f32(SURE - FAIRLY_SURE))
            ceiling = lit[y, x] * f32(OVERSHOOT)
            ceiling += sure * larger(f32(1 + SRGB_OFFSET) - ceiling, f32(0))
            cover[y, x] = smaller(share, larger(f32(1) - value / ceiling, f32(0)) / (loss[y, x] + f32(1e-6)))
    return cover


def penumbra_cover(level: Plane, chance: Plane, sides: Sides, depth: Floats) -> Floats:
    """1 deep in shadow and 0 well outside. In between, where the pixel's level lies between the two sides.

    A wide penumbra is read from a blurred copy, so that the texture in it survives. No pixel is
    covered so far that lifting it by `depth` would make a halo.
    """
    cells = mean_level(sides.shaded), mean_level(sides.lit), -np.expm1(-mean_level(depth))
    blurred = cv2.GaussianBlur(level, (7, 7), 1.3)
    return _cover(
        level, blurred, chance, sides.distance, sides.reach, *(resized(each, level.shape) for each in cells)
    )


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
