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


def within(side: int, image: np.ndarray) -> np.ndarray:
    scale = min(side / max(image.shape), 1)
    return cv2.resize(image, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)


def photo(path: Path, side: int = 640) -> np.ndarray:
    return within(side, read(path))


def partner(folder: Path, stem: str, image: np.ndarray) -> np.ndarray:
    """The picture that goes with `image`, at its size."""
    return cv2.resize(read(next(folder.glob(f"{stem}.*"))), image.shape[1::-1], interpolation=cv2.INTER_AREA)


def labelled(folder: Path) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Photos with their labels, which are 255 on people and vehicles."""
    for path in sorted(folder.glob("img/*")):
        yield read(path), read(folder / "label" / f"{path.stem}.png")[..., 0]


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
