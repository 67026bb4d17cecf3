"""Scores the shadow presets on scenes that their network never saw, beside the shipped network's scores.

    python -m benchmarks.shadows --data DIR [--folds fold0.npz fold1.npz fold2.npz]

fitting/shadows/fit.py makes the folds. Each picture is given to the network that was fitted without its
scene. No network is fitted on the photo pairs behind error_in_shadow, so those are dealt out in turn.
"""

import argparse
import zlib
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import numpy as np

from benchmarks import scoring, shadow_suites
from fitting.shadows import photos
from realtime import Pipeline
from realtime.methods.shadows.network import WEIGHTS, load_weights


def _key(image: np.ndarray) -> int:
    return zlib.crc32(np.ascontiguousarray(image))


def _fold_of_each_picture(data: Path, portraits: list[photos.Photo]) -> dict[int, int]:
    fold_of = photos.folds([*photos.labelled(data), *portraits])
    folds = {_key(photo.image): fold_of[photo.source, photo.scene] for photo in portraits}
    for path in data.glob("shadows/*/shadow/*"):
        folds[_key(scoring.read(path))] = fold_of[path.parents[1].name, photos.scene_of(path)]
    for place, path in enumerate(sorted(data.glob("shadow_pairs/*/shadow/*"))):
        folds[_key(scoring.read(path))] = place % photos.FOLDS
    return folds


def _factory(weights: list[Path], folds: dict[int, int]) -> scoring.Factory:
    def make(preset: str, encoding: str) -> scoring.Step:
        def step(image: np.ndarray, seconds: float) -> np.ndarray:
            chosen = load_weights(weights[folds[_key(image)]])
            with mock.patch("realtime.methods.shadows.mask_stage.load_weights", return_value=chosen):
                return Pipeline(preset, backend="cpu", encoding=encoding).process(image, seconds).image

        return step

    return make


def _figures(make: scoring.Factory, data: Path, portraits: list[photos.Photo]) -> Iterator[tuple[str, float]]:
    yield from shadow_suites.shadows(make, data)
    yield from shadow_suites.removal(make, data)
    harms: dict[str, list[float]] = {}
    for photo in portraits:
        change = scoring.lab(make("shadow-free", "srgb")(photo.image, 0.0)) - scoring.lab(photo.image)
        harms.setdefault(photo.scene, []).append(np.linalg.norm(change, axis=-1).mean())
    yield "harm_to_portraits", np.mean([np.mean(scene) for scene in harms.values()])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--folds", type=Path, nargs=photos.FOLDS)
    args = parser.parse_args()
    portraits = list(photos.portraits(args.data))
    folds = _fold_of_each_picture(args.data, portraits)
    for title, weights in (("shipped", [WEIGHTS] * photos.FOLDS), ("held out", args.folds)):
        if weights:
            for name, value in _figures(_factory(weights, folds), args.data, portraits):
                print(f"{title:10}{name:20}{value:7.2f}", flush=True)


if __name__ == "__main__":
    main()
