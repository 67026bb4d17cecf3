"""The Python API for a photograph taken without flash and then with it."""

import numbers
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from realtime.color.blackbody import COOLEST_KELVIN, HOTTEST_KELVIN
from realtime.color.chromaticity import peak
from realtime.color.clipping import CLIPPED
from realtime.color.transfer import decode, encode
from realtime.config.profiles import load_profile
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.flash.ambient_light import FLASH_KELVIN, MAX_BALANCING_GAIN
from realtime.methods.flash.analysis import PairAnalysis
from realtime.methods.flash.exposure import ExposureMethod
from realtime.methods.flash.pair import register
from realtime.methods.gains import balancing_gain
from realtime.support.arguments import check_choice, check_frame
from realtime.support.arrays import ChannelOrder, Encoding, Floats, Mask, Pixels, from_unit, resized
from realtime.support.errors import ConfigError


@dataclass(frozen=True, eq=False)
class FlashResult:
    """Pictures have the ambient picture's size, type, encoding and channel order."""

    image: Pixels
    """The ambient picture, corrected."""
    pure_flash: Pixels
    """The scene by the light of the flash alone."""
    shadow_mask: Floats
    """HxW float32, 1 in the ambient light's shadows."""
    flash_mask: Floats
    """HxW float32, 1 in the flash's own shadows and highlights."""
    illuminant: Floats
    """The ambient light as the ambient picture records it: linear RGB summing to 1."""
    temperature: float
    """Of the ambient light, in kelvin."""
    light_name: str | None
    """The nearest reference light, if the camera profile has any."""
    exposure_gains: Floats
    """R, G, B: how much more brightly the flash picture records the ambient light."""
    exposure_source: str
    """Where those came from: given, model, exif, shadows or guess."""
    movement: float
    """The farthest, in pixels, that the alignment moved any part of the flash picture."""


def correct_flash_pair(
    ambient: Pixels,
    flash: Pixels,
    *,
    remove_shadows: bool = True,
    white_balance: bool = False,
    exposure: ExposureMethod | float = "auto",
    exif: tuple[Mapping[str, Any], Mapping[str, Any]] | None = None,
    flash_temperature: float = FLASH_KELVIN,
    camera_profile: str | os.PathLike[str] | None = None,
    encoding: Encoding = "srgb",
    channel_order: ChannelOrder = "rgb",
    force: bool = False,
) -> FlashResult:
    """Remove the ambient picture's shadows and find its light (Lu 2006, chapter 6).

    Both pictures are HxWx3: uint8, uint16, or float32 in 0..1. `exposure` names a way to match
    them, or is the flash picture's exposure over the ambient one's: 1 for a camera in manual mode.
    `exif` holds each picture's ExposureTime, FNumber, ISOSpeedRatings and Flash, by those names.

    Raises `EvenlightError` if the flash is too weak, the pictures seem swapped or their scenes
    differ; with `force`, these are only logged.
    """
    _check_arguments(exif, flash_temperature)
    check_choice("encoding", encoding, Encoding)
    check_choice("channel_order", channel_order, ChannelOrder)
    check_frame(ambient)
    check_frame(flash)
    camera = CameraProfile() if camera_profile is None else load_profile(Path(camera_profile))
    channels = np.s_[..., :: -1 if channel_order == "bgr" else 1]
    registration = register(
        *(decode(np.ascontiguousarray(pixels[channels]), encoding) for pixels in (ambient, flash)),
        exposure=exposure,
        exif=exif or ({}, {}),
        masking_model=camera.flash.masking_model if camera.flash else None,
        force=force,
    )
    pair, analysis = registration.pair, PairAnalysis(registration.pair, camera)
    light = analysis.light(flash_temperature)
    image = analysis.lift.apply(pair.ambient, pair.pure_flash) if remove_shadows else pair.ambient
    if white_balance:
        image = _balanced(image, light.color, pair.ambient)

    def stored(linear: Floats) -> Pixels:
        return from_unit(encode(linear[channels], encoding), ambient.dtype)

    def full_size(mask: Mask) -> Floats:
        return (resized(mask, ambient.shape) > 0.5).astype(np.float32)

    return FlashResult(
        image=stored(image),
        pure_flash=stored(pair.pure_flash),
        shadow_mask=full_size(analysis.masks.ambient_shadow),
        flash_mask=full_size(analysis.masks.flash_fault),
        illuminant=light.color,
        temperature=light.temperature,
        light_name=light.name,
        exposure_gains=pair.gains,
        exposure_source=registration.exposure.source,
        movement=registration.movement,
    )


def _balanced(image: Floats, light: Floats, original: Floats) -> Floats:
    """Equation 6.13, keeping luminance. A clipped channel is not pulled below the others."""
    balanced = image * balancing_gain(light, max_gain=MAX_BALANCING_GAIN).astype(np.float32)
    clipped = np.clip((original - 0.8) / (CLIPPED - 0.8), 0, 1)
    return balanced + clipped * np.maximum(np.minimum(peak(balanced)[..., None], image) - balanced, 0)


def _check_arguments(exif: Any, flash_temperature: Any) -> None:
    if not (
        isinstance(flash_temperature, numbers.Real)
        and COOLEST_KELVIN <= float(flash_temperature) <= HOTTEST_KELVIN
    ):
        raise ConfigError(f"the flash temperature cannot be {flash_temperature!r}; give 2000 to 25000 kelvin")
    if exif is not None and not (
        isinstance(exif, tuple | list) and len(exif) == 2 and all(isinstance(each, Mapping) for each in exif)
    ):
        raise ConfigError("exif must be two mappings from tag names to values, the ambient picture's first")
