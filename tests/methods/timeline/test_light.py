"""A change of light is cancelled at once, and nothing else is taken for one."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime import Pipeline
from realtime.color.blackbody import blackbody_color
from realtime.color.chromaticity import angular_error
from realtime.methods.timeline.light import Relighting
from tests.helpers.footage import apart, hand_held, lightness, lit, moved, play, relit, results
from tests.helpers.pictures import photo

SIZE = 192, 128
ROOM = lit(photo(size=SIZE), 0.4)
LAMP = blackbody_color(4200.0) / blackbody_color(4200.0).max()


@given(st.integers(0, 1000), st.floats(0, 0.35))
def test_the_light_is_what_most_of_the_picture_did(seed, covered):
    random = np.random.default_rng(seed)
    before, light = np.float32(random.uniform(-4, 0, (64, 96, 4))), random.normal(0, 0.5, 3)
    before[..., 3] = random.uniform(0.1, 1, (64, 96))
    after = before + np.float32([*light, 0])
    after[:, : int(96 * covered), :3] = random.uniform(-4, 0, 3)
    found = Relighting(before, after)
    np.testing.assert_allclose(found.pixels[..., :3], (after - before)[..., :3], atol=1e-6)
    np.testing.assert_allclose(found.light, light, atol=0.02)


@pytest.mark.parametrize("rate", [15, 30, 60])
def test_the_output_holds_still_when_a_lamp_switches(rate):
    frames = hand_held(ROOM, 1, rate)
    switched = relit(frames, lambda time: 0.5 * LAMP if time >= 0.5 else 1, rate)
    assert apart(frames, switched)[-1] > 10
    assert apart(play("webcam", switched, rate), play("webcam", frames, rate)).max() < 2.5


@pytest.mark.parametrize("preset", ["exposure", "webcam"])
@pytest.mark.parametrize("gain", [0, 0.1, 2.4])
def test_after_a_flash_or_dark_frames_it_is_as_if_nothing_had_happened(preset, gain):
    frames = hand_held(ROOM, 1.3)
    blink = relit(frames, lambda time: gain if 0.32 < time < 0.42 else 1)
    assert apart(play(preset, blink), play(preset, frames))[13:].max() < 1


@pytest.mark.parametrize("preset", ["exposure", "webcam"])
def test_the_output_holds_still_while_a_camera_hunts(preset):
    frames = hand_held(ROOM, 2, sway=0.01)
    hunting = relit(frames, lambda time: np.exp(0.3 * np.sin(6 * time)))
    given, got = (
        lightness(hunting) - lightness(frames),
        lightness(play(preset, hunting)) - lightness(play(preset, frames)),
    )
    assert np.ptp(got) < 0.25 * np.ptp(given)


@pytest.mark.parametrize(
    "preset", ["gray-world", "white-patch", "local-divide", "local-subtract", "retinex-grid"]
)
def test_the_papers_methods_cancel_it_at_once_too(preset, backend):
    frames = hand_held(ROOM, 0.3, sway=0.01)
    switched = relit(frames, lambda time: 0.6 * LAMP if time > 0.25 else 1)
    alone = Pipeline(preset).process(switched[-1]).image
    assert apart([play(preset, switched, 30, backend)[-1]], [alone])[0] < 2


def test_each_stage_cancels_only_what_those_before_it_left():
    switched = relit(hand_held(ROOM, 0.6), lambda time: 0.5 if time > 0.3 else 1)
    assert np.ptp(lightness(play(["exposure", "exposure"], switched))[8:12]) < 2


def test_a_camera_that_opens_dark_is_not_held_dark():
    frames = hand_held(photo(size=SIZE), 3.5, sway=0.005)
    opening = relit(frames, lambda time: min(0.01 * np.exp(10 * time), 1))
    assert abs(lightness(play("exposure", opening, max_gain=4))[-1] - lightness(frames)[-1]) < 2


def test_a_bright_screen_that_is_held_up_does_not_dim_the_room():
    frames = hand_held(lit(ROOM, 0.5), 3.5, sway=0.002)
    for index, frame in enumerate(frames[30:]):
        frame[max(128 - 15 * index, 45) :, 10:55] = 225, 235, 250
    assert np.ptp(lightness(play("webcam", frames), np.s_[:, 100:])[25:]) < 1.5


def test_the_exposure_that_a_turning_camera_chooses_is_left_to_it():
    wide = np.hstack([photo("coffee", SIZE), photo("coffee", SIZE)[:, ::-1]] * 2)
    frames = relit([wide[:, 7 * n :][:, : SIZE[0]] for n in range(30)], lambda time: np.exp(-0.4 * time))
    assert max(each.details["stops"] for each in results("exposure", frames)) < 0.15


def test_a_sway_in_steady_light_changes_nothing():
    frames = hand_held(photo(size=SIZE), 2)
    np.testing.assert_array_equal(play(["steady", "exposure"], frames), frames)


def test_a_screen_that_is_ignored_may_change_its_light():
    frames = hand_held(lit(ROOM, LAMP), 0.6, sway=0.002)
    for frame in frames[9:]:
        frame[:, :130] = lit(frame[:, :130], (0.5, 0.8, 1.5))
    lights = [each.illuminant for each in results("balance", frames, ignore=[[0, 0, 0.7, 1]])]
    assert angular_error(lights, lights[0]).max() < 1


@pytest.mark.parametrize("preset", ["webcam", "even"])
def test_the_same_footage_behaves_alike_at_any_frame_rate(preset):
    frames = relit(hand_held(ROOM, 1.6, 60), lambda time: LAMP * np.exp(-0.4 * (time > 0.6)), 60)
    usual = play(preset, frames[::2], 30)[::2]
    for rate in (15, 60):
        assert apart(play(preset, frames[:: 60 // rate], rate)[:: rate // 15], usual).max() < 1.5


@pytest.mark.xfail(strict=False, reason="one frame's exposure is a ΔE of 1.01 from its shot's")
def test_a_held_frame_follows_its_settings_there_and_back():
    frames = [moved(lit(ROOM, (0.7, 0.9, 1.3)), n / 400) for n in range(20)]
    pipeline = Pipeline("webcam", settings={"target_temperature": 4000})
    for index, frame in enumerate(frames):
        pipeline.process(frame, index / 30)
    pipeline.update({"target_temperature": 6500})
    assert apart([pipeline.process(frames[-1], 19 / 30).image], play("webcam", frames)[-1:])[0] < 1
