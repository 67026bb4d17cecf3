"""The projection that light cannot move (Ebner 2009, section 4; Lu 2006, chapter 3).

Angles are in degrees, in Ebner's basis, and name the axis that colours are projected onto.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from realtime.color.chromaticity import LOG_BASIS, log_chromaticity
from realtime.support.arrays import Floats

Sharpening: TypeAlias = Sequence[Sequence[float]] | Floats | None  # 3x3, one row for each new channel

DEFAULT_ANGLE = 57.0  # the median of measured cameras
LOG_FLOOR = 1e-4  # a third of sRGB's first 8-bit level


def invariant_axis(angle: float) -> Floats:
    """The unit vector in log chromaticity along which only the surface matters."""
    return np.array([np.cos(np.radians(angle)), np.sin(np.radians(angle))], np.float32)


def light_axis(angle: float) -> Floats:
    """The unit vector along which light moves a colour. At a real camera's angle it points to warmer."""
    return invariant_axis(angle - 90)


def angle_across(direction: Floats) -> float:
    """The invariant angle, in 0..180, for light that moves log chromaticity along `direction`."""
    return float((np.degrees(np.arctan2(direction[1], direction[0])) + 90) % 180)


def angle_difference(first: float | Floats, second: float | Floats) -> Floats:
    """Degrees from the second axis to the first, in -90..90."""
    return (np.subtract(first, second) + 90) % 180 - 90


def angle_from_wavelengths(peaks_nm: Sequence[float] | Floats) -> float:
    """The angle of a narrow-band camera: by Wien's law, light moves each log channel by 1 / wavelength."""
    return angle_across(1 / np.asarray(peaks_nm) @ LOG_BASIS)


def sharpened(rgb: Floats, sharpening: Sharpening) -> Floats:
    """Linear colours (..., 3) as the sharpened sensors would see them (Lu, eq. 3.13), never negative."""
    if sharpening is None:
        return rgb
    return np.maximum(rgb @ np.asarray(sharpening, np.float32).T, 0)


def unsharpened(rgb: Floats, sharpening: Sharpening) -> Floats:
    """Sharpened colours (..., 3) back in the camera's own RGB."""
    return rgb if sharpening is None else sharpened(rgb, np.linalg.inv(np.asarray(sharpening)))


def sharp_log_chromaticity(rgb: Floats, sharpening: Sharpening = None, *, floor: float = LOG_FLOOR) -> Floats:
    """Linear colours (..., 3) as points (..., 2) of log chromaticity, after a profile's sharpening."""
    return log_chromaticity(sharpened(rgb, sharpening), floor=floor)


def invariant(
    rgb: Floats, angle: float, sharpening: Sharpening = None, *, floor: float = LOG_FLOOR
) -> Floats:
    """The 1-d invariant (...) of linear colours (..., 3), in natural-log units (Lu, eq. 4.3)."""
    return sharp_log_chromaticity(rgb, sharpening, floor=floor) @ invariant_axis(angle)


def log_coordinates(rgb: Floats, angle: float) -> Floats:
    """Positive linear colours (..., 3) as (invariant, position on the light's axis, log brightness)."""
    color_axes = LOG_BASIS @ np.column_stack([invariant_axis(angle), light_axis(angle)])
    return np.log(rgb) @ np.column_stack([color_axes, np.full(3, 1 / 3, np.float32)])
