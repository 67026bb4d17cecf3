"""Which shadows are sure enough to be lifted."""

import cv2
import numpy as np

from realtime.methods.filters import ramp
from realtime.methods.scene.network import Maps
from realtime.methods.shadows.tuning import TUNING
from realtime.support.arrays import Floats, Plane, resized


def lifted_share(chance: Plane, heads: Plane | None = None) -> Floats:
    """The chance of shadow, scaled by how sure each connected region is as a whole.

    What lies on `heads` does not make a region large: they fill the picture, and their shadows are soft.
    """
    is_inside = chance > TUNING.faintest
    count, labels = cv2.connectedComponents(is_inside.view(np.uint8))
    inside, members = chance[is_inside], labels[is_inside]
    mass, square, area = (
        np.bincount(members, each, count)
        for each in (inside, inside**2, None if heads is None else 1 - heads[is_inside])
    )
    size = np.minimum(area / (TUNING.large * chance.size), 1)
    doubtful, sure = (
        small + size * (large - small)
        for small, large in zip(TUNING.small_region, TUNING.large_region, strict=True)
    )
    sureness = ramp(square / (mass + TUNING.speck), doubtful, sure)
    return np.float32(sureness).take(labels) * ramp(chance, TUNING.faintest, 1 - TUNING.faintest)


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
