"""A run opens no connection, and leaves nothing behind but its output and its kernels."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from tests.helpers.emulated_camera import INDEX, emulated_camera
from tests.helpers.pictures import photo
from tests.helpers.requirements import require, require_program

WITHOUT_NETWORK = ["unshare", "--map-root-user", "--net"]
# The uploader of ONNX Runtime wakes some seconds after a network is loaded.
LIBRARY_USER = """
import os, sys, time, numpy, realtime
import onnxruntime
realtime.Pipeline("even", backend="cpu").process(numpy.random.default_rng(0).random((90, 160, 3)))
time.sleep(3)
sys.exit(0 if (child := os.fork()) == 0 else os.waitpid(child, 0)[1])
"""
RUNS = {
    "convert": ["-m", "realtime", "convert", "in.png", "-o", "out.png", "-p", "even"],
    "call": [
        Path(__file__).parent / "helpers/with_stand_ins.py",
        "call",
        str(INDEX),
        "--no-window",
        "--frames",
        "90",
    ],
    "doctor": ["-m", "realtime", "doctor"],
    "library": ["-c", LIBRARY_USER],
}


@pytest.mark.parametrize("run", RUNS)
def test_a_run_opens_no_socket_and_writes_nothing_at_home(run, tmp_path):
    require(sys.platform == "linux", "Linux's network namespaces")
    require_program("unshare")
    home, calls = tmp_path / "home", tmp_path / "calls.txt"
    home.mkdir()
    Image.fromarray(photo(size=(160, 120))).save(tmp_path / "in.png")
    # A bare environment, so that no variable of the caller's does the silencing.
    environment = {"PATH": os.environ["PATH"], "HOME": str(home), "MESA_SHADER_CACHE_DISABLE": "true"}
    if run == "call":
        environment |= emulated_camera(tmp_path, photo()) | {"XDG_CONFIG_HOME": str(tmp_path)}
    trace = [require_program("strace"), "-f", "--seccomp-bpf", "-qq", "-e", "trace=socket", "-o", calls]
    command = [*WITHOUT_NETWORK, *trace, sys.executable, *RUNS[run]]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True, timeout=300, capture_output=True)
    assert re.findall(r"socket\(AF_INET.*", calls.read_text()) == []
    assert [path for path in home.rglob("*") if path.is_file() and "numba" not in path.parts] == []
