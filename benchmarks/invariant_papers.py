"""Checks the invariant, sharpening and two-light methods against what their papers report.

    python -m benchmarks.invariant_papers --data DIR
The daylight spectra come from colour-science.
"""

import argparse
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.spectral_data import camera_curves, gehler_patches, reflectances
from realtime.color.chromaticity import normalized
from realtime.methods.invariant.calibration.from_curves import calibrate_curves
from realtime.methods.invariant.calibration.patch_lines import fit_patch_lines
from realtime.methods.invariant.calibration.sharpening import diagonal_error
from realtime.methods.invariant.calibration.spectra import (
    WAVELENGTHS_NM,
    blackbodies,
    gaussian_camera,
    resampled,
    responses,
)
from realtime.methods.invariant.entropy import ENTROPIES, entropy_curve, lowest_angle
from realtime.methods.invariant.gauss_transform import gauss_sum
from realtime.methods.invariant.projection import angle_difference
from realtime.methods.sun_and_sky.two_lights import (
    KELVINS,
    Locus,
    UnsolvableError,
    single_line_lights,
    solve_lights,
)
from realtime.support.arrays import Floats

EBNER_ANGLE = 60.75
LU_LIGHTS = blackbodies(np.arange(2500, 10501, 1000))


class Check(NamedTuple):
    text: str
    passed: bool | None = None  # None for a figure that is only reported


def canon_10d(data: Path) -> Iterator[Check]:
    for name, curves in camera_curves(data, "Canon_10D*").items():
        angle = fit_patch_lines(calibrate_curves(curves).colors).angle
        yield Check(f"{name}: {angle:.1f} degrees (Ebner: {EBNER_ANGLE})", abs(angle - EBNER_ANGLE) < 3)


def entropy_misses(colors: Floats) -> tuple[float, dict[str, float]]:
    """The calibrated angle of colours (lights, surfaces, 3), and how far each entropy lands from it."""
    lines = fit_patch_lines(colors)
    found = {name: lowest_angle(entropy_curve(lines.points.reshape(-1, 2), name)) for name in ENTROPIES}
    return lines.angle, {name: float(angle_difference(angle, lines.angle)) for name, angle in found.items()}


def entropies(data: Path) -> Iterator[Check]:
    surfaces = reflectances(data, "vrhel_170")
    for peaks in ([610, 540, 450], [620, 550, 450], [600, 530, 460]):
        angle, misses = entropy_misses(responses(gaussian_camera(peaks), LU_LIGHTS, surfaces))
        for name, miss in misses.items():
            text = f"Vrhel at {peaks} nm, {name}: {miss:+.2f} from {angle:.1f} (Lu: within 1)"
            yield Check(text, abs(miss) < 1)
    for camera, colors in gehler_patches(data).items():
        angle, misses = entropy_misses(colors)
        for name, miss in misses.items():
            text = f"{camera}, {len(colors)} charts, {name}: {miss:+.2f} from {angle:.1f} (Lu: within 3)"
            yield Check(text, abs(miss) < 3)


def sharpening(data: Path) -> Iterator[Check]:
    """Fitted on made-up surfaces, as `evenlight calibrate curves` does, and judged on measured ones."""
    surfaces = reflectances(data, "munsell_1269")
    for name, curves in {
        "50 nm bands": gaussian_camera(width_nm=50),
        **camera_curves(data, "Canon_10D*"),
    }.items():
        matrix, colors = calibrate_curves(curves).sharpening, responses(curves, LU_LIGHTS, surfaces)
        before, after = diagonal_error(colors), diagonal_error(colors, matrix)
        least = (colors @ matrix.T / colors).min()
        text = f"{name}: diagonal error {before:.2%} to {after:.2%}; each response keeps {least:.0%} or more"
        yield Check(text, bool(after < before and least > 0))


