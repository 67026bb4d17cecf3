import os
import subprocess
import sys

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
