"""Checks of what Python callers pass in."""

from typing import Any, get_args

import numpy as np

from realtime.support.arrays import FULL_SCALE, Pixels, check_size, to_unit
from realtime.support.errors import ConfigError, FrameError, nearest_choice


def check_choice(name: str, value: str, choices: Any) -> None:
    if value not in get_args(choices):
        raise ConfigError(f"{name} cannot be {value!r}; {nearest_choice(value, get_args(choices))}")


def check_frame(frame: Pixels) -> None:
    if not isinstance(frame, np.ndarray):
        raise FrameError(f"a frame must be a NumPy array, not {type(frame).__name__}")
    if frame.ndim != 3 or frame.shape[2] != 3 or frame.size == 0:
        raise FrameError(f"a frame must be height x width x 3 colours, not {frame.shape}")
    if frame.dtype not in FULL_SCALE:
        raise FrameError(
            f"a frame must be uint8, uint16 or float32 in 0..1, not {frame.dtype}; convert it first"
        )
    check_size(frame.shape[1], frame.shape[0])
    if frame.dtype.kind == "f":
        glimpse = frame[:: frame.shape[0] // 8 + 1, :: frame.shape[1] // 8 + 1]
        if ((glimpse > 4) & (glimpse < np.inf)).mean() > 0.5:  # a few highlights past 1 just clip
            raise FrameError(
                "a float frame must be in 0..1, and most of this one is far above; divide it by 255"
            )


def check_out(out: Pixels, frame: Pixels, shape: tuple[int, ...]) -> None:
    if (
        not isinstance(out, np.ndarray)
        or (out.shape, out.dtype) != (shape, frame.dtype)
        or not out.flags.writeable
    ):
        raise FrameError(f"out must be a writable {frame.dtype} array of shape {shape}")
    if np.shares_memory(out, frame):
        raise FrameError("out overlaps the frame, which is never changed; give a separate array")


def checked_mask(mask: Pixels, frame: Pixels) -> Pixels:
    if not isinstance(mask, np.ndarray) or mask.shape != frame.shape[:2]:
        raise FrameError(f"shadow_mask must be an array of shape {frame.shape[:2]}")
    if mask.dtype.kind not in "bf" and mask.dtype not in FULL_SCALE:
        raise FrameError(f"shadow_mask must be bool, uint8, uint16 or floats in 0..1, not {mask.dtype}")
    return mask.astype(np.float32) if mask.dtype.kind == "b" else to_unit(mask)
