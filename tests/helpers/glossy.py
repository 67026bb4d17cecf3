"""Glossy spheres under one light, by the dichromatic model with Torrance-Sparrow highlights."""

import cv2
import numpy as np

from realtime import Pipeline

# Halogen, tungsten, daylight, a green filter and a blue one.
LIGHTS = np.array(
    [
        [0.371, 0.318, 0.311],
        [0.503, 0.298, 0.199],
        [0.337, 0.341, 0.322],
        [0.298, 0.458, 0.244],
        [0.27, 0.3, 0.43],
    ]
)


def _paint(rng):
    hsv = np.float32([[[rng.uniform(0, 360), rng.uniform(0.65, 0.95), rng.uniform(0.5, 0.9)]]])
    return cv2.cvtColor(hsv, cv2.COLOR_HSV2RGB)[0, 0]


def glossy_sphere(light, *, textured, seed, gloss=1.0, size=240):
    """Linear 8-bit, with a level of noise."""
    rng = np.random.default_rng(seed)
    y, x = np.mgrid[-1.1 : 1.1 : size * 1j, -1.1 : 1.1 : size * 1j]
    normal = np.dstack([x, y, np.sqrt(np.clip(1 - x * x - y * y, 1e-4, None))])
    lamp = np.array([*rng.uniform(-0.6, 0.6, 2), 1.0])
    lamp /= np.linalg.norm(lamp)
    halfway = (lamp + np.array([0, 0, 1])) / np.linalg.norm(lamp + np.array([0, 0, 1]))
    tilt = np.arccos(np.clip(normal @ halfway, -1, 1))
    highlight = gloss * rng.uniform(0.6, 1.2) * np.exp(-0.5 * (tilt / rng.uniform(0.08, 0.16)) ** 2)
    paints = np.array([_paint(rng) for _ in range(6)])
    pattern = cv2.resize(rng.random((6, 20, 20)).transpose(1, 2, 0), (size, size)).argmax(-1)
    surface = paints[pattern] if textured else paints[0]
    image = (np.clip(normal @ lamp, 0, None)[..., None] * surface + highlight[..., None]) * light
    image *= (x * x + y * y < 1)[..., None] * 235 / image.max()
    return np.uint8(np.clip(image + rng.normal(0.5, 1, image.shape), 0, 255))


def mean_error(*, textured, spheres):
    """The `specular` preset's chromaticity error by channel, over that many spheres under each light."""
    errors = []
    for seed, light in enumerate(np.tile(LIGHTS, (spheres, 1))):
        found = Pipeline("specular", encoding="linear").process(
            glossy_sphere(light, textured=textured, seed=seed)
        )
        errors.append(np.abs((1 / 3 if found.illuminant is None else found.illuminant) - light))
    return np.mean(errors, axis=0)
