"""Checks the flash methods on rendered pairs, measured spectra and simulated camera settings.

    python -m benchmarks.flash --data DIR

The lights' spectra come from colour-science.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.flash_scenes import Lighting, flat_scene, lab_error, overlap, recorded, still_life
from benchmarks.invariant_papers import Check
from benchmarks.spectral_data import camera_curves, reflectances
from realtime.color.transfer import decode
from realtime.media.stills.reader import read_still
from realtime.methods.flash.ambient_light import log_difference_chromaticity, nearest_light
from realtime.methods.flash.camera_settings import SettingsChange, leave_one_out, masking_terms
from realtime.methods.flash.filters import shrunk
from realtime.methods.flash.pair import register
from realtime.methods.flash.profile import ReferenceLight
from realtime.methods.flash.registration import align
from realtime.methods.invariant.calibration.spectra import resampled, responses
from realtime.pipeline.flash_pair import correct_flash_pair
from realtime.support.arrays import Floats
from realtime.support.errors import EvenlightError

LEAST_OVERLAP = 0.9


def shadow_figures(scene: Lighting, seed: int) -> list[float]:
    """Overlap, and the colour error in shadow before and after, and in lit places before and after."""
    random = np.random.default_rng(seed)
    moved = (*random.uniform(-4, 4, 2), random.uniform(-0.3, 0.3))
    ambient, flash = scene.shoot(random.uniform(0.4, 0.9), moved=moved, seed=seed)
    result = correct_flash_pair(ambient, flash)
    errors = [lab_error(picture, scene.unshadowed) for picture in (ambient, result.image)]
    means = [error[where].mean() for where in (scene.shadow, ~scene.shadow) for error in errors]
    return [overlap(result.shadow_mask > 0.5, scene.shadow), *means]


def shadows(data: Path) -> Iterator[Check]:
    """The thresholds were chosen on other seeds, and at other moments."""
    moments = np.arange(0.5, 12, 2)
    kinds = {
        "flat scenes": (flat_scene(seed) for seed in range(700, 724)),
        "still life, sun and sky": (still_life(seconds, lamps=0) for seconds in moments),
        "still life, with two lamps too": (still_life(seconds) for seconds in moments),
    }
    for name, scenes in kinds.items():
        figures = np.array([shadow_figures(scene, seed) for seed, scene in enumerate(scenes)])
        mean, before, after, lit_before, lit_after = figures.mean(0)
        yield Check(
            f"{name}: overlap {mean:.3f}, worst {figures[:, 0].min():.3f}", bool(mean >= LEAST_OVERLAP)
        )
        yield Check(
            f"{name}: error in shadow {before:.1f} to {after:.1f}, "
            f"elsewhere {lit_before:.1f} to {lit_after:.1f}",
            bool(after < before / 4),
        )


def standard_lights() -> tuple[dict[str, Floats], Floats]:
    """Lu's eight (A, C, F2 and Judd's five daylights), and a measured xenon arc for the flash."""
    import colour

    found = {name: colour.SDS_ILLUMINANTS[name] for name in ("A", "C", "FL2")}
    for kelvin in (4800, 5500, 6500, 7500, 10000):
        found[f"D{kelvin}"] = colour.sd_CIE_illuminant_D_series(colour.temperature.CCT_to_xy_CIE_D(kelvin))
    found["flash"] = colour.SDS_LIGHT_SOURCES["Kinoton 75P"]
    spectra = {name: resampled(each.wavelengths, each.values[None])[0] for name, each in found.items()}
    flash = spectra.pop("flash")
    return spectra, flash


def naming_rate(
    curves: Floats, training: Floats, test: Floats, *, scenes: int = 50, surfaces: int = 24
) -> float:
    """Section 6.4.3: the share of scenes, each of a few test surfaces with 1% noise, whose light is named."""
    lights, flash = standard_lights()
    spectra = np.array([*lights.values(), flash])
    curves = curves / (curves @ flash)[:, None]  # the white balance is fixed, on the flash
    spectra /= (spectra @ curves.T).max(1, keepdims=True)
    *chips, chips_by_flash = responses(curves, spectra, training)
    references = [
        ReferenceLight(
            name=name,
            chromaticity=log_difference_chromaticity(colors, chips_by_flash).tolist(),
            white=(1, 1, 1),
        )
        for name, colors in zip(lights, chips, strict=True)
    ]
    random, right = np.random.default_rng(0), []
    for _ in range(scenes):
        colors = responses(curves, spectra, random.choice(test, surfaces, replace=False))
        for name, ambient in zip(lights, colors, strict=False):
            ambient, both = (
                each * random.normal(1, 0.01, each.shape) for each in (ambient, ambient + colors[-1])
            )
            right.append(
                nearest_light(log_difference_chromaticity(ambient, both - ambient), references).name == name
            )
    return float(np.mean(right))


def light_names(data: Path) -> Iterator[Check]:
    munsell = reflectances(data, "munsell_1269")
    others = reflectances(data, "sfu_1995")[:556]  # a chart, paints and natural scenes: no Munsell chips
    rates = {name: naming_rate(curves, munsell, others) for name, curves in camera_curves(data).items()}
    mean, worst = np.mean(list(rates.values())), min(rates, key=rates.__getitem__)
    yield Check(
        f"light named among 8, {len(rates)} cameras: {mean:.1%}, worst {rates[worst]:.1%} ({worst})",
        bool(mean >= 0.95),
    )


def automatic_shot(
    light: Floats, random: np.random.Generator, stop: float = 1
) -> tuple[Floats, dict[str, float]]:
    """A simulated camera's gains and EXIF. It half balances by the mean, and its stops are a little off.

    Besides, each stated stop changes the picture by `stop` stops, as under a steep or flat tone curve.
    """
    mean = light.mean((0, 1))
    iso, aperture = float(random.choice([100, 200, 400])), float(random.choice([2.8, 4, 5.6]))
    seconds = 2 ** (round(3 * np.log2(0.1 / mean.mean() * aperture**2 / iso)) / 3) / 10
    exposure = 10 * seconds * iso / aperture**2 * (iso / 200) ** -0.05 * (aperture / 4) ** 0.1
    exif = {"ExposureTime": seconds * exposure ** (1 / stop - 1), "FNumber": aperture, "ISOSpeedRatings": iso}
    return (exposure * (mean.mean() / mean) ** 0.5).astype(np.float32), exif


def masking_errors(pairs: int, stop: float) -> dict[str, float]:
    """The mean relative error of the gains by each method. The model sees only what shadows measured."""
    random, samples = np.random.default_rng(0), []
    for seed in range(pairs):
        scene = flat_scene(200 + seed, (240, 180))
        lights = scene.ambient, scene.ambient + scene.flash * random.uniform(0.7, 4)
        (first, first_exif), (second, second_exif) = (automatic_shot(light, random, stop) for light in lights)
        pictures = (
            decode(recorded(lights[0] * first, seed)),
            decode(recorded(lights[1] * second, pairs + seed)),
        )
        found = register(*pictures, exposure="shadows")
        change = SettingsChange.from_exif(first_exif, second_exif)
        terms = masking_terms(change, found.comparison.mean_ratio)
        samples.append((second / first, terms, found.exposure.gains, [change.gain]))
    truth, terms, measured, exif = map(np.array, zip(*samples, strict=True))
    guesses = {"EXIF": exif, "shadows": measured, "model": leave_one_out(terms, measured)}
    return {name: float(np.abs(gains / truth - 1).mean()) for name, gains in guesses.items()}


def masking_model(data: Path) -> Iterator[Check]:
    """Where EXIF is nearly true, the model has next to nothing to learn."""
    for stop in (0.8, 1, 1.25):
        errors = masking_errors(125, stop)
        text = ", ".join(f"{name} {error:.1%}" for name, error in errors.items())
        yield Check(
            f"gain error on 125 simulated settings, a stop being {stop}, the model leave-one-out: {text}",
            None if stop == 1 else errors["model"] < 0.9 * errors["EXIF"],
        )


def _refusal(ambient: Path, flash: Path) -> str:
    try:
        register(decode(read_still(ambient).image), decode(read_still(flash).image))
    except EvenlightError as error:
        return str(error)
    return ""


def _real_pairs(data: Path) -> list[tuple[Path, Path]]:
    names = ("_ambient", "_flash"), ("_01_noflash", "_00_flash")
    return [
        (path, path.with_name(path.name.replace(ambient, flash)))
        for ambient, flash in names
        for path in sorted(data.glob(f"flash/*/*{ambient}.*"))
        if path.stem.endswith(ambient)
    ]


def real_exposures(data: Path) -> Iterator[Check]:
    """Real pairs have no known exposure. But ambient light that is added to the flash photo must be found."""
    found, truth = [], []
    for paths in _real_pairs(data):
        ambient, flash = (shrunk(decode(read_still(path).image), 720) for path in paths)
        own = register(ambient, flash).exposure.gains[1]
        aligned = align(ambient, flash).apply(flash)[0]
        for share in (0.1, 0.3, 1):
            added = share * flash.mean() / ambient.mean()
            mixed = ((aligned + added * ambient) / (1 + share)).clip(0, 1)
            found.append(register(ambient, mixed, force=True).exposure.gains[1] - own / (1 + share))
            truth.append(added / (1 + share))
    misses = np.abs(np.array([found, [np.median(truth)] * len(truth)]) / truth - 1)
    ours, constant = misses.mean(1)
    text = f"ambient light added to real pairs: missed by {ours:.0%}, median {np.median(misses[0]):.0%}"
    yield Check(f"{text}; a constant misses by {constant:.0%}", bool(ours < 0.5 * constant))


def real_pairs(data: Path) -> Iterator[Check]:
    pairs = _real_pairs(data)
    accepted = sum(not _refusal(*pair) for pair in pairs)
    yield Check(f"real pairs accepted: {accepted} of {len(pairs)}", accepted == len(pairs) > 0)
    noticed = sum("swapped" in _refusal(*reversed(pair)) for pair in pairs)
    yield Check(f"real pairs found to be swapped, when they are: {noticed} of {len(pairs)}")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--data", type=Path, required=True, help="the folder that holds calibration/ and flash/"
    )
    parser.add_argument("--check", action="store_true", help="exit 1 if a figure is out of its bound")
    options = parser.parse_args()
    data = options.data
    if not camera_curves(data):
        parser.error(f"there are no camera curves under {data / 'calibration'}")
    verdicts = []
    for checks in (shadows, light_names, masking_model, real_pairs, real_exposures):
        for text, passed in checks(data):
            verdicts.append({True: "ok", False: "FAILED", None: ""}[passed])
            print(f"{verdicts[-1]:7}{text}", flush=True)
    return options.check and "FAILED" in verdicts


if __name__ == "__main__":
    sys.exit(main())
