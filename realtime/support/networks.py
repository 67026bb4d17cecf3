"""Runs a fitted network through ONNX Runtime."""

import ctypes
import os
import sys
import threading
from contextlib import nullcontext, redirect_stdout
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Literal

import numpy as np

from realtime.support.arrays import Floats
from realtime.support.errors import ConfigError, EvenlightError

Accelerator = Literal["cpu", "cuda", "tensorrt", "coreml", "directml", "openvino"]
MOST_THREADS = 4  # these networks are too small to gain from more
WINDOWS_REMEDY = "install Microsoft's Visual C++ Redistributable, which it needs"
_PROVIDERS = {
    "cpu": ("CPU", "onnxruntime"),
    "cuda": ("CUDA", "onnxruntime-gpu"),
    "tensorrt": ("Tensorrt", "onnxruntime-gpu"),
    "coreml": ("CoreML", "onnxruntime, on a Mac"),
    "directml": ("Dml", "onnxruntime-directml"),
    "openvino": ("OpenVINO", "onnxruntime-openvino"),
}

accelerator: ContextVar[Accelerator] = ContextVar("accelerator", default="cpu")  # a pipeline sets its own
# By process too: a forked child has none of a session's threads, so it can neither use it nor close it.
_sessions: dict[tuple[Path, int, str, int], Any] = {}
_one_at_a_time = threading.Lock()  # DirectML allows no more


def _keep_sessions_for_ever() -> None:
    """Or a forked child would close its parent's as it exits, and wait for threads that it does not have."""
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(_sessions))


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_keep_sessions_for_ever)


def _runtime() -> Any:
    try:
        import onnxruntime
    except ImportError as error:
        remedy = WINDOWS_REMEDY if sys.platform == "win32" else "run 'evenlight doctor'"
        raise EvenlightError(f"ONNX Runtime does not load ({error}); {remedy}") from error
    onnxruntime.disable_telemetry_events()  # Windows' own tracing ignores ORT_DISABLE_TELEMETRY
    return onnxruntime


def _open(path: Path, threads: int, name: str) -> Any:
    runtime = _runtime()
    options = runtime.SessionOptions()
    options.intra_op_num_threads, options.inter_op_num_threads, options.log_severity_level = threads, 1, 3
    options.add_session_config_entry("session.force_spinning_stop", "1")  # an encoder wants the core back
    options.enable_mem_pattern = False  # it would keep a plan for every size of input
    provider, package = f"{_PROVIDERS[name][0]}ExecutionProvider", _PROVIDERS[name][1]
    if provider in runtime.get_available_providers():
        # An accelerator that fails prints to standard output, which may be carrying video.
        with nullcontext() if name == "cpu" else redirect_stdout(sys.stderr):
            if name in ("cuda", "tensorrt") and hasattr(runtime, "preload_dlls"):
                runtime.preload_dlls()  # finds CUDA and cuDNN where pip put them
            session = runtime.InferenceSession(path.read_bytes(), options, providers=[provider])
        if provider in session.get_providers():  # it falls back to the CPU with no error
            session.disable_fallback()  # and would do so again in mid-run
            return session
    raise ConfigError(
        f"the accelerator '{name}' cannot start; it needs the package {package}, and its driver. Or set cpu"
    )


def run_network(path: Path, picture: Floats, threads: int = 1, **planes: Floats) -> list[Floats]:
    """The outputs for one H x W x 3 picture, and further inputs of C x h x w. Any thread may call it.

    The number of `threads` does not change them.
    """
    key = path, min(threads, MOST_THREADS), accelerator.get(), os.getpid()
    if key not in _sessions:
        _sessions.setdefault(key, _open(*key[:3]))
    inputs = {"picture": picture.transpose(2, 0, 1), **planes}
    batch = {name: np.ascontiguousarray(each[None], np.float32) for name, each in inputs.items()}
    if key[2] == "cpu":
        return _sessions[key].run(None, batch)
    try:
        with _one_at_a_time if key[2] == "directml" else nullcontext():
            return _sessions[key].run(None, batch)
    except Exception as error:  # ONNX Runtime's errors share no base
        raise EvenlightError(f"the accelerator '{key[2]}' failed ({error}); set cpu") from error
