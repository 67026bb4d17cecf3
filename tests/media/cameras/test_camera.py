"""Against a stand-in for cv2.VideoCapture that behaves as a V4L2 webcam does."""

import itertools
import logging
import os
import subprocess
import sys
import threading
import time
from contextlib import closing
from types import SimpleNamespace

import cv2
import numpy as np
import pytest

from realtime.media.cameras import camera, capture
from realtime.media.cameras import locks as camera_locks
from realtime.media.cameras import permission as camera_permission
from realtime.media.cameras.camera import Camera
from realtime.media.cameras.listing import CameraInfo
from realtime.media.live_settings import SourceSettings
from realtime.support.errors import EvenlightError
from tests.helpers.waiting import wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="imitates V4L2")

WIDTH, HEIGHT, FORMAT = cv2.CAP_PROP_FRAME_WIDTH, cv2.CAP_PROP_FRAME_HEIGHT, cv2.CAP_PROP_FOURCC
AUTO_WB, AUTO_EXPOSURE = cv2.CAP_PROP_AUTO_WB, cv2.CAP_PROP_AUTO_EXPOSURE
MJPG, YUYV = cv2.VideoWriter.fourcc(*"MJPG"), cv2.VideoWriter.fourcc(*"YUYV")


class Webcam:
    """Gives 640x480 uncompressed, or up to 1280x720 in MJPG. Its controls outlast a connection."""

    def __init__(self):
        self.values = {
            WIDTH: 640,
            HEIGHT: 480,
            FORMAT: YUYV,
            cv2.CAP_PROP_FPS: 30,
            AUTO_WB: 1,
            AUTO_EXPOSURE: 3,
        }
        self.ignores, self.works, self.opened = set(), True, []
        self.failures, self.level = 0, lambda: 100
        self._noise = itertools.count()

    def __call__(self, index, api):
        self.opened.append(index)
        return self

    def isOpened(self):
        return self.works

    def get(self, key):
        return self.values.get(key, -1) if self.works else -1

    def set(self, key, value):
        largest = {WIDTH: 1280, HEIGHT: 720} if self.values[FORMAT] == MJPG else {WIDTH: 640, HEIGHT: 480}
        if self.works and key not in self.ignores:
            self.values[key] = min(value, largest.get(key, value))
        return self.works

    def read(self):
        time.sleep(0.01)
        shape = int(self.values[HEIGHT]), int(self.values[WIDTH]), 3
        if self.failures:
            self.failures -= 1
            return False, None
        return self.works, np.full(shape, self.level() + next(self._noise) % 2, np.uint8)

    def release(self):
        pass


@pytest.fixture
def webcam(monkeypatch, caplog, tmp_path):
    caplog.set_level(logging.INFO, "evenlight")
    webcam = Webcam()
    webcam.info = CameraInfo(0, "Desk", str(tmp_path / "video0"))
    (tmp_path / "video0").touch()
    monkeypatch.setattr(cv2, "VideoCapture", webcam)
    monkeypatch.setattr(camera, "find_camera", lambda given: webcam.info)
    monkeypatch.setattr(camera, "list_cameras", lambda: [CameraInfo(4, "Shelf")])
    monkeypatch.setattr(camera, "SETTLING_SECONDS", 0)
    monkeypatch.setattr(capture, "FIRST_RETRY_SECONDS", 0.01)
    return webcam


def started(webcam, **settings):
    source = Camera(webcam.info, SourceSettings(**settings))
    source.start()
    return closing(source)


@pytest.mark.parametrize(
    ("asked", "report"),
    [
        ({}, "640x480 at 30 fps, YUYV"),
        ({"width": 320, "height": 240}, "320x240 at 30 fps, YUYV"),
        ({"width": 1280, "height": 720}, "1280x720 at 30 fps, MJPG"),
        (
            {"width": 1920, "height": 1080},
            "1280x720 at 30 fps, MJPG (it did not grant width 1920, height 1080)",
        ),
    ],
)
def test_mjpg_is_asked_for_when_needed_and_the_granted_mode_is_reported(webcam, caplog, asked, report):
    with started(webcam, **asked) as source:
        assert source.take(60).frame.channel_order == "bgr"
    assert f"camera 0 (Desk): {report}" in caplog.messages


def test_controls_are_left_alone_unless_asked(webcam):
    with started(webcam) as source:
        source.take(60)
        assert (webcam.values[AUTO_WB], webcam.values[AUTO_EXPOSURE]) == (1, 3)


def test_locks_are_confirmed_and_put_back(webcam, caplog):
    with started(webcam, lock_white_balance=True, lock_exposure=True) as source:
        source.take(60)
        assert (webcam.values[AUTO_WB], webcam.values[AUTO_EXPOSURE]) == (0, 1)
    assert (webcam.values[AUTO_WB], webcam.values[AUTO_EXPOSURE]) == (1, 3)
    assert not [record for record in caplog.records if record.levelno > logging.INFO]


def test_a_lock_that_is_accepted_but_not_applied_gets_a_warning(webcam, caplog):
    webcam.ignores = {AUTO_EXPOSURE}
    with started(webcam, lock_white_balance=True, lock_exposure=True) as source:
        source.take(60)
    assert "ignored the request to lock its exposure" in caplog.text
    assert "white balance locked" in caplog.text


