"""A camera on this machine."""

import os
import sys
import time
from collections.abc import Generator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import cv2

from realtime.media.cameras.capture import Capture, Lost
from realtime.media.cameras.controls import Abilities, abilities_of, mains_filter
from realtime.media.cameras.listing import CameraInfo, capture_api, find_camera, list_cameras
from realtime.media.cameras.locks import CameraLocks
from realtime.media.cameras.permission import wait_for_permission
from realtime.media.frame import Frame
from realtime.media.live_settings import SourceSettings
from realtime.support.arrays import Pixels
from realtime.support.errors import ConfigError
from realtime.support.notices import log
from realtime.support.opencv_log import silence_opencv

SETTLING_SECONDS = 1.5  # locking sooner would keep the camera's first guess
TIMING_SECONDS = 3.0  # over which the true frame rate is measured
_RAW_PIXELS_A_SECOND = 12e6  # at two bytes each, what USB 2 carries


class Camera(Capture):
    def __init__(self, camera: CameraInfo, settings: SourceSettings) -> None:
        name = f"camera {camera.index}" + (f" ({camera.name})" if camera.name else "")
        super().__init__(name, settings.timeout)
        self._camera = camera
        self._settings = settings
        self._locks = CameraLocks(
            name, white_balance=settings.lock_white_balance, exposure=settings.lock_exposure
        )
        if settings.lock_white_balance or settings.lock_exposure or settings.power_line:
            self.closing_seconds += settings.timeout  # only the reader can put the controls back
        os.environ.setdefault("OPENCV_VIDEOIO_V4L_SELECT_TIMEOUT", str(max(round(settings.timeout), 2)))

    @property
    def info(self) -> CameraInfo:
        return self._camera

    @cached_property
    def abilities(self) -> Abilities:
        return abilities_of(self._camera)

    def start(self) -> None:
        silence_opencv()
        if sys.platform == "darwin" and not self._is_absent():
            wait_for_permission(self._open)
        super().start()

    def _open(self) -> Any:
        return cv2.VideoCapture(self._camera.index, capture_api())

    def _find_again(self) -> None:
        """A camera that is plugged in again may have a new index."""
        given = self._settings.input
        with suppress(ConfigError):
            self._camera = (
                find_camera(self._camera.name or None if given is None else str(given)) or self._camera
            )

    def _connection(self) -> Generator[Frame, None, None]:
        self._find_again()
        capture = self._open()
        try:
            if not capture.isOpened():
                raise Lost("was disconnected", self._why_no_picture())
            _ask_for_mode(capture, self._settings)
            with mains_filter(self._camera, self._settings.power_line):
                yield from self._frames(capture)
        finally:
            self._locks.restore(capture)
            capture.release()

    def _frames(self, capture: Any) -> Generator[Frame, None, None]:
        image = self._next_image(capture)
        began, count, is_timed = time.perf_counter(), 0, False
        claimed = capture.get(cv2.CAP_PROP_FPS)
        self.frame_rate = claimed if 1 <= claimed <= 1000 else self.frame_rate
        log.info("%s: %s", self.name, _granted_mode(capture, image, self._settings))
        while True:
            seconds = time.perf_counter() - began
            if seconds >= SETTLING_SECONDS:
                self._locks.follow(capture, image, seconds)
            if seconds >= TIMING_SECONDS and not is_timed:
                is_timed = True
                self._check_rate(count / seconds)
            yield Frame(image, channel_order="bgr")
            image, count = self._next_image(capture), count + 1

    def _next_image(self, capture: Any) -> Pixels:
        """One failed read proves nothing: Windows and macOS give up after a second, and a JPEG may be bad."""
        deadline = time.perf_counter() + self.timeout
        while True:
            with suppress(cv2.error):
                has_image, image = capture.read()
                if has_image and image is not None:
                    return image if image.ndim == 3 else cv2.cvtColor(image, cv2.COLOR_GRAY2BGR)
            if not capture.isOpened() or (self._camera.path and self._is_absent()):
                raise Lost("was disconnected", self._why_no_picture())
            if time.perf_counter() >= deadline or self._stopping.wait(0.01):
                raise Lost("stalled", self._why_no_picture())

    def _check_rate(self, measured: float) -> None:
        """DirectShow only echoes the rate that was asked for, and any camera slows down in dim light."""
        if measured < 0.75 * self.frame_rate:
            remedy = "more light or a smaller size may raise that"
            log.warning("%s gives %.0f fps, not %.4g; %s", self.name, measured, self.frame_rate, remedy)

    def close(self) -> None:
        super().close()
        self._locks.warn_if_unrestored()

    def _is_absent(self) -> bool:
        if self._camera.path:
            return not os.access(self._camera.path, os.F_OK)
        indices = [each.index for each in list_cameras()]
        return bool(indices) and self._camera.index not in indices

    def _why_no_picture(self) -> str:
        camera = self._camera
        if self._is_absent():
            others = "; ".join(str(each) for each in list_cameras() if each.index != camera.index)
            return "there is no such camera; " + (
                f"choose from {others}" if others else "give a file or a stream URL, or try 'evenlight demo'"
            )
        if not camera.path:
            return (
                "it is absent, busy or forbidden; close other programs that use it, "
                "and allow camera access in the system's privacy settings"
            )
        if not os.access(camera.path, os.R_OK | os.W_OK):
            return f"you may not open {camera.path}; run 'sudo usermod -aG video $USER' and log in again"
        if holder := _holder(camera.path):
            return f"it is in use by {holder}; close that program first"
        return "it gives no picture; close other programs that use it, or ask for a smaller size"


