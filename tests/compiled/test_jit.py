import os
import subprocess
import sys

import numba
import pytest

from realtime.compiled.cache import _sources
from realtime.compiled.jit import inline, inline_without_allocation
from realtime.render.cpu import polynomial

SCRIPT = """
import logging, sys
import numpy as np
logging.basicConfig(level=logging.INFO)
from realtime.compiled.matrix import add_product
out = np.zeros((2, 2), np.float32)
add_product(np.ones_like(out), np.ones_like(out), out)
print(out.sum(), "scipy.linalg" in sys.modules)
"""


def start(prelude="", **environment):
    command = [sys.executable, "-c", prelude + SCRIPT]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=True)


def test_a_cold_start_says_that_it_compiles_and_a_warm_one_loads_no_compiler(tmp_path):
    cold, warm = (start(NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2))
    assert "compiling" in cold.stderr
    assert (warm.stdout, warm.stderr) == ("8.0 False\n", "")


def test_kernels_run_where_no_cache_can_be_written():
    nowhere = "from numba.core import caching; caching.CacheImpl._locator_classes = []"
    assert start(nowhere).stdout.startswith("8.0")


@pytest.fixture
def package(tmp_path):
    """A kernel whose helper and constant live in other files."""
    files = {
        "constants.py": "SCALE = 2",
        "helpers.py": "from realtime.compiled.jit import inline\n@inline\ndef bump(x): return x + 1",
        "main.py": "from constants import SCALE\nfrom helpers import bump\n"
        "from realtime.compiled.jit import kernel\n@kernel\ndef run(x): return SCALE * bump(x)\n"
        "print(run(1), sum(run.stats.cache_hits.values()))",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def value_and_cache_hits(package):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(package / "cache")}
    return subprocess.check_output([sys.executable, "-B", package / "main.py"], env=environment).split()


def test_an_upgrade_of_a_helper_or_a_constant_is_compiled_afresh(package):
    assert [value_and_cache_hits(package) for _ in range(2)] == [[b"4", b"0"], [b"4", b"1"]]
    (package / "helpers.py").write_text((package / "helpers.py").read_text().replace("+ 1", "+ 2"))
    assert value_and_cache_hits(package) == [b"6", b"0"]
    (package / "constants.py").write_text("SCALE = 3")
    assert value_and_cache_hits(package) == [b"9", b"0"]
    assert len(list(package.rglob("*.nbc"))) == 1


def test_so_is_one_of_a_constant_that_is_reached_through_a_class(package):
    (package / "kinds.py").write_text("class Curve:\n    TOE = 2")
    (package / "constants.py").write_text("from kinds import Curve\nSCALE = Curve.TOE")
    assert value_and_cache_hits(package) == [b"4", b"0"]
    (package / "kinds.py").write_text("class Curve:\n    TOE = 5")
    assert value_and_cache_hits(package) == [b"10", b"0"]


def test_a_real_kernel_is_named_for_the_file_of_its_corrections_constants():
    names = {path.name for path in _sources(polynomial.apply)}
    assert {"corrections.py", "vectors.py", "transfer.py"} <= names and "main.py" not in names


def test_a_damaged_cache_is_rebuilt(package):
    value_and_cache_hits(package)
    (file,) = package.rglob("*.nbc")
    for damaged in (b"", file.read_bytes()[:-900] + bytes(900)):
        file.write_bytes(damaged)
        assert value_and_cache_hits(package) == [b"4", b"0"]
    assert value_and_cache_hits(package) == [b"4", b"1"]


def test_an_old_coverage_package_does_not_stop_numba(tmp_path):
    (tmp_path / "coverage.py").write_text("types = None")
    assert start(PYTHONPATH=str(tmp_path)).stdout.startswith("8.0")


@pytest.mark.parametrize("decorator", [inline, inline_without_allocation])
def test_a_helper_gives_python_what_it_gives_a_kernel(decorator):
    helper = decorator(lambda x: 2 * x + 1)
    assert numba.njit(lambda x: helper(x))(3) == helper(3) == 7


FLOW = """
import hashlib
import numpy as np
from realtime.methods.timeline.patch_search import search_patches
before = np.random.default_rng(0).uniform(0, 4, (64, 96)).astype(np.float32)
print(hashlib.sha256(search_patches(before, np.roll(before, 1, 1) + before / 7)).hexdigest())
"""


def test_kernels_that_call_kernels_give_the_same_bits_whichever_come_from_the_cache(tmp_path):
    def flow():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", FLOW], env=environment)

    cold, warm = flow(), flow()
    for name in ("search_patches", "_refined"):
        (caller,) = tmp_path.rglob(f"patch_search.{name}.*.nbc")
        caller.unlink()
    assert cold == warm == flow()
