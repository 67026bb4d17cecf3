"""Cameras often put 10 or 12 bits in the low end of 16. The methods need white to be white."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from realtime.media.frame import Frame
from realtime.support.arrays import Pixels
from realtime.support.errors import FrameError

AnyFrame = TypeVar("AnyFrame", bound=Frame)


def is_shallow(image: Pixels, bits: int | None) -> bool:
    return bits is not None and bits < 16 and image.dtype == np.uint16


def at_full_scale(frame: AnyFrame, bits: int | None) -> AnyFrame:
    if bits is None or not is_shallow(image := frame.image, bits):
        return frame
    if (largest := int(image.max())) >= 2**bits:
        raise FrameError(
            f"'bits' is {bits}, but the frame holds the value {largest}; raise it or leave it out"
        )
    return replace(frame, image=(image << (16 - bits)) | (image >> (2 * bits - 16)))


def to_own_scale(image: Pixels, bits: int | None) -> Pixels:
    """In place."""
    if bits is not None and is_shallow(image, bits):
        image >>= 16 - bits
    return image
