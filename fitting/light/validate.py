"""Score the light estimator on scenes that its weights never saw.

    python -m fitting.light.fit raw --data DIR --hold-out 0 --output FOLDS/0    # and rendered; and 1, 2
    python -m fitting.light.validate FOLDS --data DIR

Each fold's weights run benchmarks/score.py on that fold's scenes; the mean weighs folds by size.
"""

import argparse
import tempfile
from collections import defaultdict
from pathlib import Path
from unittest import mock

import numpy as np

from benchmarks import score
from fitting.light.examples import fold_of_photo, folds_of_scenes


def lay_out_fold(data: Path, fold: int, target: Path) -> dict[str, int]:
    """Make a data folder that holds one fold, and count its pictures by set."""
    sizes = {}
    for path in data.glob("one_light/*/data.npz"):
        archive, copy = np.load(path), target / path.relative_to(data)
        kept = fold_of_photo(np.arange(len(archive["gt"]))) == fold
        copy.parent.mkdir(parents=True)
        np.savez(copy, images=archive["images"][kept], gt=archive["gt"][kept])
        sizes[path.parent.name] = kept.sum()
    for folder in data.glob("two_lights/*/img"):
        names = [path.name for path, its_fold in folds_of_scenes(folder).items() if its_fold == fold]
        for part in ("img", "groundtruth", "masks"):
            copy = target / folder.parent.relative_to(data) / part
            copy.mkdir(parents=True)
            for name in names:
                (copy / name).symlink_to((folder.parent / part / name).resolve())
        sizes[folder.parent.name] = len(names)
    return sizes


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folds", type=Path)
    parser.add_argument("--data", type=Path, required=True)
    options = parser.parse_args()
    figures = defaultdict(list)
    for folder in sorted(options.folds.iterdir()):
        weights = {path.stem == "raw": dict(np.load(path)) for path in folder.glob("*.npz")}
        suites = ["one-light", "two-lights"] * (True in weights) + ["casts"] * (False in weights)
        with (
            tempfile.TemporaryDirectory() as scratch,
            mock.patch("realtime.methods.balance.votes.fitted_weights", lambda raw, held=weights: held[raw]),
        ):
            sizes = lay_out_fold(options.data, int(folder.name), Path(scratch))
            for suite in suites:
                for name, value in score.SUITES[suite](score.product(None), Path(scratch)):
                    figures[f"{suite}.{name}"].append((value, sizes.get(name, 1)))
    for name, pairs in figures.items():
        values, sizes = np.transpose(pairs)
        print(f"{name:28}{np.average(values, weights=sizes):6.2f}   by fold: {values.round(2)}")


if __name__ == "__main__":
    main()
