"""A camera that video calls can choose, through pyvirtualcam."""

import sys

from realtime.media.compose import even, fitted
from realtime.media.outputs.live_output import Delivery, LiveOutput, as_bgr8
from realtime.support.errors import EvenlightError, import_extra
from realtime.support.notices import log

_LINUX_ADVICE = (
    "install the driver (sudo apt install v4l2loopback-dkms), load it (sudo modprobe v4l2loopback "
    "exclusive_caps=1 card_label=Evenlight) and be in the 'video' group"
)
_OBS_ADVICE = "install OBS Studio, start and stop its Virtual Camera once, then close OBS"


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
            advice = _LINUX_ADVICE if sys.platform == "linux" else _OBS_ADVICE
            raise EvenlightError(f"cannot start a virtual camera ({reason}); {advice}") from error
        super().__init__("the virtual camera")
        log.info("virtual camera: choose %s in your call", self._camera.device)

    def _write(self, delivery: Delivery) -> None:
        assert delivery.frame is not None
        image = as_bgr8(delivery.frame)
        self._camera.send(image if image.shape[:2] == self._shape else fitted(image, self._shape))

    def _finish(self) -> None:
        self._camera.close()
