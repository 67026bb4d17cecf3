import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from realtime import EvenlightError, Pipeline
from realtime.apps.viewer.window import Window
from realtime.render.choice import open_backend
from realtime.render.gpu import context, probe
from tests.helpers.pictures import photo


@pytest.fixture
def fresh_probe():
    probe.probe_gl.cache_clear()
    yield
    probe.probe_gl.cache_clear()


def test_auto_stays_on_the_cpu_for_arrays_without_even_starting_opengl(monkeypatch):
    monkeypatch.setattr(context, "probe_gl", pytest.fail)
    assert Pipeline().backend == "cpu"


@pytest.mark.parametrize(
    ("renderer", "precision", "has_other_outputs", "chosen"),
    [
        ("GeForce", "32f", False, "gpu (GeForce)"),
        ("V3D", "16f", False, "gpu (V3D, in half floats)"),
        ("GeForce", "32f", True, "main memory"),
        ("llvmpipe", "32f", False, "software"),
        ("Mali", None, False, "cannot filter"),
    ],
)
def test_a_window_judges_its_own_gpu(renderer, precision, has_other_outputs, chosen):
    window = SimpleNamespace(context=SimpleNamespace(renderer=renderer, field_precision=precision))
    backend = Window.open_backend(window, "auto", has_other_outputs=has_other_outputs)
    assert chosen in backend.description
    assert backend.name == ("gpu" if chosen.startswith("gpu") else "cpu")


def test_a_driver_that_crashes_is_reported(fresh_probe, monkeypatch):
    monkeypatch.setattr(probe, "_PROBE", "import os; os._exit(139)")
    with pytest.raises(EvenlightError, match=r"gpu backend cannot start.*crashed"):
        open_backend("gpu")


def test_a_missing_gl_library_is_reported(fresh_probe, monkeypatch):
    monkeypatch.setenv("VISPY_GL_LIB", "/nowhere/libGL.so")
    with pytest.raises(EvenlightError, match="OpenGL is not available"):
        open_backend("gpu")


def without_filtering(*formats):
    """Code that makes Mesa treat these formats as a Raspberry Pi treats 32-bit floats."""
    return f"""
from vispy import gloo
class Unfiltered(gloo.Texture2D):
    def __init__(self, *, internalformat, interpolation, **rest):
        interpolation = "nearest" if internalformat.endswith({formats}) else interpolation
        super().__init__(internalformat=internalformat, interpolation=interpolation, **rest)
gloo.Texture2D = Unfiltered
"""


def run_script(script, tmp_path):
    np.save(tmp_path / "photo.npy", photo(size=(320, 240)))
    start = "import numpy as np; from realtime import Pipeline; photo = np.load('photo.npy')\n"
    return subprocess.check_output(
        [sys.executable, "-c", start + script], cwd=tmp_path, text=True, timeout=600
    )


def test_a_gpu_that_cannot_filter_full_floats_uses_half_floats(gpu, tmp_path):
    script = """
for preset in ("local-divide", "balance", "retinex-grid"):
    cpu, gpu = (Pipeline(preset, backend=name).process(photo).image for name in ("cpu", "gpu"))
    print(np.percentile(np.abs(cpu - gpu.astype(int)), 99.9))
"""
    assert max(map(float, run_script(without_filtering("32f") + script, tmp_path).split())) <= 2


def test_a_gpu_that_filters_no_floats_is_refused(gpu, fresh_probe, monkeypatch):
    monkeypatch.setattr(probe, "_PROBE", without_filtering("32f", "16f") + probe._PROBE)
    with pytest.raises(EvenlightError, match="cannot filter float textures; use the cpu"):
        open_backend("gpu")


def test_gpu_pipelines_run_on_many_threads_and_move_between_them(gpu, tmp_path):
    script = """
from concurrent.futures import ThreadPoolExecutor
pictures = [np.ascontiguousarray(photo[n * 9 :, :, ::step]) for n in range(2) for step in (1, -1)]
pipelines = [Pipeline("local-divide", backend="gpu", settings={"smoothing": 0}) for _ in pictures]
runs = []
for _ in range(12):
    with ThreadPoolExecutor(4) as pool:
        runs.append(list(pool.map(lambda each, picture: each.process(picture).image, pipelines, pictures)))
alone = [pipeline.process(picture).image for pipeline, picture in zip(pipelines, pictures)]
print(all(np.array_equal(*pair) for run in runs for pair in zip(run, alone)))
"""
    assert run_script(script, tmp_path) == "True\n"


def test_macos_refuses_to_start_opengl_off_the_main_thread(monkeypatch):
    monkeypatch.setattr(context, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(context.threading, "main_thread", object)
    with pytest.raises(EvenlightError, match="main thread"):
        context._open_headless.__wrapped__()
