import sys

import pytest

from realtime.apps import doctor
from realtime.support.errors import how_to_install


def test_two_builds_of_onnx_runtime_are_a_problem(monkeypatch):
    monkeypatch.setattr(doctor, "_installed", {"onnxruntime": "1.30", "onnxruntime-gpu": "1.30"}.get)
    (problem,) = (each for each in doctor._install() if each.state == "problem")
    assert "pip uninstall onnxruntime onnxruntime-gpu" in problem.remedy


def test_a_cv_bridge_for_numpy_1_gets_a_warning(monkeypatch, tmp_path):
    (tmp_path / "cv_bridge.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("ROS_DISTRO", "humble")
    assert any("NumPy 1" in each.fact for each in doctor._install())


@pytest.mark.parametrize(
    ("mark", "command"), [("pipx_metadata.json", "pipx"), ("uv-receipt.toml", "uv tool"), ("x", "pip")]
)
def test_an_extra_is_added_by_the_tool_that_installed_the_program(monkeypatch, tmp_path, mark, command):
    (tmp_path / mark).touch()
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    assert how_to_install("virtualcam").startswith(f"run {command} install")
