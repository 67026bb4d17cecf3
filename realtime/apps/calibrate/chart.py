"""evenlight calibrate chart"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from realtime.apps.calibrate.output import Calibration
from realtime.apps.calibrate.patches import from_patches
from realtime.apps.sources import picture_files
from realtime.color.clipping import CLIPPED_FOR_RATIOS
from realtime.media.stills.reader import read_still
from realtime.methods.invariant.calibration.chart import can_find_charts, find_chart, patch_colors
from realtime.methods.invariant.calibration.patch_lines import fit_patch_lines
from realtime.methods.invariant.calibration.sharpening import fit_sharpening
from realtime.support.arrays import Floats
from realtime.support.errors import ConfigError, EvenlightError
from realtime.support.notices import log
from realtime.support.progress import progress

_DARKEST = 0.002  # linear; a patch's median is far less noisy than a pixel
_FEWEST_PATCHES = 4
_LEAST_LIKENESS = 0.7  # correlation of the patches' brightness between photos of one chart
_LEAST_SPREAD, _MOST_LEAK = 0.05, 0.3


def chart_photos(inputs: Sequence[Path]) -> list[Path]:
    photos = []
    for path in inputs:
        if (files := picture_files(path)) is None:
            raise ConfigError(f"{path} is not a picture; give photos of the chart, or a folder of them")
        photos += files
    return photos


def _checked_corners(numbers: list[float], path: Path, shape: tuple[int, ...]) -> Floats:
    if len(numbers) != 8:
        raise ConfigError(f"--corners takes 8 numbers, x and y of each corner, and not {len(numbers)}")
    corners = np.array(numbers, np.float32).reshape(4, 2)
    if not ((corners >= 0) & (corners <= shape[1::-1])).all():
        raise ConfigError(f"--corners: a corner is outside {path}, which is {shape[1]}x{shape[0]} pixels")
    if not cv2.isContourConvex(corners) or cv2.contourArea(corners) < 24 * 4:
        raise ConfigError("--corners must be in pixels, and go round the chart in order")
    return corners


def _read_patches(path: Path, numbers: list[float] | None, linear: bool) -> Floats | None:
    still = read_still(path)
    encoding = "linear" if linear else still.encoding
    corners = (
        _checked_corners(numbers, path, still.image.shape) if numbers else find_chart(still.image, encoding)
    )
    if corners is None:
        log.warning("no chart found in %s; it is left out", path)
        return None
    return patch_colors(still.image, encoding, corners)


def _check_same_chart(charts: dict[Path, Floats]) -> None:
    levels = np.log(np.array(list(charts.values()))[..., 1] + _DARKEST)
    levels -= levels.mean(1, keepdims=True)
    levels /= np.linalg.norm(levels, axis=1, keepdims=True) + 1e-6
    for path, likeness in zip(charts, levels @ levels[0], strict=True):
        if likeness < _LEAST_LIKENESS:
            raise EvenlightError(
                f"the patches in {path} do not look like the same chart as in {next(iter(charts))}; "
                "check the corners, which must start at the same patch in every photo"
            )


def _usable_colors(charts: dict[Path, Floats]) -> Floats:
    """The patches that are well exposed throughout, leaving out photos in which most are not."""
    colors = np.array(list(charts.values())).reshape(-1, 24, 3)
    usable = (colors.min(-1) > _DARKEST) & (colors.max(-1) < CLIPPED_FOR_RATIOS)
    kept = usable.mean(1) >= 0.5
    for path in np.array(list(charts), object)[~kept]:
        log.warning("most patches in %s are black or clipped; it is left out", path)
    if kept.sum() < 2:
        raise EvenlightError(
            f"{kept.sum()} of the photos show a usable chart, and it takes 2; "
            "retake them with the chart larger and well exposed, or give --corners"
        )
    _check_same_chart({path: charts[path] for path, keep in zip(charts, kept, strict=True) if keep})
    patches = usable[kept].all(0)
    if patches.sum() < _FEWEST_PATCHES:
        raise EvenlightError("too few patches are well exposed in every photo; leave out the extreme ones")
    return colors[kept][:, patches]


def from_charts(
    photos: list[Path], corners: list[list[float]], *, linear: bool, sharpen: bool
) -> Calibration:
    if len(photos) < 2:
        raise ConfigError("give at least 2 photos of the chart, each under a different light")
    if len(corners) not in (0, 1, len(photos)):
        raise ConfigError(f"give --corners once, or once for each of the {len(photos)} photos")
    if not corners and not can_find_charts():
        raise EvenlightError(
            f"OpenCV {cv2.__version__} cannot find charts; give --corners, or install OpenCV 5"
        )
    charts = {}
    with progress("reading charts", len(photos), unit="photos") as advance:
        for index, path in enumerate(photos):
            patches = _read_patches(path, corners[index % len(corners)] if corners else None, linear)
            if patches is not None:
                charts[path] = patches
            advance()
    colors = _usable_colors(charts)
    lines = fit_patch_lines(colors)
    if lines.spread < _LEAST_SPREAD:
        raise EvenlightError(
            "the lights are too alike to calibrate with; fix the white balance, and vary the light more"
        )
    if lines.leak > _MOST_LEAK:
        log.warning("the patches stray far from their lines; avoid fluorescent, LED and coloured lamps")
    calibration = from_patches(colors, fit_sharpening(colors) if sharpen else None)
    used = f"used: {colors.shape[1]} well-exposed patches in {len(colors)} of {len(photos)} photos"
    return replace(calibration, report=[*calibration.report, used])
