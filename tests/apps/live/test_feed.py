from contextlib import closing

import numpy as np
import pytest

from realtime.apps.live.feed import Feed
from realtime.apps.live.source_choice import choose_source
from realtime.media.frame import Frame
from realtime.media.live_settings import SourceSettings
from realtime.media.stills.writer import write_still
from realtime.media.video.writer import write_video
from tests.helpers.waiting import wait_for

COUNT = 120


@pytest.fixture(params=["clip.mp4", "frames"])
def feed(request, tmp_path):
    """Each frame's level is twice its number."""
    images = [np.full((32, 32, 3), 2 * number, np.uint8) for number in range(COUNT)]
    with write_video(tmp_path / "clip.mp4") as video:
        for number, image in enumerate(images):
            video.write(Frame(image, number / 30))
            if request.param == "frames":
                write_still(tmp_path / "frames" / f"{number}.png", image)
    settings = SourceSettings(input=tmp_path / request.param)
    with closing(Feed(settings, lambda settings: choose_source(settings, hold_still=True))) as feed:
        feed.preview()
        yield feed


def next_number(feed):
    arrival = wait_for(lambda: feed.take(0.01))
    assert arrival.frame.image.mean() == pytest.approx(60 * arrival.position, abs=1.5)
    return round(30 * feed.position)


def test_a_paused_file_steps_and_seeks_to_the_frame(feed):
    assert (next_number(feed), feed.length) == (0, pytest.approx(4))
    numbers = []
    for back in (False, False, True):
        feed.step(back=back)
        numbers.append(next_number(feed))
    feed.seek(2.99)
    numbers.append(next_number(feed))
    feed.step(back=True)
    assert [*numbers, next_number(feed), feed.take(0.1)] == [1, 2, 1, 90, 89, None]


def test_one_can_go_back_from_the_last_frame_and_then_play_to_the_end(feed):
    feed.paused = True
    feed.seek(99)
    wait_for(lambda: next_number(feed) == COUNT - 1)
    feed.seek(3.79)
    assert next_number(feed) == 114
    feed.paused = False
    wait_for(lambda: not feed.take(0.01) and feed.ended)
    assert round(30 * feed.position) == COUNT - 1