def daylights(kelvins: Floats) -> Floats:
    """CIE daylight, which is defined from 4000 K up; a low sun below that is taken as a black body."""
    import colour

    spectra = blackbodies(kelvins)
    for index in np.flatnonzero(kelvins >= 4000):
        light = colour.sd_CIE_illuminant_D_series(colour.temperature.CCT_to_xy_CIE_D(kelvins[index]))
        spectra[index] = resampled(light.wavelengths, light.values[None])[0]
    return spectra


def two_light_errors(surfaces: Floats, *, pairs: int, seed: int = 0) -> dict[str, Floats]:
    """Distances in rg chromaticity from the true lights, over pairs that are not too alike to solve.

    The sun is at 2500 to 6500 K, and the second light is 20 to 100 mired bluer. Noise is 1% of each channel
    in sun and 2% in shadow. The guess is the mean colour of a dozen other surfaces in the sun.
    """
    random, camera = np.random.default_rng(seed), gaussian_camera(width_nm=10)
    white = np.ones((1, len(WAVELENGTHS_NM)))
    locus = Locus(responses(camera, blackbodies(KELVINS), white)[:, 0])
    truths, answers = [], []
    for _ in range(pairs):
        mireds = random.uniform(1e6 / 6500, 1e6 / 2500) - np.array([0, random.uniform(20, 100)])
        lights = daylights(1e6 / mireds)
        colors = responses(camera, lights, random.choice(surfaces, 13))
        lit, shadowed = colors[:, 0] * (1 + random.normal(size=(2, 3)) * [[0.01], [0.02]])
        guess = colors[0, 1:].mean(0)
        try:
            found = [solve_lights(lit, shadowed, locus, each).lights for each in (None, guess)]
        except UnsolvableError:
            continue
        guessed = normalized(np.array([guess, guess * shadowed / lit]))
        answers.append([*found, single_line_lights(lit, shadowed, locus), guessed])
        truths.append(normalized(responses(camera, lights, white)[:, 0]))
    names = "Kawakami", "Kawakami, with a guess", "Finlayson", "the guess", "a constant"
    estimates = *np.moveaxis(answers, 1, 0), np.mean(truths, axis=0)
    return {
        name: np.linalg.norm((each - truths)[..., :2], axis=-1).mean(1)
        for name, each in zip(names, estimates, strict=True)
    }


def two_lights(data: Path) -> Iterator[Check]:
    """Both forms of Kawakami's method are held to the trivial answers."""
    errors = two_light_errors(reflectances(data, "munsell_1269"), pairs=500)
    trivial = min(errors[name].mean() for name in ("the guess", "a constant"))
    for name, each in errors.items():
        text = f"{name}, {len(each)} of 500 pairs: mean {each.mean():.3f}, worst {each.max():.2f}"
        yield Check(text, bool(each.mean() < trivial) if name.startswith("Kawakami") else None)


def gauss_transform(data: Path) -> Iterator[Check]:
    gauss_sum(np.zeros(1), 1.0)  # compile first
    for count in (10**3, 10**4, 10**5, 10**6):
        values = np.random.default_rng(0).normal(size=count)
        start = time.process_time()
        _, series = gauss_sum(values, 1.06 * count ** (-1 / 5))
        each = (time.process_time() - start) / count * 1e9
        yield Check(f"Gauss transform of {count} points: {series / count:.1f} series and {each:.0f} ns each")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--data", type=Path, required=True, help="the folder that holds calibration/")
    parser.add_argument("--check", action="store_true", help="exit 1 if a figure is out of its bound")
    options = parser.parse_args()
    data = options.data
    if not camera_curves(data, "Canon_10D*"):
        parser.error(f"there are no camera curves under {data / 'calibration'}")
    failed = False
    for checks in (canon_10d, entropies, sharpening, two_lights, gauss_transform):
        for check in checks(data):
            print(
                f"{'' if check.passed is None else 'ok' if check.passed else 'FAILED':7}{check.text}",
                flush=True,
            )
            failed |= check.passed is False
    return options.check and failed


if __name__ == "__main__":
    sys.exit(main())
