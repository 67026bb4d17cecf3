"""macOS's question whether a program may use the camera."""

import threading
import time
from collections.abc import Callable
from typing import Any

from realtime.support.errors import EvenlightError
from realtime.support.notices import log

ANSWER_SECONDS = 60.0
RETRY_SECONDS = 0.5
_RESTRICTED, _DENIED, _ALLOWED = 1, 2, 3  # AVAuthorizationStatus; 0 is undecided


def _status() -> int | None:
    try:
        from AVFoundation import AVCaptureDevice, AVMediaTypeVideo
    except ImportError:
        return None
    return int(AVCaptureDevice.authorizationStatusForMediaType_(AVMediaTypeVideo))


def _opens(open_camera: Callable[[], Any]) -> bool:
    capture = open_camera()
    try:
        return bool(capture.isOpened())
    finally:
        capture.release()


def wait_for_permission(open_camera: Callable[[], Any]) -> None:
    """OpenCV asks the user and fails at once, and it can ask only from the main thread."""
    deadline, has_asked = time.monotonic() + ANSWER_SECONDS, False
    while (status := _status()) != _ALLOWED and threading.current_thread() is threading.main_thread():
        if status in (_RESTRICTED, _DENIED) or time.monotonic() > deadline:
            raise EvenlightError(
                "macOS has not allowed use of the camera; turn it on for your terminal in "
                "System Settings > Privacy & Security > Camera"
            )
        # Each try makes OpenCV print a line, so once it has asked, watch the status if that can be read.
        if (status is None or not has_asked) and _opens(open_camera):
            return
        if not has_asked:
            has_asked = True
            log.info("waiting for permission to use the camera; answer the question that macOS shows")
        time.sleep(RETRY_SECONDS)
