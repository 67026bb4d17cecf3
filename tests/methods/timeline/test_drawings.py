import cv2
import numpy as np
import pytest

from realtime import Pipeline
from tests.helpers.edits import WARM, converted, saved, slide
from tests.helpers.footage import apart, lit, play
from tests.helpers.media import H264, shown
from tests.helpers.pictures import photo
from tests.helpers.sitter import sitter

NAVY = {"fill": (16, 28, 72), "ink": (240, 240, 240)}


def with_photo():
    picture = slide((250, 238, 205))
    picture[220:330, 450:610] = lit(photo("coffee", (160, 110)), 0.3)
    return picture


DRAWINGS = {
    "pale": slide(),
    "navy": slide(**NAVY),
    "title": slide((0, 0, 0), (230, 200, 90)),
    "photo": with_photo(),
}


@pytest.mark.parametrize("preset", ["webcam", "balance", "exposure", "steady", "shadow-free", "even"])
@pytest.mark.parametrize("name", DRAWINGS)
def test_a_drawing_comes_back_unchanged(preset, name):
    np.testing.assert_array_equal(play(preset, [DRAWINGS[name]] * 2)[-1], DRAWINGS[name])


def test_so_does_one_in_a_compressed_video_between_dim_shots(tmp_path):
    room = lit(photo("astronaut", (640, 360)), np.float32(WARM) / 6)
    source = saved(tmp_path / "in.mp4", [room] * 5 + [slide(**NAVY)] * 5 + [room] * 5, *H264)
    for look_ahead in (True, False):
        changes = apart(converted(source, "even", look_ahead=look_ahead), np.uint8(shown(source)))
        assert changes[5:10].max() < 0.5 and np.delete(changes, np.s_[5:10]).min() > 10


def test_a_person_before_a_plain_wall_is_no_drawing_even_with_a_caption():
    image = cv2.putText(sitter(0.15), "Room 4", (10, 240), cv2.FONT_HERSHEY_SIMPLEX, 0.4, (255, 255, 255))
    assert Pipeline("exposure").process(image).details["stops"] > 0.3


def test_a_light_that_the_user_gives_is_still_removed():
    assert not np.array_equal(play("balance", [slide()], light=3000)[0], slide())
