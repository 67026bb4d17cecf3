"""What the suites of benchmarks/score.py share. It imports nothing of Evenlight, so that peers can run it."""

from collections.abc import Callable, Iterator
from pathlib import Path

import cv2
import numpy as np

Step = Callable[[np.ndarray, float], np.ndarray]  # (RGB frame, seconds) -> picture
Factory = Callable[[str, str], Step]  # (preset, encoding) -> a step with no history
Figures = Iterator[tuple[str, float]]


def read(path: Path) -> np.ndarray:
    return np.ascontiguousarray(cv2.imread(str(path), cv2.IMREAD_COLOR | cv2.IMREAD_ANYDEPTH)[..., ::-1])


def decode(image: np.ndarray) -> np.ndarray:
    x = image / np.float32(255)
    return np.where(x <= 0.04045, x / 12.92, ((x + 0.055) / 1.055) ** 2.4)


def encode(linear: np.ndarray) -> np.ndarray:
    x = linear.clip(0, 1)
    return np.uint8(255 * np.where(x <= 0.0031308, 12.92 * x, 1.055 * x ** (1 / 2.4) - 0.055) + 0.5)


def lab(image: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(image / np.float32(255), cv2.COLOR_RGB2Lab)


def angle(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    a, b = np.float64(a), np.float64(b)
    cosine = (a * b).sum(-1) / np.maximum(np.linalg.norm(a, axis=-1) * np.linalg.norm(b, axis=-1), 1e-12)
    return np.degrees(np.arccos(cosine.clip(-1, 1)))
