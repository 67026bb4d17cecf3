"""The kernels that differ by processor, compiled as for others than this one."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from realtime.compiled.processor import HAS_WIDE_REGISTERS

TESTS = Path(__file__).parents[1]
OTHERS = [("generic", "")] + [("haswell", "+avx,+avx2,+fma")] * HAS_WIDE_REGISTERS


@pytest.mark.parametrize(("name", "features"), OTHERS)
def test_the_integer_paths_are_as_true_there(name, features):
    files = (
        TESTS / "compiled/test_shorts.py",
        TESTS / "compiled/test_runs.py",
        TESTS / "render/test_levels.py",
    )
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *files],
        env=os.environ | {"NUMBA_CPU_NAME": name, "NUMBA_CPU_FEATURES": features},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout
