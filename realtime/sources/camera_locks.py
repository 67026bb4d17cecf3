"""Turns a camera's own white balance and exposure control off, and puts them back."""

import sys
from dataclasses import dataclass
from typing import Any

import cv2

from realtime.notices import log


@dataclass(frozen=True)
class AutoControl:
    name: str
    switch: int  # an OpenCV property
    off: float


WHITE_BALANCE = AutoControl("white balance", cv2.CAP_PROP_AUTO_WB, 0)
EXPOSURE = AutoControl("exposure", cv2.CAP_PROP_AUTO_EXPOSURE, 1 if sys.platform == "linux" else 0)


class CameraLocks:
    """A camera keeps its controls after we exit, so nothing is changed that cannot be read first."""

    def __init__(self, camera: str, controls: list[AutoControl]) -> None:
        self._camera = camera
        self._controls = controls
        self._as_found: dict[AutoControl, float] = {}  # kept across reconnections

    def lock(self, capture: Any) -> None:
        for control in self._controls:
            if (found := capture.get(control.switch)) >= 0:
                self._as_found.setdefault(control, found)
            if found >= 0 and _set_and_confirm(capture, control.switch, control.off):
                log.info("%s: %s locked", self._camera, control.name)
            else:
                log.warning("%s ignored the request to lock its %s", self._camera, control.name)

    def restore(self, capture: Any) -> None:
        """What a lost camera cannot take now is kept for its next connection."""
        for control, found in list(self._as_found.items()):
            if _set_and_confirm(capture, control.switch, found) or capture.get(control.switch) == found:
                del self._as_found[control]

    def warn_if_unrestored(self) -> None:
        for control in self._as_found:
            log.warning("%s may still have its %s locked; unplugging resets it", self._camera, control.name)


def _set_and_confirm(capture: Any, switch: int, value: float) -> bool:
    return bool(capture.set(switch, value)) and capture.get(switch) == value
