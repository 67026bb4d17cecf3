"""Between what callers give `Pipeline` and what its stages take."""

from typing import Any

import numpy as np

from realtime.support.arguments import as_array, check_frame
from realtime.support.arrays import FULL_SCALE, Pixels, Plane, to_unit
from realtime.support.errors import FrameError


def color_part(pixels: Pixels) -> Pixels:
    """The same array, unless it has alpha or is float64."""
    if pixels.ndim == 3 and pixels.shape[2] == 4:
        pixels = pixels[..., :3]
    if pixels.dtype == np.float64:
        with np.errstate(over="ignore"):
            pixels = pixels.astype(np.float32)
    check_frame(pixels, or_grey=True)
    return pixels


def like_given(image: Pixels, given: Pixels, out: Pixels | None) -> Pixels:
    """The reverse, for the corrected picture. A grey one has no place for alpha."""
    if image.ndim == 3 and given.shape[2] == 4:
        image = np.dstack([image, given[..., 3]])
    if out is not None and out is not image:
        out[...] = image
    return image.astype(given.dtype, copy=False) if out is None else out


def check_out(out: Pixels, frame: Pixels, shape: tuple[int, ...]) -> None:
    if (
        not isinstance(out, np.ndarray)
        or (out.shape, out.dtype) != (shape, frame.dtype)
        or not out.flags.writeable
    ):
        raise FrameError(f"out must be a writable {frame.dtype} array of shape {shape}")
    if np.shares_memory(out, frame):
        raise FrameError("out overlaps the frame, which is never changed; give a separate array")


def checked_mask(mask: Any, frame: Pixels) -> Plane | None:
    if mask is None:
        return None
    mask = as_array(mask, "shadow_mask")
    if mask.shape != frame.shape[:2]:
        raise FrameError(f"shadow_mask must be an array of shape {frame.shape[:2]}")
    if mask.dtype.kind not in "bf" and mask.dtype not in FULL_SCALE:
        raise FrameError(f"shadow_mask must be bool, uint8, uint16 or floats in 0..1, not {mask.dtype}")
    return mask.astype(np.float32) if mask.dtype.kind == "b" else to_unit(mask)


def fresh_copy(image: Pixels, out: Pixels | None) -> Pixels:
    """The result for a frame that no stage changed. Floats come back in range, as from any stage."""
    if out is None:
        out = np.empty(image.shape, image.dtype)
    out[...] = to_unit(image) if image.dtype.kind == "f" else image
    return out
