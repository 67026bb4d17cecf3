"""Turns a camera's own white balance and exposure control off, and puts them back."""

import sys
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np

from realtime.support.arrays import Floats, Pixels
from realtime.support.notices import log

CHECK_SECONDS = 0.5  # for a change of control to reach the picture


@dataclass(frozen=True)
class AutoControl:
    name: str
    switch: int  # OpenCV's properties for the automatic mode, and for the value that it sets
    value: int
    off: float
    is_color: bool

    def has_jumped(self, before: Floats, after: Floats) -> bool:
        """Between two pictures' log mean colours."""
        change = after - before
        return bool(np.ptp(change) > 0.15 if self.is_color else abs(change.mean()) > 0.3)


def _controls() -> tuple[AutoControl, AutoControl]:
    is_v4l2 = sys.platform == "linux"
    temperature = cv2.CAP_PROP_WB_TEMPERATURE if is_v4l2 else cv2.CAP_PROP_WHITE_BALANCE_BLUE_U
    return (
        AutoControl("white balance", cv2.CAP_PROP_AUTO_WB, temperature, 0, is_color=True),
        AutoControl("exposure", cv2.CAP_PROP_AUTO_EXPOSURE, cv2.CAP_PROP_EXPOSURE, is_v4l2, is_color=False),
    )


class CameraLocks:
    """A camera keeps its controls after we exit, so nothing is changed that cannot be read first."""

    def __init__(self, camera: str, *, white_balance: bool, exposure: bool) -> None:
        self._camera = camera
        self._wanted = [
            each for each, is_wanted in zip(_controls(), (white_balance, exposure), strict=True) if is_wanted
        ]
        self._as_found: dict[AutoControl, float] = {}  # kept across reconnections
        self._begin()

    def _begin(self) -> None:
        self._is_due = bool(self._wanted)
        self._on_trial: tuple[list[AutoControl], Floats, float] | None = None

    def follow(self, capture: Any, image: Pixels, seconds: float) -> None:
        """Call on each frame of a settled camera. It locks, and then checks that the picture has held."""
        if self._is_due:
            self._is_due = False
            locked = [control for control in self._wanted if self._lock(capture, control)]
            self._on_trial = locked, _log_mean(image), seconds + CHECK_SECONDS
        elif self._on_trial and seconds >= self._on_trial[2]:
            (locked, before, _), self._on_trial = self._on_trial, None
            for control in locked:
                if control.has_jumped(before, _log_mean(image)):  # it reported a stale manual value
                    self._restore(capture, control)
                    log.warning(
                        "%s jumps when its %s is locked, so that stays automatic", self._camera, control.name
                    )

    def _lock(self, capture: Any, control: AutoControl) -> bool:
        mode, value = capture.get(control.switch), capture.get(control.value)
        if mode >= 0:
            self._as_found.setdefault(control, mode)
        if mode < 0 or not _set_and_confirm(capture, control.switch, control.off):
            log.warning("%s ignored the request to lock its %s", self._camera, control.name)
            return False
        if value > 0:  # DirectShow goes to the factory's value, and a UVC camera to its last manual one
            capture.set(control.value, value)
        log.info("%s: %s locked", self._camera, control.name)
        return True

    def _restore(self, capture: Any, control: AutoControl) -> None:
        found = self._as_found[control]
        if capture.get(control.switch) == found or _set_and_confirm(capture, control.switch, found):
            del self._as_found[control]

    def restore(self, capture: Any) -> None:
        """What a lost camera cannot take now is kept for its next connection."""
        for control in list(self._as_found):
            self._restore(capture, control)
        self._begin()

    def warn_if_unrestored(self) -> None:
        for control in self._as_found:
            log.warning("%s may still have its %s locked; unplugging resets it", self._camera, control.name)


def _log_mean(image: Pixels) -> Floats:
    return np.log(image[::8, ::8].mean((0, 1)) + 4)


def _set_and_confirm(capture: Any, switch: int, value: float) -> bool:
    return bool(capture.set(switch, float(value))) and capture.get(switch) == value
