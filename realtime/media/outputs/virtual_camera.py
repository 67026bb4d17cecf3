"""A camera that video calls can choose, through pyvirtualcam."""

import shutil
import sys

from realtime.media.compose import even, fitted
from realtime.media.outputs.live_output import Delivery, LiveOutput, as_bgr8
from realtime.support.errors import EvenlightError, import_extra
from realtime.support.notices import log

_DRIVER_PACKAGES = {
    "apt": "apt install v4l2loopback-dkms",
    "dnf": "dnf install v4l2loopback, from RPM Fusion",
    "pacman": "pacman -S v4l2loopback-dkms",
    "zypper": "zypper install v4l2loopback-kmp-default",
}


def driver_advice() -> str:
    if sys.platform != "linux":
        return "install OBS Studio, start and stop its Virtual Camera once, then close OBS"
    how = next(
        (f"sudo {line}" for tool, line in _DRIVER_PACKAGES.items() if shutil.which(tool)), "v4l2loopback"
    )
    return (
        f"install the driver ({how}), load it (sudo modprobe v4l2loopback exclusive_caps=1 "
        "card_label=Evenlight) and be in the 'video' group"
    )


class VirtualCamera(LiveOutput):
    def __init__(self, device: str | None, shape: tuple[int, ...], *, frame_rate: float) -> None:
        driver = import_extra("pyvirtualcam", extra="virtualcam", purpose="the virtual camera")
        self._shape = even(shape)
        try:
            self._camera = driver.Camera(
                self._shape[1], self._shape[0], frame_rate, fmt=driver.PixelFormat.BGR, device=device
            )
        except RuntimeError as error:
            reason = str(error).partition("\n")[0].split(". ")[0].rpartition("backend: ")[2].rstrip(".")
            raise EvenlightError(
                f"cannot start a virtual camera ({reason or 'no driver'}); {driver_advice()}"
            ) from error
        super().__init__("the virtual camera")
        log.info("virtual camera: choose %s in your call", self._camera.device)

    def _write(self, delivery: Delivery) -> None:
        assert delivery.frame is not None
        image = as_bgr8(delivery.frame)
        self._camera.send(image if image.shape[:2] == self._shape else fitted(image, self._shape))

    def _finish(self) -> None:
        self._camera.close()
