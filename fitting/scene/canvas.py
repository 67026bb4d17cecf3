"""A scene while it is being made up, in linear light, and the camera that then photographs it."""

from dataclasses import dataclass

import cv2
import numpy as np

from fitting.scene.photos import SHADOW

GAMMA = 2.2
SKYLIGHT = np.float32([-1.0, -0.1, 1.1])  # the direction in log RGB from sunlit to shaded
LINEAR = np.float32(((np.arange(256) + 0.25) / 255) ** GAMMA)


def mixed(under: np.ndarray, over: np.ndarray, cover: np.ndarray) -> np.ndarray:
    return cv2.blendLinear(under, over, 1 - cover, cover)


def coloured(plane: np.ndarray, color: np.ndarray) -> np.ndarray:
    return cv2.merge([plane * float(channel) for channel in color])


def tinted(image: np.ndarray, color: np.ndarray) -> np.ndarray:
    return cv2.transform(image, np.diag(color))


@dataclass
class Canvas:
    image: np.ndarray
    labels: np.ndarray  # four planes, in 0..1
    weights: np.ndarray
    lit: np.ndarray | None = None  # the image without the shadows that were added; None while there are none
    ground: np.ndarray | None = None  # what a fixed camera remembers

    def paste(self, look: np.ndarray, cover: np.ndarray, labels: np.ndarray, weights: np.ndarray) -> None:
        self.image = mixed(self.image, look, cover)
        self.lit = None if self.lit is None else mixed(self.lit, look, cover)
        self.labels, self.weights = mixed(self.labels, labels, cover), mixed(self.weights, weights, cover)

    def shade(self, cover: np.ndarray, ambient: np.ndarray) -> None:
        """Add a shadow. What lies in one already gets no darker."""
        self.lit = self.image if self.lit is None else self.lit
        shadow = self.labels[..., SHADOW]
        self.image = mixed(self.image, self.image * ambient, cover * (1 - shadow))
        added = np.clip(2.5 * cover - 0.6, 0, 1)
        self.labels[..., SHADOW] = np.maximum(shadow, added)
        self.weights[..., SHADOW] = np.maximum(self.weights[..., SHADOW], added)


class Camera:
    """Of random exposure, balance, saturation, curve, sharpness, noise and compression."""

    def __init__(self, random: np.random.Generator, *, cast: float = 1.0) -> None:
        uniform = random.uniform
        light = cast * (random.normal(0, 0.04, 3) + SKYLIGHT * random.normal(0, 0.1)) + uniform(-0.6, 0.35)
        saturation = uniform(0.7, 1.2) if uniform() < 0.9 else uniform(0, 0.7)
        self.matrix = np.diag(np.exp(light)) @ (saturation * np.eye(3) + (1 - saturation) / 3)
        self.power, self.contrast = uniform(0.88, 1.15) / GAMMA, uniform(-0.2, 0.45)
        self.softness, self.black = uniform(-0.5, 0.9), uniform(-0.03, 0.05)
        self.noise = uniform(0, 0.014) * (uniform() < 0.4)
        self.quality = int(uniform(40, 92)) if uniform() < 0.3 else None
        self.random = random

    def clean(self, image: np.ndarray) -> np.ndarray:
        encoded = cv2.exp(cv2.log(cv2.transform(image, self.matrix).clip(1e-6, 1)) * np.float32(self.power))
        encoded += np.float32(self.contrast) * encoded * (1 - encoded) * (2 * encoded - 1)
        blurred = cv2.GaussianBlur(encoded, (3, 3), 0)
        return cv2.addWeighted(encoded, 1 - self.softness, blurred, self.softness, self.black).clip(0, 1)

    def photograph(self, image: np.ndarray) -> np.ndarray:
        encoded = self.clean(image)
        if self.noise:
            encoded += self.random.standard_normal(encoded.shape[:2], np.float32)[..., None] * np.float32(
                self.noise
            )
        stored = cv2.convertScaleAbs(np.maximum(encoded, 0), alpha=255)
        if self.quality:
            stored = cv2.imdecode(
                cv2.imencode(".jpg", stored, [cv2.IMWRITE_JPEG_QUALITY, self.quality])[1], 1
            )
        return stored / np.float32(255)
