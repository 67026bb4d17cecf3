"""OpenCV's real V4L2 backend, on an emulated webcam."""

import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest

from realtime.apps.sources import read_frames
from tests.helpers.desktop import Desktop
from tests.helpers.emulated_camera import INDEX, emulated_camera
from tests.helpers.live import LiveRun

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="V4L2 is Linux's")
WARM = (170, 130, 90)


@pytest.fixture
def camera(tmp_path):
    return emulated_camera(tmp_path, np.full((4, 4, 3), WARM, np.uint8))


@pytest.mark.parametrize(
    ("asked", "granted"),
    [((), "640x480 at 30 fps, YUYV"), (("--size", "1280x720"), "1280x720 at 30 fps, MJPG")],
)
def test_it_records_in_the_mode_asked_for_and_rides_out_a_bad_frame(tmp_path, camera, asked, granted):
    options = "-p", "local-shift", "--no-window", "--frames", 12, "--record", "out.mp4", *asked
    with closing(LiveRun(tmp_path, INDEX, *options, environment=camera)) as run:
        assert run.process.wait(300) == 0, run.log
    assert granted in run.log
    assert "reconnecting" not in run.log
    assert np.abs(list(read_frames(tmp_path / "out.mp4"))[-1].image - 130.0).max() <= 4


def test_a_lock_keeps_the_cameras_values_and_is_undone(tmp_path, camera):
    with closing(
        LiveRun(tmp_path, INDEX, "-p", "local-shift", "--no-window", "--lock", environment=camera)
    ) as run:
        run.until(lambda: "exposure locked" in run.log)
        run.process.terminate()
        run.process.wait(120)
    assert (tmp_path / "controls.log").read_text().split() == [
        *("auto_white=0", "temperature=3400", "auto_exposure=1", "exposure=250"),
        *("auto_white=1", "auto_exposure=3"),
    ]


def test_it_is_told_from_other_nodes_by_asking_it(tmp_path, camera):
    (tmp_path / f"video{INDEX}").mkdir()
    script = (
        "from realtime.media.cameras import listing as c;"
        f"print(c._v4l2_camera(c.Path('video{INDEX}')).is_virtual)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], env=camera, cwd=tmp_path) == b"False\n"


def test_the_window_shows_it_before_and_after(tmp_path, camera, gpu):
    with (
        closing(Desktop(800, 600)) as desktop,
        closing(
            LiveRun(tmp_path, INDEX, "-p", "local-shift", environment=camera | desktop.environment)
        ) as run,
    ):
        run.until(lambda: np.abs(desktop.screenshot()[270, [100, 400]] - [WARM, [130] * 3]).max() <= 4)
