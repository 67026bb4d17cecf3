"""A camera on this machine."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import cv2

from realtime.arrays import Pixels
from realtime.config.live import SourceSettings
from realtime.errors import ConfigError
from realtime.notices import log
from realtime.sources.camera_locks import EXPOSURE, WHITE_BALANCE, CameraLocks
from realtime.sources.cameras import CameraInfo, find_camera, list_cameras
from realtime.sources.capture import Capture

SETTLING_SECONDS = 1.5  # locking sooner would keep the camera's first guess
_RAW_PIXELS_A_SECOND = 12e6  # at two bytes each, what USB 2 carries
# DirectShow and AVFoundation number their cameras in the order that `list_cameras` gives.
_API = {"linux": cv2.CAP_V4L2, "win32": cv2.CAP_DSHOW, "darwin": cv2.CAP_AVFOUNDATION}


class Camera(Capture):
    def __init__(self, camera: CameraInfo, settings: SourceSettings) -> None:
        name = f"camera {camera.index}" + (f" ({camera.name})" if camera.name else "")
        super().__init__(name, settings.timeout)
        self._camera = camera
        self._settings = settings
        wanted = {WHITE_BALANCE: settings.lock_white_balance, EXPOSURE: settings.lock_exposure}
        self._locks = CameraLocks(name, [control for control in wanted if wanted[control]])
        self._lock_is_due = True
        if any(wanted.values()):
            self.closing_seconds += settings.timeout  # only the reader can put the controls back
        os.environ.setdefault("OPENCV_VIDEOIO_V4L_SELECT_TIMEOUT", str(max(round(settings.timeout), 2)))

    def _connect(self) -> Any:
        with suppress(ConfigError):  # a camera that is plugged in again may have a new index
            self._camera = find_camera(str(self._settings.input or 0)) or self._camera
        capture = cv2.VideoCapture(self._camera.index, _API.get(sys.platform, cv2.CAP_ANY))
        if capture.isOpened():
            _ask_for_mode(capture, self._settings)
        self._lock_is_due = True
        return capture

    def _on_frame(self, capture: Any, image: Pixels, *, index: int, seconds: float) -> None:
        super()._on_frame(capture, image, index=index, seconds=seconds)
        if index == 0:
            log.info("%s: %s", self.name, _granted_mode(capture, image, self._settings))
        if self._lock_is_due and seconds >= SETTLING_SECONDS:
            self._lock_is_due = False
            self._locks.lock(capture)

    def _disconnect(self, capture: Any) -> None:
        self._locks.restore(capture)
        capture.release()

    def close(self) -> None:
        super().close()
        self._locks.warn_if_unrestored()

    def _why_no_picture(self) -> str:
        camera, cameras = self._camera, list_cameras()
        others = "; ".join(str(each) for each in cameras if each.index != camera.index)
        is_absent = not Path(camera.path).exists() if camera.path else others and camera not in cameras
        if is_absent:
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
    rate = capture.get(cv2.CAP_PROP_FPS)
    code = (int(capture.get(cv2.CAP_PROP_FOURCC)) % 2**32).to_bytes(4, "little").strip()
    granted = f"{width}x{height}" + (f" at {rate:.4g} fps" if rate > 0 else "")
    granted += f", {code.decode()}" if code.isalnum() else ""
    wishes = {"width": (asked.width, width), "height": (asked.height, height), "fps": (asked.fps, rate)}
    refused = [f"{key} {wish:g}" for key, (wish, got) in wishes.items() if wish and abs(wish - got) > 0.5]
    return granted + (f" (it did not grant {', '.join(refused)})" if refused else "")


def _holder(device: str) -> str:
    """Another program that has the device open, among those that we may inspect."""
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            is_other = int(process.name) != os.getpid()
            if is_other and any(str(link.readlink()) == device for link in (process / "fd").iterdir()):
                return f"{(process / 'comm').read_text().strip()} (process {process.name})"
    return ""
