"""What every Numba kernel shares: compilation, its cache, threads and vectorisable arithmetic."""

import os
import sys
from importlib import import_module

# Numba imports any `coverage` that it finds, and fails on the old one that a ROS system carries.
if "coverage" not in sys.modules and not os.environ.get("NUMBA_JIT_COVERAGE"):
    sys.modules["coverage"] = None  # type: ignore[assignment]
    try:
        import_module("numba")
    finally:
        del sys.modules["coverage"]
