import subprocess
import weakref
from itertools import chain

import cv2
import numpy as np
import pytest

from realtime.config.loading import load_config
from realtime.media.frame import Frame
from realtime.pipeline.grading.grader import BLOCK_SECONDS, Grader
from tests.helpers.edits import COLD, RATE, SIZE, WARM, converted, dissolve, saved, shot
from tests.helpers.footage import apart, lit, moved, play
from tests.helpers.media import COMMAND, H264
from tests.helpers.pictures import photo


def with_a_poor_start():
    """A shot that opens on a close-up, which misleads, and pulls back."""
    scene, zooms = lit(photo("coffee", (576, 384)), COLD), np.maximum(np.geomspace(5, 0.1, 40), 1)
    return [cv2.resize(moved(scene, 0, zoom=each), SIZE, interpolation=cv2.INTER_AREA) for each in zooms]


def test_with_no_look_ahead_it_is_as_live(tmp_path):
    frames = with_a_poor_start()
    result = converted(saved(tmp_path / "in.mkv", frames), "webcam", look_ahead=False)
    np.testing.assert_array_equal(result, play("webcam", frames, RATE))


@pytest.mark.parametrize("preset", ["balance", "webcam"])
def test_a_clip_comes_out_alike_forwards_and_backwards(tmp_path, preset):
    frames, gaps = with_a_poor_start(), []
    forwards, backwards = saved(tmp_path / "f.mkv", frames), saved(tmp_path / "b.mkv", frames[::-1])
    for look_ahead in (True, False):
        first, second = (converted(each, preset, look_ahead=look_ahead) for each in (forwards, backwards))
        gaps.append(apart(first, second[::-1]).max())
    assert gaps[0] < min(2.5, gaps[1] / 2)


def test_each_shot_is_as_it_would_be_alone(tmp_path, backend):
    """All three are in view at once. Further ahead, a backward run begins somewhere else in each."""
    shots = [shot("astronaut", WARM, 1.2), shot("coffee", 0.15, 1.2), shot("chelsea", COLD, 1.2)]
    joined = converted(saved(tmp_path / "all.mkv", np.concatenate(shots)), "webcam", backend=backend)
    alone = [converted(saved(tmp_path / f"{n}.mkv", each), "webcam") for n, each in enumerate(shots)]
    assert apart(joined, np.concatenate(alone)).max() < 0.3


def test_a_dissolve_blends_its_two_sides(tmp_path):
    sides = shot("astronaut", WARM, 3), shot("coffee", COLD, 3)
    wanted = dissolve(*(converted(saved(tmp_path / f"{n}.mkv", each)) for n, each in enumerate(sides)), 10)
    source = saved(tmp_path / "in.mkv", dissolve(*sides, 10))
    ahead, live = (apart(converted(source, look_ahead=each), wanted) for each in (True, False))
    assert ahead[30:].max() < 1.5 and ahead.max() < 0.6 * live.max()


def test_it_holds_only_a_few_seconds_of_frames():
    grader, frames, held, count = Grader(load_config("webcam"), looks_ahead=True), shot("coffee", 0.2), [], 0
    for index in range(12 * RATE):
        image = frames[abs(index % 28 - 14)].copy()
        held.append(weakref.ref(image))
        count += len(list(grader.add(Frame(image, index / RATE))))
        assert sum(each() is not None for each in held) <= 2 * BLOCK_SECONDS * RATE + 5
    assert count + len(list(grader.finish())) == 12 * RATE


def test_once_it_has_looked_ahead_a_frame_leaves_for_each_that_comes():
    grader, image = Grader(load_config("balance"), looks_ahead=True), shot("coffee", WARM)[0]
    times = [index / RATE for index in range(10 * RATE)]
    left = [[each.frame.timestamp for each in grader.add(Frame(image, time))] for time in times]
    counts = [len(each) for each in left]
    first = counts.index(1)
    assert first <= 2 * BLOCK_SECONDS * RATE + 3 and max(counts) <= 2
    assert counts[first:].count(1) >= len(counts[first:]) - 2  # rounding makes blocks differ by a frame
    assert [*chain(*left), *(each.frame.timestamp for each in grader.finish())] == times


def test_a_run_repeats_exactly_and_a_pipe_gives_the_same(tmp_path, evenlight):
    source = saved(tmp_path / "in.mkv", [*shot("astronaut", WARM, 5), *shot("coffee", 0.2)], *H264)
    for name in "ab":
        assert evenlight("convert", source, "-o", tmp_path / f"{name}.y4m", "-p", "webcam").status == 0
    command = [*COMMAND, "-", "-o", "-", "--format", "y4m", "-p", "webcam"]
    piped = subprocess.run(command, input=source.read_bytes(), capture_output=True, check=True).stdout
    assert (tmp_path / "a.y4m").read_bytes() == (tmp_path / "b.y4m").read_bytes() == piped
