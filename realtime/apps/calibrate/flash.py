"""Trains a camera profile's masking model and reference lights on flash pairs."""

from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from realtime.apps.calibrate.profile_file import check_profile_file, existing_profile
from realtime.apps.flash.photos import Photos, read_photos
from realtime.color.transfer import decode
from realtime.config.profiles import save_profile
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.flash.analysis import PairAnalysis
from realtime.methods.flash.camera_settings import (
    SettingsChange,
    fit_masking_model,
    leave_one_out,
    masking_terms,
)
from realtime.methods.flash.pair import Registration, register
from realtime.methods.flash.profile import FlashProfile
from realtime.methods.flash.reference_lights import reference_light
from realtime.support.arrays import Floats
from realtime.support.errors import ConfigError, EvenlightError
from realtime.support.notices import log
from realtime.support.progress import progress
from realtime.support.text import printable

LEAST_PAIRS = 5  # twelve equations for nine unknowns, even with one pair left out
ALIKE = 0.03  # in log chromaticity


def _profile_to_extend(output: Path, overwrite: bool) -> CameraProfile:
    check_profile_file(output, overwrite=overwrite)
    return existing_profile(output)


def _save(camera: CameraProfile, output: Path, overwrite: bool, **learnt: Any) -> None:
    flash = FlashProfile(**{**dict(camera.flash or FlashProfile()), **learnt})
    save_profile(camera.model_copy(update={"flash": flash}), output, overwrite=overwrite)
    log.info(
        "wrote %s; use it with: evenlight flash AMBIENT FLASH -o OUT --camera-profile %s", output, output
    )


def _registered(photos: Photos, **options: Any) -> Registration:
    ambient, flash = (decode(still.image, still.encoding) for still in (photos.ambient, photos.flash))
    return register(ambient, flash, exif=photos.exif, **options)


def _exposure_sample(photos: Photos) -> tuple[Floats, Floats]:
    """A pair's terms of the masking model, and the gains that its shadows show."""
    change = SettingsChange.from_exif(*photos.exif)
    if change is None:
        raise EvenlightError("its EXIF lacks the shutter time, aperture or ISO")
    comparison = _registered(photos, exposure="shadows").comparison
    if comparison.clear_gains is None:
        raise EvenlightError("it has no sharp shadow that still shows in the flash picture")
    return masking_terms(change, comparison.mean_ratio), comparison.clear_gains


def train_exposure(
    pairs: Sequence[tuple[Path, Path]], output: Path, *, linear: bool, overwrite: bool
) -> None:
    camera = _profile_to_extend(output, overwrite)
    samples = []
    with progress("measuring", len(pairs), unit="pairs") as advance:
        for ambient, flash in pairs:
            photos = read_photos(ambient, flash, linear=linear)
            try:
                samples.append(_exposure_sample(photos))
            except EvenlightError as problem:
                log.warning("leaving out %s and %s: %s", ambient, flash, problem)
            advance()
    if len(samples) < LEAST_PAIRS:
        raise EvenlightError(
            f"the masking model needs {LEAST_PAIRS} usable pairs, not {len(samples)}; take more"
        )
    terms, gains = map(np.array, zip(*samples, strict=True))
    error = np.abs(leave_one_out(terms, gains) / gains - 1).mean()
    print(f"{len(samples)} pairs; leaving each out in turn, the model misses its gains by {error:.1%}")
    _save(camera, output, overwrite, masking_model=fit_masking_model(terms, gains).round(6).tolist())


def _fractions(place: tuple[float, float], shape: tuple[int, ...]) -> tuple[float, float]:
    if not (0 <= place[0] < shape[1] and 0 <= place[1] < shape[0]):
        raise ConfigError(f"--white is outside the picture, which is {shape[1]}x{shape[0]}")
    return place[0] / shape[1], place[1] / shape[0]


def train_lights(
    shots: Sequence[tuple[str, Path, Path]],
    output: Path,
    *,
    white: tuple[float, float] | None,
    exposure: Any,
    linear: bool,
    overwrite: bool,
) -> None:
    camera = _profile_to_extend(output, overwrite)
    known = camera.flash or FlashProfile()
    lights = {light.name: light for light in known.lights}
    for name, ambient, flash in shots:
        photos = read_photos(ambient, flash, linear=linear)
        place = white and _fractions(white, photos.ambient.image.shape)
        try:
            registration = _registered(photos, exposure=exposure, masking_model=known.masking_model)
            if registration.exposure.source == "guess":
                raise ConfigError(
                    "no EXIF or shadow tells the exposure; if both shots had the same, pass --exposure 1"
                )
            lights[name] = reference_light(name, PairAnalysis(registration.pair, camera), place)
        except EvenlightError as problem:
            raise type(problem)(f"{ambient} and {flash}: {problem}") from problem
        print("{}: white {:.3f} {:.3f} {:.3f}".format(printable(name), *lights[name].white))
    for first, second in combinations(lights.values(), 2):
        if np.hypot(*np.subtract(first.chromaticity, second.chromaticity)) < ALIKE:
            log.warning("%s and %s look alike to this camera, and may be confused", first.name, second.name)
    _save(camera, output, overwrite, lights=list(lights.values()))
