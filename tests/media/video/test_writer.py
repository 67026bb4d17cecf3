import shutil

import numpy as np
import pytest

from realtime.media.frame import Frame
from realtime.media.video.writer import VideoWriter, write_video
from realtime.support.errors import EvenlightError
from tests.helpers.media import frame_times, shown
from tests.helpers.pictures import as_type

ORANGE = np.full((32, 48, 3), (200, 120, 55), np.uint8)


@pytest.mark.parametrize(
    ("frame", "wanted"),
    [
        (Frame(ORANGE), (200, 120, 55)),
        (Frame(ORANGE, channel_order="bgr"), (55, 120, 200)),
        (Frame(as_type(ORANGE, np.uint16)), (200, 120, 55)),
        (Frame(as_type(ORANGE, np.float32)), (200, 120, 55)),
        (Frame(ORANGE[..., 2], encoding="linear"), (128, 128, 128)),
        (Frame(ORANGE * np.float32("nan")), (0, 0, 0)),
    ],
)
def test_any_frame_shows_in_its_own_colours(tmp_path, frame, wanted):
    with write_video(tmp_path / "out.mp4") as writer:
        writer.write(frame)
    assert np.abs(shown(tmp_path / "out.mp4") - wanted).max() <= 2


def test_a_repeated_time_keeps_its_frame(tmp_path):
    with write_video(tmp_path / "out.mkv") as writer:
        for time in (0, 0.5, 0.5, 0.7):
            writer.write(Frame(ORANGE, time))
    assert frame_times(tmp_path / "out.mkv").tolist() == [0, 0.5, 0.501, 0.7]


def test_no_frames_make_no_file(tmp_path):
    with pytest.raises(EvenlightError, match="no frames"), write_video(tmp_path / "out.mp4"):
        pass
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", [".mp4", ".mkv"])
def test_a_streaming_file_plays_before_it_is_closed(tmp_path, suffix):
    writer = VideoWriter(tmp_path / f"out{suffix}", rate=10, streaming=True)
    for number in range(40):
        writer.write(Frame(ORANGE, number / 10))
    shutil.copy(tmp_path / f"out{suffix}", tmp_path / f"as-if-killed{suffix}")
    writer.close()
    assert len(frame_times(tmp_path / f"as-if-killed{suffix}")) >= 30
