import itertools
import time
from contextlib import closing

import numpy as np
import pytest

from realtime.media.cameras.playback import Playback
from realtime.media.frame import Frame
from realtime.support.errors import EvenlightError
from tests.helpers.waiting import wait_for


def playback(timestamps, **options):
    frames = [Frame(np.full((2, 2, 3), index, np.uint8), at) for index, at in enumerate(timestamps)]
    return Playback("clip", lambda start: frames, **options)


def timeline(source, count):
    return [
        (frame.image[0, 0, 0], round(frame.timestamp, 6))
        for frame, _ in itertools.islice(source._timeline(), count)
    ]


def test_time_runs_on_across_loops():
    assert timeline(playback([5.0, 5.1], loop=True), 4) == [(0, 0), (1, 0.1), (0, 0.2), (1, 0.3)]


def test_jumps_in_a_files_clock_are_not_waited_for():
    assert timeline(playback([0, 0.1, 900, 3, 3.2]), 9) == [(0, 0), (1, 0.1), (2, 0.2), (3, 0.3), (4, 0.5)]


@pytest.mark.parametrize(("hold", "count"), [(True, 9), (False, 1)])
def test_a_still_is_repeated_only_if_asked(hold, count):
    assert len(timeline(playback([0], hold_still=hold), 9)) == count


def test_it_waits_at_the_first_frame_and_then_is_never_early():
    with closing(playback([0, 0.05, 0.1, 0.3])) as source:
        source.start()
        assert source.take(60).number == 0
        assert source.take(0.2) is None
        began = time.perf_counter()
        source.play()
        last = list(iter(lambda: source.take(60), None))[-1]
        assert (last.number, source.ended) == (3, True)
        assert last.time - began >= 0.29


def test_a_pause_holds_the_file():
    with closing(playback([0, 0.01], loop=True)) as source:
        source.start()
        source.play()
        wait_for(lambda: source.count > 3)
        source.pause()
        count = source.count
        time.sleep(0.2)
        assert source.count <= count + 1
        source.play()
        wait_for(lambda: source.count > count + 3)


def test_a_failure_on_the_readers_thread_reaches_the_caller():
    with closing(playback([])) as source, pytest.raises(EvenlightError, match="no frames"):
        source.start()
        source.take(60)
