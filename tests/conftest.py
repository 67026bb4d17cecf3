import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

import realtime
from realtime.cli.main import run
from realtime.render.gpu.probe import probe_gl
from tests.helpers.requirements import require

settings.register_profile("quick", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("quick")

# The variable matches whole module names only, so each is listed.
_PACKAGE = Path(realtime.__file__).parent
_MODULES = [
    ".".join(path.relative_to(_PACKAGE.parent).with_suffix("").parts) for path in _PACKAGE.rglob("*.py")
]
os.environ["PYTHONWARNINGS"] = ",".join(f"error::DeprecationWarning:{name}" for name in _MODULES)


@pytest.fixture
def gpu():
    require(probe_gl().renderer, f"OpenGL: {probe_gl().problem}")
    return "gpu"


@pytest.fixture(params=["cpu", "gpu"])
def backend(request):
    return request.getfixturevalue("gpu") if request.param == "gpu" else "cpu"


@dataclass
class Outcome:
    status: int
    stdout: str
    stderr: str


@pytest.fixture
def evenlight(capfd, monkeypatch):
    """Run a command line in this process. An unexpected exception fails the test."""
    monkeypatch.setenv("EVENLIGHT_DEBUG", "1")

    def call(*arguments):
        capfd.readouterr()
        return Outcome(run([str(argument) for argument in arguments]), *capfd.readouterr())

    return call