def _ask_for_mode(capture: Any, settings: SourceSettings) -> None:
    width = settings.width or capture.get(cv2.CAP_PROP_FRAME_WIDTH)
    height = settings.height or capture.get(cv2.CAP_PROP_FRAME_HEIGHT)
    needs_mjpg = width * height * (settings.fps or 30) > _RAW_PIXELS_A_SECOND
    mjpg = cv2.CAP_PROP_FOURCC, cv2.VideoWriter.fourcc(*"MJPG") if needs_mjpg else None
    has_size = settings.width or settings.height
    mode = [
        (cv2.CAP_PROP_FRAME_WIDTH, has_size and width),
        (cv2.CAP_PROP_FRAME_HEIGHT, has_size and height),
        (cv2.CAP_PROP_FPS, settings.fps),
    ]
    # V4L2 fits the size to the format in force; DirectShow forgets the format when the size changes.
    for key, value in [*mode, mjpg] if sys.platform == "win32" else [mjpg, *mode]:
        if value:
            capture.set(key, value)


def _granted_mode(capture: Any, image: Pixels, asked: SourceSettings) -> str:
    height, width = image.shape[:2]
    rate = 0 if sys.platform == "win32" else capture.get(cv2.CAP_PROP_FPS)  # which there is only an echo
    code = (int(capture.get(cv2.CAP_PROP_FOURCC)) % 2**32).to_bytes(4, "little").strip()
    granted = f"{width}x{height}" + (f" at {rate:.4g} fps" if rate > 0 else "")
    granted += f", {code.decode()}" if code.isalnum() else ""
    wishes = {"width": (asked.width, width), "height": (asked.height, height), "fps": (asked.fps, rate)}
    refused = [
        f"{key} {wish:g}" for key, (wish, got) in wishes.items() if wish and got and abs(wish - got) > 0.5
    ]
    return granted + (f" (it did not grant {', '.join(refused)})" if refused else "")


def _holder(device: str) -> str:
    """Another program that has the device open, among those that we may inspect."""
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            is_other = int(process.name) != os.getpid()
            if is_other and any(str(link.readlink()) == device for link in (process / "fd").iterdir()):
                return f"{(process / 'comm').read_text().strip()} (process {process.name})"
    return ""
