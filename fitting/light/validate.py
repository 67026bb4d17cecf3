"""Score the light's network for linear input on scenes that its weights never saw.

    python -m fitting.light.fit raw --data DIR --work WORK --hold-out 0    # and 1, and 2
    python -m fitting.light.validate --data DIR --work WORK

Each fold's raw network is scored on that fold's scenes, and the mean weighs folds by size.
"""

import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks import color_suites, score
from benchmarks.candidates import weights_from
from benchmarks.splits import FOLDS, fold_of, thumbnail
from fitting import options


def _link(paths: list[Path], data: Path, target: Path) -> None:
    for path in paths:
        link = target / path.relative_to(data)
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(path.resolve())


def lay_out_fold(data: Path, fold: int, target: Path) -> dict[str, int]:
    """Make a data folder that holds one fold, and count its linear pictures by set."""
    sizes = {}
    for path in data.glob("one_light/*/data.npz"):
        archive, copy = np.load(path), target / path.relative_to(data)
        kept = [fold_of(thumbnail(path.parent.name, index)) == fold for index in range(len(archive["gt"]))]
        copy.parent.mkdir(parents=True)
        np.savez(copy, images=archive["images"][kept], gt=archive["gt"][kept])
        sizes[path.parent.name] = sum(kept)
    for folder in data.glob("two_lights/*/img"):
        names = [path.name for path in folder.iterdir() if fold_of(path.relative_to(data)) == fold]
        _link(
            [folder.parent / part / name for part in ("img", "groundtruth", "masks") for name in names],
            data,
            target,
        )
        sizes[folder.parent.name] = len(names)
    return sizes


def main() -> None:
    chosen = options.read(__doc__)
    make, figures = score.product(None, {}), defaultdict(list)

    for fold in range(FOLDS):
        folder = chosen.work / "folds" / str(fold)
        if not (folder / "raw.onnx").exists():
            raise SystemExit(f"{folder} holds no network; fit it with --hold-out {fold}")
        with tempfile.TemporaryDirectory() as scratch, weights_from(folder):
            sizes = lay_out_fold(chosen.data, fold, Path(scratch))
            for suite in (color_suites.one_light, color_suites.two_lights):
                for name, value in suite(make, Path(scratch)):
                    figures[f"{suite.__name__}.{name}"].append((value, sizes[name]))
    for name, pairs in figures.items():
        values, sizes = np.transpose(pairs)
        print(f"{name:28}{np.average(values, weights=sizes):6.2f}   by fold: {values.round(2)}")


if __name__ == "__main__":
    main()
