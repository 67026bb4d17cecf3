"""Runs scenarios.py with real rclpy, confined to loopback.

EVENLIGHT_ROS_PYTHON names a Python that has both ROS 2 and Evenlight; docs/architecture.md makes one.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

from realtime import presets
from tests.helpers.requirements import require

HERE = Path(__file__).parent


def python_with(module):
    python = os.environ.get("EVENLIGHT_ROS_PYTHON", sys.executable)
    finds = f"import importlib.util, sys; sys.exit(not importlib.util.find_spec('{module}'))"
    require(subprocess.run([python, "-c", finds]).returncode == 0, f"{module} in EVENLIGHT_ROS_PYTHON")
    return python


def test_colcon_builds_the_package_and_its_launch_files_name_real_presets(tmp_path):
    shutil.copytree(HERE.parents[2] / "ros", tmp_path / "src")
    command = [python_with("colcon_ros"), "-m", "colcon", "build"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert run.returncode == 0, run.stdout + run.stderr
    share = tmp_path / "install/evenlight_ros/share"
    assert (share / "ament_index/resource_index/packages/evenlight_ros").exists()
    for name in ("camera", "stereo"):
        launch = ElementTree.parse(share / f"evenlight_ros/launch/{name}.launch.xml")
        assert launch.find("arg[@name='preset']").get("default") in presets()


def test_the_node_with_real_rclpy(tmp_path):
    python = python_with("rclpy")
    confined = ["sh", HERE / "confined.sh"]
    require(subprocess.run([*confined, "true"]).returncode == 0, "unshare, ip and a network namespace")
    options = ["-q", "-p", "no:cacheprovider", "--basetemp", tmp_path / "scenarios"]
    run = subprocess.run(
        [*confined, python, "-m", "pytest", *options, HERE / "scenarios.py"],
        env={**os.environ, "ROS_LOG_DIR": str(tmp_path), "PYTEST_ADDOPTS": ""},
        capture_output=True,
        text=True,
        timeout=1500,
    )
    assert run.returncode == 0, run.stdout + run.stderr
