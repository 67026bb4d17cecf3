"""What a test needs of the machine. Missing things skip a test at home and fail it in CI."""

import importlib.util
import os
import shutil
from pathlib import Path

import pytest

posix_only = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals and limits")


def require(available, what):
    if not available:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def require_program(name):
    path = shutil.which(name)
    require(path, f"the program {name}")
    return path


def require_module(name):
    require(importlib.util.find_spec(name), f"the module {name}")
    return importlib.import_module(name)


def public_data(relative):
    """A path under $EVENLIGHT_DATA. That data cannot be redistributed, so these checks are optional."""
    root = os.environ.get("EVENLIGHT_DATA")
    if not root or not (Path(root) / relative).exists():
        pytest.skip(f"needs {relative} in the folder that EVENLIGHT_DATA names")
    return Path(root) / relative
