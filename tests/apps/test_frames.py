import threading
from contextlib import closing

import numpy as np
import pytest

from realtime import ConfigError, frames
from tests.helpers.bags import lit, make_bag
from tests.helpers.media import frame_times, make_video, shown
from tests.helpers.messages import raw_message
from tests.helpers.streams import MjpegCamera


def test_a_video_gives_every_frame_as_ffmpeg_shows_it(tmp_path):
    clip = make_video(tmp_path / "clip.mp4", picture="smptebars")
    read = list(frames(clip))
    assert [frame.timestamp for frame in read] == pytest.approx(frame_times(clip))
    assert np.median(np.abs([frame.image for frame in read] - shown(clip))) <= 1


def test_a_bags_bgr_camera_comes_as_rgb(tmp_path):
    bag = make_bag(
        tmp_path, "mcap", {name: [raw_message(lit(0)[..., ::-1], "bgr8")] * 2 for name in ("/a", "/b")}
    )
    assert np.array_equal([frame.image for frame in frames(bag, topic="/b")], [lit(0)] * 2)
    with pytest.raises(ConfigError, match="choose one with `topic`"):
        next(frames(bag))


def test_leaving_the_loop_closes_a_stream():
    before = set(threading.enumerate())
    with closing(MjpegCamera()) as camera:
        for frame in frames(camera.url):
            assert np.abs(frame.image[100, 100] - np.array([170, 130, 90])).max() <= 3
            break
        assert not [each for each in set(threading.enumerate()) - before if each.name == "evenlight-source"]


@pytest.mark.parametrize("source", ["missing.mp4", "", None, 1.5])
def test_a_wrong_source_is_refused_at_the_call(source):
    with pytest.raises(ConfigError):
        frames(source)


def test_a_part_of_a_recording_keeps_its_times(tmp_path):
    clip = make_video(tmp_path / "clip.mp4")
    assert [each.timestamp for each in frames(clip, start=0.3, end="00:00:00:06")] == pytest.approx(
        [0.3, 0.4, 0.5]
    )
    with pytest.raises(ConfigError, match="part of a recording"):
        frames("http://127.0.0.1:9/camera", start=1)
