"""Runs scenarios.py with real rclpy, confined to loopback.

EVENLIGHT_ROS_PYTHON names a Python that has both ROS 2 and Evenlight; docs/robotics.md makes one.
"""

import os
import subprocess
import sys
from pathlib import Path

from tests.helpers.requirements import require

HERE = Path(__file__).parent


def test_the_node_with_real_rclpy(tmp_path):
    python = os.environ.get("EVENLIGHT_ROS_PYTHON", sys.executable)
    finds_ros = "import importlib.util, sys; sys.exit(not importlib.util.find_spec('rclpy'))"
    require(subprocess.run([python, "-c", finds_ros]).returncode == 0, "rclpy in EVENLIGHT_ROS_PYTHON")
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
