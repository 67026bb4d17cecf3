import numpy as np
import pytest

from realtime.ros.bags.video import open_bag_video
from realtime.support.errors import ConfigError, EvenlightError
from tests.helpers.bags import camera, lit, make_bag
from tests.helpers.messages import raw_message

GREY = [raw_message(lit(0)[..., 1], "mono8")]
DEPTH = [raw_message(np.ones((4, 4), np.uint16), "16UC1")]


def frames(path, topic=None):
    with open_bag_video(path, topic) as video:
        return list(video.frames()), video


@pytest.mark.parametrize("kind", ["ros1", "sqlite", "mcap"])
def test_the_one_colour_topic_is_timed_by_its_stamps(tmp_path, kind):
    found, video = frames(make_bag(tmp_path, kind, {"/depth": DEPTH, "/grey": GREY, "/rgb": camera(5)}))
    assert (video.frame_count, video.rate, video.damage) == (5, pytest.approx(20), "")
    assert [frame.timestamp for frame in found] == pytest.approx([0, 0.05, 0.1, 0.15, 0.2])
    np.testing.assert_array_equal(found[3].image, lit(3))


def test_choosing_among_topics(tmp_path):
    bag = make_bag(
        tmp_path, "mcap", {"/left": camera(2), "/right": camera(3), "/grey": GREY, "/depth": DEPTH}
    )
    assert [len(frames(bag, topic)[0]) for topic in ("/left", "right", "/r*", "/grey")] == [2, 3, 3, 1]
    with pytest.raises(ConfigError, match="`topic`: /left, /right"):
        frames(bag)
    with pytest.raises(ConfigError, match="did you mean '/right'"):
        frames(bag, "/rihgt")
    with pytest.raises(EvenlightError, match="16UC1 holds depth"):
        frames(bag, "/depth")


def test_a_bag_without_images(tmp_path):
    with pytest.raises(EvenlightError, match="holds no Image"):
        frames(make_bag(tmp_path, "ros1", {}))


def test_a_bad_image_is_left_out_and_counted(tmp_path):
    found, video = frames(make_bag(tmp_path, "ros1", {"/cam": [b"junk", *camera(3)]}))
    assert len(found) == 3 and "1 of its images" in video.damage
