"""Sets each paper's method against trivial answers, on made-up scenes whose truth varies.

    python -m benchmarks.baselines

Each method's error should be well under every baseline's. A constant is fitted to its scenes.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from typing import NamedTuple

import cv2
import numpy as np

from benchmarks import flash
from benchmarks.flash_scenes import flat_scene, overlap, recorded
from benchmarks.invariant_papers import LU_LIGHTS, entropy_misses, two_light_errors
from realtime import correct_flash_pair, methods
from realtime.color.blackbody import blackbody_color
from realtime.color.chromaticity import angular_error, normalized
from realtime.color.transfer import decode
from realtime.methods.flash.pair import register
from realtime.methods.invariant.calibration.spectra import gaussian_camera, responses, typical_reflectances
from realtime.methods.invariant.projection import angle_from_wavelengths
from realtime.support.arrays import Floats
from tests.helpers.daylight import light
from tests.helpers.glossy import LIGHTS, glossy_sphere

SHAPE = 120, 160


class Contest(NamedTuple):
    error: float
    baselines: dict[str, float]
    margin: float = 0.6  # the share of the best baseline's error that the method must stay under

    @property
    def is_won(self) -> bool:
        return bool(self.error < self.margin * min(self.baselines.values()))


def _means(rows: list, *baselines: str) -> Contest:
    """Each row has the method's error, and then the baselines'."""
    own, *others = np.mean(rows, axis=0).tolist()
    return Contest(own, dict(zip(baselines, others, strict=True)))


def _patches(random: np.random.Generator, cells: tuple[int, int]) -> Floats:
    colors = random.uniform(0.05, 0.95, (*cells, 3)).astype(np.float32)
    return cv2.resize(colors, SHAPE[::-1], interpolation=cv2.INTER_NEAREST)


def _between_two_lamps() -> Iterator[tuple[Floats, Floats]]:
    """Surfaces, and the light on them."""
    random = np.random.default_rng(0)
    for _ in range(8):
        kelvins = random.permutation([random.uniform(2700, 4000), random.uniform(6000, 12000)])
        ends = [blackbody_color(each) * random.uniform(0.4, 1.6) for each in kelvins]
        yield _patches(random, (30, 40)), np.tile(np.linspace(*ends, SHAPE[1], dtype="f"), (SHAPE[0], 1, 1))


def local_average() -> Contest:
    """Ebner 2009: degrees from the light at each pixel."""
    scenes = list(_between_two_lamps())
    constant, rows = np.mean([normalized(lit) for _, lit in scenes], axis=(0, 1, 2)), []
    for surfaces, lit in scenes:
        answers = methods.local_average_color(surfaces * lit), constant, (surfaces * lit).mean((0, 1))
        rows.append([angular_error(each, lit).mean() for each in answers])
    return _means(rows, "a constant", "gray world")


def grid_retinex() -> Contest:
    """Ebner 2003: the share of the surfaces' variance that the best gain and offset on a channel leave."""

    def unexplained(picture: Floats, surfaces: Floats) -> float:
        pairs = zip(picture.reshape(-1, 3).T, surfaces.reshape(-1, 3).T, strict=True)
        return float(np.mean([1 - np.corrcoef(*pair)[0, 1] ** 2 for pair in pairs]))

    rows = [
        [unexplained(each, surfaces) for each in (methods.grid_retinex(surfaces * lit), surfaces * lit)]
        for surfaces, lit in _between_two_lamps()
    ]
    return _means(rows, "any global correction")


def highlights() -> Contest:
    """Tan 2004: degrees from the light on glossy spheres."""
    rows = []
    for seed, truth in enumerate(np.tile(LIGHTS, (2, 1))):
        sphere = glossy_sphere(truth, textured=seed % 2, seed=seed) / np.float32(255)
        found, pixels = methods.highlight_light(sphere)[0], sphere.reshape(-1, 3)
        answers = np.ones(3) if found is None else found, LIGHTS.mean(0), pixels.mean(0), pixels.max(0)
        rows.append([angular_error(each, truth) for each in answers])
    return _means(rows, "a constant", "gray world", "white patch")


def sun_and_sky() -> Contest:
    """Kawakami 2005, as the preset runs it: distance from the two lights in rg chromaticity."""
    errors = {name: each.mean() for name, each in two_light_errors(typical_reflectances(), pairs=150).items()}
    trivial = {name: errors[name] for name in ("a constant", "the guess")}
    return Contest(errors["Kawakami, with a guess"], trivial, margin=0.9)  # the pair adds little to the guess


def _cameras() -> Floats:
    """The peaks of their sensors, in nm."""
    return np.random.default_rng(0).uniform((590, 520, 440), (640, 560, 470), (6, 3))


def entropy() -> Contest:
    """Lu 2006, chapter 4: degrees from each camera's invariant angle, by the worse of the two entropies."""
    surfaces = typical_reflectances()[:100]
    found = [entropy_misses(responses(gaussian_camera(each), LU_LIGHTS, surfaces)) for each in _cameras()]
    constant = np.median([angle for angle, _ in found])
    return _means(
        [[max(map(abs, miss.values())), abs(angle - constant)] for angle, miss in found], "a constant"
    )


