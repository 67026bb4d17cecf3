"""Scenes whose colour is the point of the picture, and must be left: sunsets, nights and stages."""

import cv2
import numpy as np

from fitting.light.staging import grid, smooth_noise
from realtime.color.transfer import LUMINANCE

# In linear sRGB.
GLOWS = np.float32(
    [[1, 0.25, 0.03], [1, 0.45, 0.1], [1, 0.35, 0.3], [1, 0.6, 0.35], [0.9, 0.3, 0.45], [1, 0.1, 0.02]]
)
DUSKS = np.float32(
    [[0.15, 0.3, 1], [0.45, 0.35, 1], [0.6, 0.6, 1], [1, 0.55, 0.7], [0.1, 0.5, 1], [0.9, 0.7, 0.7]]
)
GELS = np.float32(
    [
        [1, 0.03, 0.5],
        [0.03, 0.1, 1],
        [0.02, 0.6, 1],
        [1, 0.03, 0.03],
        [1, 0.25, 0.01],
        [0.4, 0.05, 1],
        [0.05, 1, 0.5],
    ]
)


def one_of(rng: np.random.Generator, colors: np.ndarray) -> np.ndarray:
    return np.float32((rng.choice(colors) * np.exp(rng.normal(0, 0.12, 3))) ** rng.uniform(0.6, 1.25))


def _clouds(rng: np.random.Generator, side: int) -> np.ndarray:
    layers = (smooth_noise(rng, 2 * side, cells) / cells**0.6 for cells in (5, 11, 27, 61))
    return cv2.resize(2 * sum(layers)[:, : int(side * rng.uniform(0.4, 2))], (side, side))[..., None]


def _with_lamps(rng: np.random.Generator, light: np.ndarray, count: int, colors: np.ndarray) -> np.ndarray:
    y, x = grid(len(light))
    for _ in range(count):
        (across, down), radius = rng.uniform(-0.5, 0.5, 2).tolist(), 0.03 * rng.random() ** 2 + 0.003
        glow = (1 + ((x - across) ** 2 + (y - down) ** 2) / radius**2) ** -1.3
        light = light + glow[..., None] * (one_of(rng, colors) + 0.1) * rng.uniform(0.5, 5)
    return light


def _sunset(rng: np.random.Generator, photo: np.ndarray) -> np.ndarray:
    side, horizon = len(photo), rng.uniform(-0.1, 0.6)
    y, clouds = grid(side)[0][..., None], _clouds(rng, len(photo))
    high = (abs(y - horizon) / rng.uniform(0.2, 0.9) + rng.uniform(0, 0.6) * clouds).clip(0, 1)
    low, dusk = one_of(rng, GLOWS) * rng.uniform(0.25, 1), one_of(rng, DUSKS) * rng.uniform(0.06, 0.6)
    sky = (low + high * (dusk - low)) * np.exp(rng.uniform(0, 0.7) * clouds)
    sky = _with_lamps(rng, sky, int(rng.random() < 0.4), GLOWS)
    skyline = horizon + rng.uniform(0, 0.12) * smooth_noise(rng, side, int(rng.integers(4, 40)))[:1, :, None]
    ground = photo * (low + dusk) ** rng.uniform(0.3, 1) * rng.uniform(0.1, 0.8) ** 2
    ground = ground + (rng.random() < 0.35) * rng.uniform(0.2, 0.7) * sky * (0.3 + photo[..., 1:2])  # water
    return np.where(y > skyline, ground, sky) * rng.uniform(0.3, 1.1)


def _night(rng: np.random.Generator, photo: np.ndarray, colors: np.ndarray, lamps: int) -> np.ndarray:
    grey = (photo @ LUMINANCE)[..., None] + 1e-4
    pools = [
        np.exp(rng.uniform(0.5, 1.8) * smooth_noise(rng, len(photo), 4))[..., None] for _ in range(lamps)
    ]
    lit = (
        sum(pool * one_of(rng, colors) for pool in pools)
        * grey ** rng.uniform(1, 1.7)
        * (photo / grey) ** 0.6
    )
    lit = lit * np.float32(rng.uniform(0.1, 1) / (np.percentile(lit[::4, ::4].max(-1), 97) + 1e-9))
    return _with_lamps(rng, lit, int(rng.integers(8)), np.vstack([colors, GLOWS]))


def mood(rng: np.random.Generator, photo: np.ndarray) -> np.ndarray:
    """A linear picture made of another."""
    if (draw := rng.random()) < 0.45:
        return np.float32(_sunset(rng, photo))
    if draw < 0.8:
        return np.float32(_night(rng, photo, GELS, int(rng.integers(1, 4))))
    return np.float32(
        0.6 * _night(rng, photo, np.float32([[0.08, 0.3, 1], [0.15, 0.5, 1], [1, 0.35, 0.04]]), 1)
    )
