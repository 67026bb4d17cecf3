"""`evenlight call` on the emulated camera, with a stand-in for the virtual camera's driver."""

import json
import signal
import sys
from contextlib import ExitStack, closing

import numpy as np
import pytest

from tests.helpers.desktop import Desktop
from tests.helpers.emulated_camera import INDEX, emulated_camera
from tests.helpers.footage import apart, lab, lit
from tests.helpers.live import LiveRun
from tests.helpers.pictures import photo
from tests.helpers.user import User, amber_pixels

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="V4L2 is Linux's")
ALIKE = 1.5  # ΔE; the camera's two frames take turns, and are 0.8 apart once they are lifted


@pytest.fixture
def desktop(gpu):
    with closing(Desktop(1000, 600)) as desktop:
        yield desktop


@pytest.fixture
def call(tmp_path):
    shared = emulated_camera(tmp_path, lit(photo()[:384], (0.3, 0.25, 0.2))) | {
        "XDG_CONFIG_HOME": str(tmp_path)
    }

    def start(*arguments, environment=None, command="call"):
        for name in ("stats.jsonl", "sent.npy"):
            (tmp_path / name).unlink(missing_ok=True)
        run = LiveRun(
            tmp_path, *arguments, command=command, environment=shared | (environment or {}), stand_ins=True
        )
        return runs.enter_context(closing(run))

    with ExitStack() as runs:
        yield start


def sent(run):
    run.until_frames(len(run.figures) + 10)
    return np.load(run.folder / "sent.npy")


def last_sent(run):
    assert run.process.wait(300) == 0, run.log
    return np.load(run.folder / "sent.npy")


def remembered(run):
    return json.loads((run.folder / "evenlight/call.json").read_text())["cameras"][f"camera {INDEX}"]


def test_what_is_tuned_with_the_mouse_goes_out_again_next_time(call, desktop):
    user = User(desktop, run := call(INDEX, environment=desktop.environment))
    plain = sent(run)
    user.clicks(530, 200)  # a stray click
    assert apart([sent(run)], [plain])[0] < ALIKE
    user.clicks(655, 210)  # Pick white
    user.clicks(530, 200)
    picked = sent(run)
    assert np.ptp(picked[165, 565]) < 8 < np.ptp(plain[165, 565])
    user.drags((750, 41), (700, 41))
    user.drags((735, 86), (860, 86))
    user.drags((750, 131), (800, 131))
    user.clicks(750, 210)  # Mirror
    user.clicks(750, 242)
    user.do("type", "Quiet evening")
    user.press("Return")
    run.until(lambda: remembered(run)["looks"] and remembered(run)["now"]["white"])
    tuned = sent(run)
    change = (lab(tuned) - lab(picked)).mean((0, 1))
    assert change[0] < -4 and change[2] > 4 and apart([tuned[:, ::-1]], [plain]) < apart([tuned], [plain])
    user.quits()

    user = User(desktop, run := call(environment=desktop.environment))
    assert apart([sent(run)], [tuned])[0] < ALIKE
    user.clicks(820, 304)  # Reset
    user.clicks(750, 210)  # Mirror
    run.until(lambda: apart([sent(run)], [plain])[0] < ALIKE, "the plain picture")
    user.quits()
    assert (
        apart(
            [last_sent(call("--look", "quiet Evening", "--mirror", "--no-window", "--frames", 10))], [tuned]
        )[0]
        < 1
    )


def test_a_name_typed_before_its_field_shows_is_kept_whole(call, desktop, tmp_path):
    user = User(desktop, run := call(INDEX, environment=desktop.environment))
    run.until((tmp_path / "evenlight/call.json").exists, "the first save")
    run.until_frames(10)
    run.process.send_signal(signal.SIGSTOP)  # as a busy machine does
    user.clicks(750, 242)
    user.do("type", "quiet room")  # as shortcuts, these would quit, record and mirror
    user.press("Return")
    run.process.send_signal(signal.SIGCONT)
    assert list(run.until(lambda: remembered(run)["looks"], "a look")) == ["quiet room"]
    user.quits()


def test_the_cameras_own_controls_are_offered_remembered_and_put_back(call, desktop, tmp_path):
    user = User(desktop, run := call(INDEX, "--set", "smoothing=9", environment=desktop.environment))
    run.until((tmp_path / "evenlight/call.json").exists, "the first save")
    run.until_frames(1)
    user.clicks(750, 304)  # Advanced
    for menu, entry, key, value in ((366, 425, "width", 1280), (397, 456, "power_line", 50)):
        user.chooses((750, menu), (750, entry))
        # Each choice opens the camera again, and it is remembered once that gives a picture.
        run.until(lambda key=key, value=value: remembered(run)["source"][key] == value, key)
    user.clicks(625, 428)
    run.until(lambda: "white balance locked" in run.log)
    user.quits()
    source = remembered(run)["source"]
    assert [source[key] for key in ("width", "power_line", "lock_white_balance")] == [1280, 50, True]
    changes = (tmp_path / "controls.log").read_text().split()
    assert changes[0] == "power_line=1" and sorted(changes[-2:]) == ["auto_white=1", "power_line=2"]
    assert last_sent(call("--no-window", "--frames", 3)).shape == (720, 1280, 3)


def test_flags_are_remembered_too_and_live_never_reads_them(call):
    short = "--no-window", "--frames", 3
    turned = last_sent(call(INDEX, "--rotate", 90, "--set", "brightness=1", *short))
    assert turned.shape == (480, 640, 3) and not turned[:, :100].any()
    assert apart([last_sent(call(*short))], [turned])[0] < ALIKE
    live = last_sent(call(INDEX, "-p", "webcam", "--virtual-camera", *short, command="live"))
    assert apart([last_sent(call("--rotate", 0, "--set", "brightness=0", *short))], [live])[0] < ALIKE


def test_with_no_driver_the_window_says_what_to_install_and_previews(call, desktop):
    run = call(INDEX, environment=desktop.environment | {"NO_DRIVER": "1"})
    run.until_frames(5)
    User(desktop, run).sees(lambda shot: amber_pixels(shot[50:140, :600]) > 300, "the advice")
    assert "only a preview" in run.log and "modprobe v4l2loopback" in run.log
    User(desktop, run).quits()
    unseen = call("--no-window", environment={"NO_DRIVER": "1"})
    assert unseen.process.wait(120) == 1 and "modprobe v4l2loopback" in unseen.log


def test_from_a_launcher_a_failure_shows_in_a_window(call, desktop):
    run = call("no such camera", "--show-errors", environment=desktop.environment)
    User(desktop, run).sees(lambda shot: (shot.min(-1) > 200).sum() > 300, "the message")
    desktop.press("q")
    assert run.process.wait(120) == 2 and "there is no camera called" in run.log
