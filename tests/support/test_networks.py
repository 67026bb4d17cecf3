"""Accelerators, on a stand-in for ONNX Runtime that fails as its source says it does."""

import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from types import SimpleNamespace

import numpy as np
import onnxruntime
import pytest

from realtime import ConfigError, EvenlightError
from realtime.methods.shadows.relighting import lost_across_outlines
from realtime.support import networks

PICTURE = np.full((96, 128, 3), 0.5, np.float32)


@pytest.fixture
def runtime(monkeypatch):
    runtime = SimpleNamespace(**vars(onnxruntime), starts=True, events=[], work=lambda inputs: None)

    class Session:
        def __init__(self, model, options, providers):
            runtime.events.append("open")
            self.get_providers = lambda: providers if runtime.starts else ["CPUExecutionProvider"]
            self.disable_fallback = lambda: runtime.events.append("no fallback")
            if not runtime.starts:
                print("EP Error")

        def run(self, names, inputs):
            runtime.work(inputs)
            return [0 * inputs["picture"]]

    runtime.InferenceSession, runtime.preload_dlls = Session, lambda: runtime.events.append("preload")
    runtime.get_available_providers = lambda: ["CUDAExecutionProvider", "DmlExecutionProvider"]
    monkeypatch.setitem(sys.modules, "onnxruntime", runtime)
    monkeypatch.setattr(networks, "_sessions", {})
    return runtime


def on(name, work=lambda: networks.run_network(networks.Path(__file__), PICTURE)):
    return copy_context().run(lambda: (networks.accelerator.set(name), work())[1])


def test_cuda_has_its_libraries_loaded_first_and_never_falls_back(runtime):
    on("cuda")
    assert runtime.events == ["preload", "open", "no fallback"]
    runtime.work = lambda inputs: 1 / 0
    with pytest.raises(EvenlightError, match="the accelerator 'cuda' failed"):
        on("cuda")


def test_one_that_cannot_start_is_an_error_and_prints_nothing_to_standard_output(runtime, capsys):
    runtime.starts = False
    with pytest.raises(ConfigError, match="cannot start"):
        on("cuda")
    assert capsys.readouterr() == ("", "EP Error\n")


def test_directml_gets_one_run_at_a_time(runtime):
    busy = threading.Lock()

    def work(inputs):
        assert busy.acquire(blocking=False)
        time.sleep(0.01)
        busy.release()

    runtime.work = work
    with ThreadPoolExecutor(4) as pool:
        assert len(list(pool.map(on, ["directml"] * 8))) == 8


def test_on_an_accelerator_the_relighter_keeps_one_size(runtime):
    shapes = set()
    runtime.work = lambda inputs: shapes.add(inputs["picture"].shape)
    for side in (8, 60):
        chance = np.zeros(PICTURE.shape[:2], np.float32)
        chance[:side, :side] = 1
        on("cuda", lambda chance=chance: lost_across_outlines(PICTURE, chance, 0 * chance))
    assert shapes == {(1, 3, 96, 128)}


def test_on_windows_a_runtime_that_does_not_load_names_what_it_needs(monkeypatch):
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    monkeypatch.setattr(networks, "sys", SimpleNamespace(platform="win32"))
    with pytest.raises(EvenlightError, match=r"Visual C\+\+"):
        on("cpu")
