import sys

import numpy as np
import pytest

from realtime.media.frame import Frame
from realtime.media.outputs.live_output import Delivery
from realtime.media.outputs.virtual_camera import VirtualCamera
from realtime.support.errors import EvenlightError
from tests.helpers.requirements import require_module
from tests.helpers.waiting import wait_for


@pytest.fixture
def sent(monkeypatch):
    """What pyvirtualcam hands to a driver, then None when it closes it."""
    sent = []

    class Driver:
        def __init__(self, *, width, height, **_):
            self.shape = height, width, 3

        def send(self, pixels):
            sent.append(pixels.reshape(self.shape))

        def device(self):
            return "a test camera"

        def close(self):
            sent.append(None)

    monkeypatch.setattr(require_module("pyvirtualcam").camera, "BACKENDS", {"test": Driver})
    return sent


def test_every_picture_reaches_the_driver_at_one_even_size(sent):
    camera = VirtualCamera(None, (49, 65, 3), frame_rate=30)
    camera.offer(Delivery({}, Frame(np.full((49, 65, 3), (200, 100, 50), np.uint8))))
    wait_for(lambda: sent)
    camera.offer(Delivery({}, Frame(np.full((20, 20), 90, np.uint8))))
    camera.stop()
    camera.wait()
    assert [image[24, 32].tolist() for image in sent[:2]] == [[50, 100, 200], [90, 90, 90]]
    assert (sent[0].shape, sent[1][24, 0].max(), sent[2]) == ((48, 64, 3), 0, None)


def test_a_missing_driver_gets_set_up_advice(tmp_path):
    require_module("pyvirtualcam")
    with pytest.raises(EvenlightError, match="modprobe v4l2loopback" if sys.platform == "linux" else "OBS"):
        VirtualCamera(str(tmp_path / "video9"), (48, 64), frame_rate=30)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyvirtualcam", None)
    with pytest.raises(EvenlightError, match="'virtualcam' extra"):
        VirtualCamera(None, (48, 64), frame_rate=30)
