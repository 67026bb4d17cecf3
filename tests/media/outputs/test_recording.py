import signal
from contextlib import closing

import numpy as np
import pytest

from realtime.apps.sources import read_frames
from realtime.media.frame import Frame
from realtime.media.outputs.live_output import Delivery
from realtime.media.outputs.recording import Recording
from realtime.support.errors import EvenlightError
from tests.helpers.live import LiveRun
from tests.helpers.streams import MjpegCamera, number_in

KILL = getattr(signal, "SIGKILL", signal.SIGTERM)  # on Windows, that is a kill


def numbers_in(path):
    """Those of the camera's pictures that a player would show now."""
    try:
        return [number_in(frame.image) for frame in read_frames(path)]
    except EvenlightError:
        return []


def test_frames_keep_their_own_times_even_when_the_source_restarts(tmp_path):
    recording = Recording(tmp_path / "new" / "out.mkv", (32, 32), frame_rate=10, overwrite=False)
    for timestamp in (50.0, 50.1, 50.5, 0.0, 0.2):
        recording.offer(Delivery({}, Frame(np.zeros((32, 32, 3), np.uint8), timestamp)))
    recording.stop()
    recording.wait()
    times = [frame.timestamp for frame in read_frames(tmp_path / "new" / "out.mkv")]
    assert times == pytest.approx([0, 0.1, 0.5, 0.6, 0.8], abs=0.002)


@pytest.mark.parametrize(
    ("name", "ending", "status"),
    [("out.mp4", KILL, -9), ("out.mkv", KILL, -9), ("out.mov", signal.SIGINT, 130)],
)
def test_a_recording_survives_a_kill(tmp_path, name, ending, status):
    with (
        closing(MjpegCamera()) as camera,
        closing(LiveRun(tmp_path, camera.url, "-p", "local-shift", "--no-window", "--record", name)) as run,
    ):
        run.until(lambda: len(numbers_in(tmp_path / name)) >= 30)
        corrected = len(run.figures)
        run.process.send_signal(ending)
        assert run.process.wait(60) == status
    numbers = numbers_in(tmp_path / name)
    assert numbers == sorted(set(numbers))
    assert len(numbers) >= (30 if ending == KILL else corrected)
