"""From two photographs to an ambient picture and the light of the flash alone (Lu 2006, 6.2)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import cv2
import numpy as np

from realtime.color.chromaticity import peak
from realtime.color.clipping import CLIPPED
from realtime.methods.flash import checks
from realtime.methods.flash.camera_settings import SettingsChange, flash_fired
from realtime.methods.flash.exposure import Comparison, Exposure, ExposureMethod, check_method, find_exposure
from realtime.methods.flash.filters import NOISE_FLOOR, shrunk
from realtime.methods.flash.registration import align
from realtime.support.arrays import Floats, LinearImage, Mask
from realtime.support.errors import EvenlightError, FrameError
from realtime.support.notices import log

Exif: TypeAlias = Mapping[str, Any]  # by tag name

LEAST_SIDE = 16
LEAST_USABLE = 0.05


@dataclass(frozen=True, eq=False)
class Pair:
    ambient: LinearImage
    pure_flash: LinearImage  # on the ambient picture's grid, and the flash picture's scale
    usable: Mask  # the flash picture covers it, unclipped
    gains: Floats  # from the ambient picture's scale to the flash picture's

    def shrunk(self, longer_side: int) -> "Pair":
        usable = shrunk(self.usable.astype(np.float32), longer_side)
        ambient, pure_flash = shrunk(self.ambient, longer_side), shrunk(self.pure_flash, longer_side)
        return Pair(ambient, pure_flash, usable >= 0.75 * usable.max(), self.gains)


@dataclass(frozen=True, eq=False)
class Registration:
    pair: Pair
    exposure: Exposure
    comparison: Comparison
    movement: float  # pixels


def _same_size(ambient: LinearImage, flash: LinearImage) -> LinearImage:
    (height, width), (other_height, other_width) = ambient.shape[:2], flash.shape[:2]
    if min(height, width, other_height, other_width) < LEAST_SIDE:
        raise FrameError(f"a flash pair needs pictures of at least {LEAST_SIDE}x{LEAST_SIDE} pixels")
    if abs(width * other_height / (height * other_width) - 1) > 0.02:
        raise EvenlightError(
            f"the pictures have different shapes, {width}x{height} and {other_width}x{other_height}, "
            "so they show different scenes or crops; take both from one place"
        )
    return (
        flash
        if flash.shape == ambient.shape
        else cv2.resize(flash, (width, height), interpolation=cv2.INTER_AREA)
    )


def _check_exposed(image: LinearImage, name: str) -> None:
    level = peak(image[::2, ::2])
    if ((level > NOISE_FLOOR / 2) & (level < CLIPPED)).mean() < LEAST_USABLE:
        fault, remedy = ("black", "more") if np.median(level) < 0.5 else ("burnt out", "less")
        raise EvenlightError(f"the {name} picture is almost all {fault}; take it with {remedy} exposure")


def register(
    ambient: LinearImage,
    flash: LinearImage,
    *,
    exposure: ExposureMethod | float = "auto",
    exif: tuple[Exif, Exif] = ({}, {}),
    masking_model: tuple[float, ...] | None = None,
    force: bool = False,
) -> Registration:
    """Align a pair and match its exposures. `force` turns doubts about the pair into notices."""

    def report(problem: str | None) -> None:
        if problem and not force:
            raise EvenlightError(problem)
        if problem:
            log.warning("%s", problem)

    check_method(exposure)
    flash = _same_size(ambient, flash)
    _check_exposed(ambient, "ambient")
    _check_exposed(flash, "flash")
    alignment = align(ambient, flash)
    report(checks.different_scenes(alignment.match))
    flash, covered = alignment.apply(flash)
    comparison = Comparison(ambient, flash, covered & (np.maximum(peak(ambient), peak(flash)) < CLIPPED))
    change = SettingsChange.from_exif(*exif)
    known_gain = (change.gain if change else None) if isinstance(exposure, str) else exposure
    report(checks.swapped(ambient, flash, comparison, [flash_fired(each) for each in exif], known_gain))
    found = find_exposure(comparison, exposure, change, masking_model)
    report(checks.too_weak(comparison, found))
    pure_flash = np.maximum(flash - ambient * found.gains.astype(np.float32), 0)
    pair = Pair(ambient, pure_flash, covered & (peak(flash) < CLIPPED), found.gains)
    return Registration(pair, found, comparison, alignment.movement(ambient.shape))
