import os
import threading

import numpy as np
import pytest

from realtime.media.frame import Frame
from realtime.media.outputs import live_output
from realtime.media.outputs.live_output import Delivery, LiveOutput, as_bgr8
from tests.helpers.waiting import wait_for


class Gated(LiveOutput):
    def __init__(self, error=None):
        self.gate, self.seen, self.error, self.finished = threading.Event(), [], error, False
        super().__init__("the test output", backlog=3)

    def _write(self, delivery):
        self.seen.append(delivery.figures["frame"])
        self.gate.wait()
        if self.error:
            raise self.error

    def _finish(self):
        self.finished = True


def held_up(output):
    output.offer(Delivery({"frame": 0}, None))
    wait_for(lambda: output.seen)
    return output


def test_a_slow_output_loses_its_oldest_frames_and_says_so(caplog):
    output = held_up(Gated())
    for number in range(1, 100):
        output.offer(Delivery({"frame": number}, None))
    output.gate.set()
    output.stop()
    output.wait()
    assert (output.seen, output.finished, output.failed) == ([0, 97, 98, 99], True, False)
    assert "left out 96 frames" in caplog.text


def test_a_failure_is_reported_and_the_output_is_still_finished(caplog):
    output = held_up(Gated(OSError(28, os.strerror(28))))
    output.gate.set()
    output.wait()
    assert (output.failed, output.is_open, output.finished) == (True, False, True)
    assert "the test output stopped: No space left on device" in caplog.text


def test_a_stuck_output_does_not_keep_the_program_from_ending(monkeypatch):
    monkeypatch.setattr(live_output, "PATIENCE_SECONDS", 0.05)
    output = held_up(Gated())
    output.stop()
    output.wait()
    output.gate.set()
    assert output.failed


@pytest.mark.parametrize(
    ("frame", "bgr"),
    [
        (Frame(np.uint8([[[1, 2, 3]]])), [3, 2, 1]),
        (Frame(np.uint16([[[257, 514, 65535]]]), channel_order="bgr"), [1, 2, 255]),
        (Frame(np.float32([[[0.2159, np.nan, 2]]]), encoding="linear"), [255, 0, 128]),
        (Frame(np.float32([[0.2]]), encoding="linear"), [51, 51, 51]),
    ],
)
def test_any_frame_becomes_eight_bit_srgb(frame, bgr):
    assert as_bgr8(frame).tolist() == [[bgr]]


def test_a_system_error_without_a_number_still_gives_its_reason(caplog):
    output = held_up(Gated(OSError("the device has gone")))
    output.gate.set()
    output.wait()
    assert "the test output stopped: the device has gone" in caplog.text