def _shadowed() -> Iterator[tuple[Floats, Floats, Floats, float]]:
    """A picture with a round shadow and without, its mask, and the camera's invariant angle."""
    random = np.random.default_rng(0)
    for peaks in _cameras():
        clear = (0.5 * _patches(random, (3, 4)) * light(random.uniform(4500, 6000), peaks)).astype("f")
        centre = int(random.integers(55, 105)), int(random.integers(50, 70))
        mask = cv2.circle(np.zeros(SHAPE, np.float32), centre, int(random.integers(25, 40)), 1, -1)
        shade = random.uniform(0.15, 0.35) * light(random.uniform(8000, 12000), peaks)
        yield (
            np.where(mask[..., None], clear * shade, clear).astype("f"),
            clear,
            mask,
            angle_from_wavelengths(peaks),
        )


def invariant() -> Contest:
    """Ebner 2009 and Lu 2006, chapter 3: what a shadow changes, in deviations of the picture."""

    def ratio(picture: Floats) -> Floats:
        return np.log(picture[..., 0] / picture[..., 2])

    rows = []
    for picture, clear, mask, angle in _shadowed():
        pairs = (
            [methods.invariant_image(each, angle=angle) for each in (picture, clear)],
            [methods.invariant_image(each) for each in (picture, clear)],
            [ratio(each) for each in (picture, clear)],
        )
        rows.append([np.abs(seen - wanted)[mask > 0].mean() / wanted.std() for seen, wanted in pairs])
    return _means(rows, "a constant angle", "red over blue")


def reintegration() -> Contest:
    """Lu 2006, chapter 5, from its own edges: the error in log brightness, less its mean."""
    rows = []
    for picture, clear, _, angle in _shadowed():
        every_edge = cv2.morphologyEx(picture.mean(-1), cv2.MORPH_GRADIENT, np.ones((5, 5))) > 0
        rebuilt = (
            methods.reintegrate(picture, each)
            for each in (methods.shadow_edges(picture, angle=angle), every_edge)
        )
        rows.append([np.log(each / clear).std((0, 1)).mean() for each in (*rebuilt, picture)])
    return _means(rows, "every edge", "no edge")


def flash_mask() -> Contest:
    """Lu 2006, 6.3: one less the mask's overlap with the true shadow."""
    rows = []
    for seed in range(700, 704):
        scene = flat_scene(seed, (240, 180))
        ambient, flashed = scene.shoot(0.7, seed=seed)
        dark = cv2.threshold(ambient[..., 1].copy(), 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
        masks = correct_flash_pair(ambient, flashed).shadow_mask > 0.5, dark > 0
        rows.append([1 - overlap(each, scene.shadow) for each in masks])
    return _means(rows, "whatever is dark")


def flash_exposure() -> Contest:
    """Lu 2006, eq. 6.17, under weak flashes and strong: the gain's log error."""
    random, found, truth = np.random.default_rng(0), [], []
    for seed in range(8):
        scene, power = flat_scene(seed, (240, 180)), (1, 3, 8, 15)[seed % 4]
        truth.append(random.uniform(0.5, 1.3) / (0.5 + 0.3 * power))
        pictures = scene.ambient, (scene.ambient + power * scene.flash) * truth[-1]
        found.append(
            register(*(decode(recorded(each, n)) for n, each in enumerate(pictures))).exposure.gains[1]
        )
    errors = np.abs(np.log([np.maximum(found, 1e-3), [np.median(truth)] * len(truth)]) - np.log(truth))
    return _means(errors.T, "a constant")


def flash_light() -> Contest:
    """Lu 2006, 6.4.3: the share of lights, among eight, that are misnamed."""
    rate = flash.naming_rate(
        gaussian_camera(width_nm=30), typical_reflectances(), typical_reflectances(seed=1)
    )
    return Contest(1 - rate, {"a constant": 7 / 8})


def masking_model() -> Contest:
    """Lu 2006, eq. 6.18, for cameras whose stops are not as stated: the gains' error, leaving one out."""
    cameras = (flash.masking_errors(14, stop) for stop in (0.8, 1.25))
    return _means([[errors["model"], errors["EXIF"]] for errors in cameras], "EXIF alone")


CONTESTS: tuple[Callable[[], Contest], ...] = (
    *(local_average, grid_retinex, highlights, sun_and_sky, entropy, invariant, reintegration),
    *(flash_mask, flash_exposure, flash_light, masking_model),
)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--check", action="store_true", help="exit 1 if a figure is out of its bound")
    options, lost = parser.parse_args(), False
    for run in CONTESTS:
        contest = run()
        others = ", ".join(f"{name} {error:.3f}" for name, error in contest.baselines.items())
        print(
            f"{'ok' if contest.is_won else 'FAILED':7}{run.__name__}: {contest.error:.3f}; {others}",
            flush=True,
        )
        lost |= not contest.is_won
    return options.check and lost


if __name__ == "__main__":
    sys.exit(main())
