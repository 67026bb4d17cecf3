"""Which shadows are believed well enough to be lifted."""

import cv2
import numpy as np

from realtime.compiled.arithmetic import clamp, f32
from realtime.compiled.jit import kernel
from realtime.methods.scene.network import Maps
from realtime.support.arrays import Floats, Plane, resized

FAINTEST = 0.15  # the chance at which a region ends
# A region's mean chance of being shadow, if it is small and if it is LARGE: a mistake then shows more.
DOUBTED, BELIEVED, LARGE = (0.5, 0.78), (0.7, 0.86), 0.28
SPECK = 4.0  # pixels of no chance that are counted into each region, which sinks the smallest
SMALL_FACE, LARGE_FACE = 0.015, 0.03  # as shares of the picture
UNLIKELY_THING, LIKELY_THING = 0.3, 0.6


@kernel
def _weigh(labels: Floats, count: int, chance: Plane, heads: Plane) -> Floats:
    totals, masses = np.zeros(count, np.float32), np.full(count, SPECK, np.float32)
    areas = np.zeros(count, np.float32)
    for y in range(labels.shape[0]):
        for x in range(labels.shape[1]):
            if labels[y, x]:
                totals[labels[y, x]] += chance[y, x] ** 2
                masses[labels[y, x]] += chance[y, x]
                areas[labels[y, x]] += 1 - heads[y, x]
    for label in range(count):
        size = clamp(areas[label] / f32(LARGE * chance.size))
        doubted = f32(DOUBTED[0]) + size * f32(DOUBTED[1] - DOUBTED[0])
        believed = f32(BELIEVED[0]) + size * f32(BELIEVED[1] - BELIEVED[0])
        totals[label] = clamp((totals[label] / masses[label] - doubted) / (believed - doubted))
    out = np.empty(chance.shape, np.float32)
    for y in range(labels.shape[0]):
        for x in range(labels.shape[1]):
            out[y, x] = totals[labels[y, x]] * clamp((chance[y, x] - f32(FAINTEST)) / f32(1 - 2 * FAINTEST))
    return out


def believed(chance: Plane, heads: Plane | None = None) -> Floats:
    """The chance of shadow, scaled by the belief in each connected region as a whole.

    What lies on `heads` does not make a region large: they fill the picture, and their shadows are soft.
    """
    count, labels = cv2.connectedComponents((chance > FAINTEST).view(np.uint8))
    return _weigh(labels, count, chance, np.zeros_like(chance) if heads is None else heads)


def near_heads(maps: Maps) -> Plane | None:
    """1 on faces near the camera. It fades over the hair and the neck, or it would draw their outline."""
    area = float((maps.faces * (maps.faces > 0.3)).mean())
    if area <= SMALL_FACE:
        return None
    side = 2 * round(0.3 * np.sqrt(area * maps.faces.size)) + 1
    heads = (3 * cv2.blur(cv2.blur(maps.faces, (side, side)), (side, side)) - 0.1).clip(0, 1)
    return heads * np.float32(min((area - SMALL_FACE) / (LARGE_FACE - SMALL_FACE), 1))


def protected(maps: Maps, heads: Plane | None) -> Floats:
    """1 on people and vehicles, at the size of the shadow's map. Their `near_heads` are not protected."""
    things = ((maps.things - UNLIKELY_THING) / (LIKELY_THING - UNLIKELY_THING)).clip(0, 1)
    return resized(things if heads is None else things * (1 - heads), maps.shadow_odds.shape)
