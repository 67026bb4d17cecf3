"""Score the light's network for linear input on scenes that its weights never saw.

    python -m fitting.light.fit raw --data DIR --work WORK --hold-out 0 --output FOLDS/0    # and 1, and 2
    python -m fitting.light.validate --data DIR FOLDS

Each fold's raw network is scored on that fold's scenes, and the mean weighs folds by size.
"""

import argparse
import tempfile
from collections import defaultdict
from pathlib import Path
from unittest import mock

import numpy as np

from benchmarks import color_suites, score
from fitting.light.photos import fold_of_thumbnail, folds_of_files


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
        kept = fold_of_thumbnail(np.arange(len(archive["gt"]))) == fold
        copy.parent.mkdir(parents=True)
        np.savez(copy, images=archive["images"][kept], gt=archive["gt"][kept])
        sizes[path.parent.name] = kept.sum()
    for folder in data.glob("two_lights/*/img"):
        names = [path.name for path, its_fold in folds_of_files(folder).items() if its_fold == fold]
        _link(
            [folder.parent / part / name for part in ("img", "groundtruth", "masks") for name in names],
            data,
            target,
        )
        sizes[folder.parent.name] = len(names)
    return sizes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folds", type=Path)
    parser.add_argument("--data", type=Path, required=True)
    options = parser.parse_args()
    make, figures = score.product(None, {}), defaultdict(list)

    def run(fold: int, *suites) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            sizes = lay_out_fold(options.data, fold, Path(scratch))
            for suite in suites:
                for name, value in suite(make, Path(scratch)):
                    figures[f"{suite.__name__}.{name}"].append((value, sizes.get(name, 1)))

    for folder in sorted(options.folds.iterdir()):
        with mock.patch("realtime.methods.balance.network.WEIGHTS", folder):
            run(int(folder.name), color_suites.one_light, color_suites.two_lights)
    for name, pairs in figures.items():
        values, sizes = np.transpose(pairs)
        print(f"{name:28}{np.average(values, weights=sizes):6.2f}   by fold: {values.round(2)}")


if __name__ == "__main__":
    main()
