import numpy as np
import pytest

from realtime import Pipeline
from realtime.color.blackbody import blackbody_color
from realtime.color.chromaticity import angular_error
from realtime.color.transfer import encode
from tests.helpers.footage import apart, hand_held, play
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


def test_a_wrong_balance_is_undone_through_the_cameras_curve():
    """A plain gain would turn the paler greys blue."""
    greys = np.linspace(0.05, 0.55, 128)[:, None, None] * np.float32([1.35, 1, 0.62]) * np.ones((1, 128, 1))
    shown = np.uint8(255 * encode(np.float32(greys * 4 / (1 + 3 * greys))) + 0.5)
    frames = [np.roll(shown, n, 1) for n in range(3)]
    card = {"grey_card": [0, 0.1, 1, 0.15]}
    tints = [
        np.ptp(play("balance", frames, shoulder=each, **card)[-1][90:111, 0], axis=-1).max()
        for each in (3, 0)
    ]
    assert tints[0] < 4 < 8 < tints[1]


def test_the_cameras_shoulder_is_learnt_from_the_footage():
    pipeline = Pipeline()
    for frame in hand_held(LAMPLIT, 0.5):
        auto = pipeline.process(frame).image
    shoulder = pipeline._stages[0].pinned_settings()["shoulder"]
    fixed = (play("balance", hand_held(LAMPLIT, 0.5), shoulder=each)[-1:] for each in (shoulder, 1))
    assert shoulder < 0.7 and apart([auto], next(fixed))[0] < 0.3 < apart([auto], next(fixed))[0]


def test_a_new_view_under_another_light_is_followed_over_the_smoothing():
    wide = np.hstack([SCENE, under_light(SCENE[:, ::-1], WARM)])
    run = lights([wide[:, min(4 * n, 128) :][:, :128] for n in range(180)])
    assert angular_error(run[-1], WARM) < 0.4 * angular_error(run[0], WARM)
    assert angular_error(run[1:], run[:-1]).max() < 0.8
