import numpy as np
import pytest

from realtime import Pipeline
from realtime.color.blackbody import blackbody_color
from realtime.color.chromaticity import angular_error
from tests.helpers.pictures import photo, under_light

WARM = blackbody_color(3800.0)
SCENE = photo(size=(128, 128))
LAMPLIT = under_light(SCENE, WARM)


def lights(frames, fps=30):
    pipeline = Pipeline()
    return [pipeline.process(frame, index / fps).illuminant for index, frame in enumerate(frames)]


def test_a_change_of_light_is_followed_within_a_second_at_any_frame_rate():
    runs = {fps: lights([SCENE] * (fps + 1) + [LAMPLIT] * fps, fps) for fps in (10, 30, 60)}
    for fps, run in runs.items():
        assert angular_error(run[-1], run[0] * WARM) < 1.5
        assert angular_error(run[fps + fps // 5], runs[30][36]) < 1


def test_a_change_of_light_is_followed_while_the_camera_pans():
    wide = photo(size=(256, 256))
    frames = [under_light(wide[:200, x : x + 196], WARM if x >= 30 else [1, 1, 1]) for x in range(60)]
    assert angular_error(lights(frames)[-1], WARM) < 5


@pytest.mark.parametrize("color", [(200, 40, 30), (40, 80, 200), (220, 170, 140)])
def test_a_passing_object_does_not_swing_the_light(color):
    frames = [LAMPLIT.copy() for _ in range(90)]
    for step, frame in enumerate(frames[30:]):
        frame[20:110, max(3 * step - 45, 0) : 3 * step] = color
    run = lights(frames)
    assert angular_error(run, run[0]).max() < 1


def test_a_cut_is_corrected_at_once():
    other = photo("coffee", (128, 128))
    assert angular_error(lights([LAMPLIT] * 10 + [other])[-1], lights([other])[0]) < 0.01


def blanks():
    noise = np.random.default_rng(0).normal(0, 2, SCENE.shape)
    folds = 0.6 + SCENE.mean(-1, keepdims=True)[::-1] / 640
    frames = [
        0 * SCENE,
        np.abs(noise),
        0 * SCENE + 255,
        0 * SCENE + (0, 0, 200),
        folds * (40, 160, 60) + noise,
    ]
    return [np.uint8(frame) for frame in frames]


@pytest.mark.parametrize(
    "blank", blanks(), ids=["black", "dark noise", "clipped", "blue screen", "green cloth"]
)
def test_it_holds_through_frames_that_say_nothing_and_recovers_from_one_at_the_start(blank):
    run = lights([LAMPLIT] * 5 + [blank] * 30 + [LAMPLIT])
    assert angular_error(run, run[0]).max() < 0.01
    assert angular_error(lights([blank] + [LAMPLIT] * 15)[-1], run[0]) < 1
