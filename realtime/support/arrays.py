"""Names for the arrays that pass between packages, and the limit on their size."""

import math
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from realtime.support.errors import FrameError

Pixels: TypeAlias = NDArray[Any]  # HxWx3 or HxW, as stored: uint8, uint16 or float32 in 0..1
LinearImage: TypeAlias = NDArray[Any]  # HxWx3 float32 RGB, proportional to light
Plane: TypeAlias = NDArray[Any]  # HxW float32
Color: TypeAlias = NDArray[Any]  # three floats: linear RGB
Mask: TypeAlias = NDArray[np.bool_]  # HxW
Floats: TypeAlias = NDArray[Any]  # of another shape, which its user states

Encoding: TypeAlias = Literal["srgb", "linear"]
ChannelOrder: TypeAlias = Literal["rgb", "bgr"]

FULL_SCALE = {np.dtype(np.uint8): 255.0, np.dtype(np.uint16): 65535.0, np.dtype(np.float32): 1.0}
_CACHE_LINE = 64
MAX_PIXELS = 2**28  # 16384 x 16384, above the largest phone sensors


def check_size(width: int, height: int, what: str = "the frame") -> None:
    if width * height > MAX_PIXELS:
        raise FrameError(
            f"{what} is {width}x{height}, past the limit of {MAX_PIXELS // 10**6} million pixels; "
            "scale it down first"
        )


def aligned_empty(shape: tuple[int, ...], dtype: np.dtype[Any]) -> Pixels:
    """An array that starts on a cache line. NumPy's do not, and vector stores that straddle two are slow."""
    size = math.prod(shape) * dtype.itemsize
    memory = np.empty(size + _CACHE_LINE, np.uint8)
    return np.ndarray(shape, dtype, memory, -memory.ctypes.data % _CACHE_LINE)


def to_unit(pixels: Pixels) -> Floats:
    """Stored values as float32 in 0..1, with NaN as 0."""
    if pixels.dtype.kind == "f":
        return np.nan_to_num(pixels.astype(np.float32), copy=False).clip(0, 1)
    return pixels / np.float32(FULL_SCALE[pixels.dtype])


def from_unit(values: Floats, dtype: Any) -> Pixels:
    """Values in 0..1, clipped and rounded to a storage type."""
    dtype = np.dtype(dtype)
    scaled = np.clip(values, 0, 1) * np.float32(FULL_SCALE[dtype])
    return (scaled if dtype.kind == "f" else scaled + np.float32(0.5)).astype(dtype)


def reduced_shape(shape: tuple[int, ...], longer_side: int) -> tuple[int, int]:
    """Height and width with the same aspect and at most `longer_side` pixels each."""
    scale = min(longer_side / max(shape[:2]), 1.0)
    return max(round(shape[0] * scale), 1), max(round(shape[1] * scale), 1)


def resized(values: Floats, shape: tuple[int, ...]) -> Floats:
    """Bilinear resampling with pixel centres aligned, as both backends stretch a field."""
    import cv2

    return cv2.resize(np.asarray(values, np.float32), (shape[1], shape[0]), interpolation=cv2.INTER_LINEAR)
