"""Checks of what Python callers pass in."""

from typing import Any, get_args

import numpy as np

from realtime.support.arrays import FULL_SCALE, Pixels, check_size
from realtime.support.errors import ConfigError, FrameError, nearest_choice


def check_choice(name: str, value: str, choices: Any) -> None:
    if value not in get_args(choices):
        raise ConfigError(f"{name} cannot be {value!r}; {nearest_choice(value, get_args(choices))}")


def as_array(given: Any, name: str = "a frame") -> Pixels:
    """A PIL image, or anything with `__array__` or DLPack, as an array. It is copied only if it must be."""
    if type(given) is np.ndarray:
        return given
    if hasattr(given, "getbands") and name == "a frame":
        if given.mode[0] in "IF":  # deep grey, which Pillow would clip to 8 bits
            return np.dstack([np.asarray(given, np.float32 if given.mode == "F" else np.uint16)] * 3)
        given = given.convert("RGBA" if given.has_transparency_data else "RGB")
    try:
        if any(hasattr(given, protocol) for protocol in ("__array__", "__array_interface__")):
            return np.asarray(given)
        if hasattr(given, "__dlpack__"):
            return np.from_dlpack(given)
    except (BufferError, RuntimeError, TypeError, ValueError) as error:
        raise FrameError(f"{name} must be plain data in main memory: {error}") from error
    raise FrameError(f"{name} must be a NumPy array, a PIL image or a tensor, not {type(given).__name__}")


def check_frame(frame: Pixels, *, or_grey: bool = False) -> None:
    if not isinstance(frame, np.ndarray):
        raise FrameError(f"a frame must be a NumPy array, not {type(frame).__name__}")
    if not (frame.shape[2:] == (3,) or (or_grey and frame.ndim == 2)) or frame.size == 0:
        grey = ", or height x width if grey" * or_grey
        raise FrameError(f"a frame must be height x width x 3 colours{grey}, not {frame.shape}")
    if frame.dtype not in FULL_SCALE:
        raise FrameError(
            f"a frame must be uint8, uint16 or floats in 0..1, not {frame.dtype}; convert it first"
        )
    check_size(frame.shape[1], frame.shape[0])
    if frame.dtype.kind == "f":
        glimpse = frame[:: frame.shape[0] // 8 + 1, :: frame.shape[1] // 8 + 1]
        if ((glimpse > 4) & (glimpse < np.inf)).mean() > 0.5:  # a few highlights past 1 just clip
            raise FrameError(
                "a float frame must be in 0..1, and most of this one is far above; divide it by 255"
            )