def test_a_replugged_camera_is_found_again_and_ends_with_its_first_settings(webcam):
    with started(webcam, input="Desk", lock_white_balance=True) as source:
        source.take(60)
        webcam.works = False
        wait_for(lambda: "disconnected" in source.trouble)
        webcam.info = CameraInfo(2, "Desk")
        wait_for(lambda: webcam.opened[-1] == 2)
        webcam.works = True
        wait_for(lambda: not source.trouble)
        assert webcam.values[AUTO_WB] == 0
    assert webcam.values[AUTO_WB] == 1


def test_retries_back_off_up_to_a_limit(webcam, monkeypatch):
    monkeypatch.setattr(capture, "FIRST_RETRY_SECONDS", 1)
    waits = []
    with started(webcam) as source:
        source.take(60)
        monkeypatch.setattr(source._stopping, "wait", waits.append)
        webcam.works = False
        wait_for(lambda: len(waits) > 6)
    assert waits[:6] == [1, 2, 4, 8, 8, 8]


def refusal(webcam):
    webcam.works = False
    with started(webcam) as source, pytest.raises(EvenlightError) as caught:
        source.take(60)
    return str(caught.value)


def test_an_absent_camera_names_the_others(webcam, tmp_path):
    (tmp_path / "video0").unlink()
    assert refusal(webcam).endswith("there is no such camera; choose from 4: Shelf")


def test_a_forbidden_camera_names_the_group(webcam, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: mode == os.F_OK)
    assert "usermod -aG video" in refusal(webcam)


def test_a_busy_camera_names_the_program_that_has_it(webcam, tmp_path):
    with (tmp_path / "video0").open("w") as device:
        holder = subprocess.Popen(["sleep", "300"], stdout=device)
    try:
        assert f"in use by sleep (process {holder.pid})" in refusal(webcam)
    finally:
        holder.kill()
        holder.wait()


def test_failed_reads_get_the_whole_timeout(webcam):
    webcam.failures = 5
    with started(webcam, timeout=60) as source:
        source.take(60)
        webcam.failures, count = 5, source.count
        wait_for(lambda: source.count > count + 3)
    assert len(webcam.opened) == 1


def test_reads_that_fail_for_longer_reconnect(webcam):
    with started(webcam, timeout=0.2) as source:
        source.take(60)
        webcam.failures = 10**6
        wait_for(lambda: "stalled" in source.trouble and len(webcam.opened) > 1)


def test_a_lock_that_makes_the_picture_jump_is_undone(webcam, caplog, monkeypatch):
    monkeypatch.setattr(camera_locks, "CHECK_SECONDS", 0.02)
    webcam.level = lambda: 100 if webcam.values[AUTO_EXPOSURE] == 3 else 30
    with started(webcam, lock_white_balance=True, lock_exposure=True):
        wait_for(lambda: "jumps when its exposure is locked" in caplog.text)
        assert (webcam.values[AUTO_WB], webcam.values[AUTO_EXPOSURE]) == (0, 3)


def on_system(monkeypatch, name):
    for module in (camera, camera_locks):
        monkeypatch.setattr(module, "sys", SimpleNamespace(platform=name))


def test_on_windows_a_lock_keeps_the_temperature_and_the_rate_is_measured(webcam, caplog, monkeypatch):
    def set_as_directshow(key, value, plain=webcam.set):
        if key == AUTO_WB:
            webcam.values[cv2.CAP_PROP_WHITE_BALANCE_BLUE_U] = 4000  # the factory's
        return plain(key, value)

    on_system(monkeypatch, "win32")
    monkeypatch.setattr(camera, "TIMING_SECONDS", 0.1)
    webcam.set, webcam.values[cv2.CAP_PROP_WHITE_BALANCE_BLUE_U] = set_as_directshow, 2900
    with started(webcam, lock_white_balance=True, fps=500):
        wait_for(lambda: "fps, not 500" in caplog.text)
        assert (webcam.values[AUTO_WB], webcam.values[cv2.CAP_PROP_WHITE_BALANCE_BLUE_U]) == (0, 2900)
    assert "at 500 fps" not in caplog.text


@pytest.mark.parametrize("can_read_status", [True, False])
def test_on_macos_it_asks_from_the_main_thread_and_waits_for_the_answer(
    webcam, caplog, monkeypatch, can_read_status
):
    def open_as_macos(index, api):
        askers.append(threading.current_thread())
        return webcam

    def user_answers(seconds):
        webcam.works = next(waits) == 3

    on_system(monkeypatch, "darwin")
    askers, waits, webcam.works = [], itertools.count(), False
    monkeypatch.setattr(cv2, "VideoCapture", open_as_macos)
    monkeypatch.setattr(
        camera_permission, "time", SimpleNamespace(monotonic=time.monotonic, sleep=user_answers)
    )
    monkeypatch.setattr(camera_permission, "_status", lambda: 3 * webcam.works if can_read_status else None)
    with started(webcam) as source:
        assert source.take(60)
    assert askers[0] is threading.main_thread()
    assert caplog.text.count("waiting for permission") == 1


def test_on_macos_a_refusal_names_the_setting(webcam, monkeypatch):
    on_system(monkeypatch, "darwin")
    monkeypatch.setattr(camera_permission, "_status", lambda: 2)
    with pytest.raises(EvenlightError, match="Privacy & Security > Camera"):
        started(webcam)
