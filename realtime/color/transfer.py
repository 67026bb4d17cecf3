"""Transfer curves between stored values and linear light."""

import numpy as np

from realtime.support.arrays import Encoding, Floats, LinearImage, Pixels, to_unit

SRGB_GAMMA = 2.4
SRGB_OFFSET = 0.055  # above the toe, an sRGB value plus this is light to the power 1 / 2.4
LUMINANCE = np.array([0.2126, 0.7152, 0.0722], np.float32)


def srgb_to_linear(encoded: Floats) -> Floats:
    """The sRGB decoding curve (IEC 61966-2-1), on values in 0..1."""
    curved = ((np.maximum(encoded, 0.04045) + 0.055) / 1.055) ** SRGB_GAMMA
    return np.where(encoded <= 0.04045, encoded / 12.92, curved)


def linear_to_srgb(linear: Floats) -> Floats:
    """The sRGB encoding curve, on values in 0..1."""
    curved = 1.055 * np.maximum(linear, 0.0031308) ** (1 / SRGB_GAMMA) - 0.055
    return np.where(linear <= 0.0031308, linear * 12.92, curved)


def decode(pixels: Pixels, encoding: Encoding = "srgb") -> LinearImage:
    """Stored pixels of any supported type as float32 linear light."""
    return srgb_to_linear(to_unit(pixels)) if encoding == "srgb" else to_unit(pixels)


def encode(linear: LinearImage, encoding: Encoding = "srgb") -> Floats:
    """Linear light as encoded values, clipped to 0..1."""
    clipped = np.clip(linear, 0, 1)
    return linear_to_srgb(clipped) if encoding == "srgb" else clipped
