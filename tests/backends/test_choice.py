import pytest

from realtime import EvenlightError
from realtime.backends.choice import open_backend
from realtime.backends.gpu import context, probe


@pytest.fixture
def machine_with_a_gpu(monkeypatch):
    monkeypatch.setattr(probe, "_has_gpu_device", lambda: True)
    caches = probe.probe_gl, probe.why_no_hardware_gpu
    for cache in caches:
        cache.cache_clear()
    yield
    for cache in caches:
        cache.cache_clear()


def test_auto_takes_a_hardware_gpu(gpu, machine_with_a_gpu, monkeypatch):
    monkeypatch.setattr(probe, "_PROBE", "print('NVIDIA GeForce RTX 4060')")
    assert open_backend("auto").name == "gpu"


def test_auto_passes_over_software_gl_and_says_so(machine_with_a_gpu, monkeypatch):
    monkeypatch.setattr(probe, "_PROBE", "print('llvmpipe (LLVM 15)')")
    backend = open_backend("auto")
    assert backend.name == "cpu"
    assert "llvmpipe" in backend.description


def test_a_driver_that_crashes_stops_gpu_but_not_auto(machine_with_a_gpu, monkeypatch):
    monkeypatch.setattr(probe, "_PROBE", "import os; os._exit(139)")
    monkeypatch.delattr(context._per_thread, "context", raising=False)
    assert "crashed" in open_backend("auto").description
    with pytest.raises(EvenlightError, match=r"gpu backend cannot start.*crashed"):
        open_backend("gpu")


def test_a_missing_gl_library_is_reported(machine_with_a_gpu, monkeypatch):
    monkeypatch.setenv("VISPY_GL_LIB", "/nowhere/libGL.so")
    assert "OpenGL is not available" in open_backend("auto").description
