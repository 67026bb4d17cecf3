"""Which shadows are sure enough to be lifted."""

import cv2
import numpy as np

from realtime.compiled.arithmetic import clamp, f32
from realtime.compiled.jit import kernel
from realtime.compiled.rows import unsigned
from realtime.methods.filters import ramp
from realtime.methods.scene.network import Maps
from realtime.methods.shadows.tuning import TUNING
from realtime.support.arrays import Floats, Plane, resized

_FAINTEST = TUNING.faintest


@kernel
def _tally(labels: Plane, chance: Plane, heads: Plane, sums: Floats) -> None:
    """Each region's chance, its squares, and its area beside the `heads`, which may be empty."""
    for i in range(len(labels)):
        label = labels[i]
        if label:
            sums[0, label] += chance[i]
            sums[1, label] += chance[i] * chance[i]
            sums[2, label] += 1.0 - heads[i] if len(heads) else 1.0


@kernel
def _scale(labels: Plane, chance: Plane, sureness: Floats, out: Plane) -> None:
    for i in range(unsigned(len(labels))):
        out[i] = sureness[unsigned(labels[i])] * clamp(
            (chance[i] - f32(_FAINTEST)) * f32(1 / (1 - 2 * _FAINTEST))
        )


def lifted_share(chance: Plane, heads: Plane | None = None) -> Floats:
    """The chance of shadow, scaled by how sure each connected region is as a whole.

    What lies on `heads` does not make a region large: they fill the picture, and their shadows are soft.
    """
    count, labels = cv2.connectedComponents((chance > _FAINTEST).view(np.uint8))
    regions, out = (labels.ravel(), chance.ravel()), np.empty(chance.shape, np.float32)
    mass, square, area = sums = np.zeros((3, count))
    _tally(*regions, np.zeros(0, np.float32) if heads is None else heads.ravel(), sums)
    size = np.minimum(area / (TUNING.large * chance.size), 1)
    doubtful, sure = (
        small + size * (large - small)
        for small, large in zip(TUNING.small_region, TUNING.large_region, strict=True)
    )
    _scale(*regions, ramp(square / (mass + TUNING.speck), doubtful, sure).astype(np.float32), out.ravel())
    return out


def near_heads(maps: Maps) -> Plane | None:
    """1 on faces near the camera. It fades over the hair and the neck, or it would draw their outline."""
    area = cv2.mean(cv2.threshold(maps.faces, TUNING.things[0], 0, cv2.THRESH_TOZERO)[1])[0]
    if area <= TUNING.near_face:
        return None
    side = 2 * round(np.sqrt(area * maps.faces.size) / 3) + 1
    heads = ramp(cv2.blur(cv2.blur(maps.faces, (side, side)), (side, side)), TUNING.noise, 1 / 3)
    return heads * np.float32(ramp(area / TUNING.near_face, 1, 2))


def protected(maps: Maps, heads: Plane | None) -> Floats:
    """1 on people and vehicles, at the size of the shadow's map. Their `near_heads` are not protected."""
    things = ramp(maps.things, *TUNING.things)
    return resized(things if heads is None else things * (1 - heads), maps.shadow_odds.shape)
