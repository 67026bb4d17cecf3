"""Every fit, for a few steps. `make test-fits DATA=DIR` runs it."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from benchmarks.candidates import weights_from
from fitting import ship
from realtime import Pipeline

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    folder, python = tmp_path_factory.mktemp("work"), Path(sys.executable)
    settings = {"DATA": os.environ["EVENLIGHT_DATA"], "WORK": folder, "TRIAL": 1}
    settings |= {"PYTHON": python, "UV": python.with_name("uv")}
    words = [f"{name}={value}" for name, value in settings.items()]
    subprocess.run(["make", "-f", "fitting/Makefile", "-j2", "all", "folds", *words], cwd=ROOT, check=True)
    return folder


@pytest.mark.parametrize("name", list(ship.shipped()))
def test_each_fit_gives_a_network_like_the_one_shipped(work, name):
    assert ship.interface(work / f"{name}.onnx") == ship.interface(ship.shipped()[name])


def test_the_product_runs_on_them_and_they_are_not_shipped(work):
    frame = np.random.default_rng(0).integers(20, 200, (90, 160, 3), np.uint8)
    before = Pipeline("balance-global").process(frame).illuminant
    with weights_from(work):
        assert np.isfinite(Pipeline("even").process(np.float32(frame / 255)).image).all()
        assert (Pipeline("balance-global").process(frame).illuminant != before).any()
    with pytest.raises(SystemExit, match="trial"):
        ship.ship(work, ["raw"], ship.shipped())
