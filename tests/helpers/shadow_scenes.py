"""Paving with a shadow on it, whose truth is known."""

from dataclasses import dataclass

import cv2
import numpy as np

from realtime.color.chromaticity import LOG_BASIS
from realtime.color.transfer import decode
from realtime.methods.invariant.projection import DEFAULT_ANGLE, light_axis
from tests.helpers.daylight import as_srgb

SHADE = np.exp(-1.4 - 0.3 * LOG_BASIS @ light_axis(DEFAULT_ANGLE)).astype(np.float32)  # darker and bluer


@dataclass
class Paving:
    clear: np.ndarray  # linear, without the shadow
    cover: np.ndarray

    @property
    def linear(self):
        return self.clear * (1 - self.cover[..., None] * (1 - SHADE))

    @property
    def image(self):
        return as_srgb(self.linear)

    def error(self, image):
        """Levels from the unshadowed picture, averaged over 5x5 pixels."""
        return np.abs(cv2.blur(image - np.float32(as_srgb(self.clear)), (5, 5))).max(-1)


def paving(shape=(270, 480), *, centre=0.45, penumbra=1.0, grain=0.08, seed=0):
    """`centre` places the shadow across the picture, and `penumbra` is its blur in pixels."""
    height, width = shape
    noise = np.random.default_rng(seed).standard_normal(shape).astype(np.float32)
    texture = np.exp(grain * 3 * cv2.GaussianBlur(noise, (0, 0), 0.9))
    texture[height // 9 :: height // 4] *= 1 - 4 * grain
    texture[:, width // 9 :: width // 6] *= 1 - 4 * grain
    corners = np.array([(-0.17, 0.25), (0.05, 0.17), (0.19, 0.5), (0.1, 0.82), (-0.13, 0.72)])
    cover = cv2.fillPoly(
        np.zeros(shape, np.float32), [np.int32(np.add(corners, (centre, 0)) * (width, height))], 1
    )
    cover = cv2.GaussianBlur(cover, (0, 0), penumbra) if penumbra else cover
    return Paving(texture[..., None] * np.float32([0.42, 0.37, 0.3]), cover)


def gravel(shape=(270, 480), **shadow):
    """The same shadow on a photo of gravel."""
    from skimage import data

    stones = cv2.resize(decode(data.gravel())[:288], shape[::-1], interpolation=cv2.INTER_AREA)
    texture = (stones / stones.mean()) ** 0.3
    return Paving(texture[..., None] * np.float32([0.42, 0.37, 0.3]), paving(shape, **shadow).cover)
