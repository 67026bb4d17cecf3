import pickle

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime import Pipeline
from realtime.color.blackbody import blackbody_color
from tests.helpers.footage import apart, hand_held, lit, moved, play, relit, results
from tests.helpers.pictures import photo, under_light

SIZE = 192, 128
NAMES = "astronaut", "coffee", "chelsea", "rocket"
SHOTS = [hand_held(photo(name, SIZE), 0.3) for name in NAMES]
WARM, BLUE = blackbody_color(3000.0), blackbody_color(12000.0)


def cuts(frames, rate=30):
    return [index for index, each in enumerate(results("gray-world", frames, rate)) if each.is_cut]


@given(st.permutations(SHOTS), st.lists(st.floats(0.05, 1), min_size=4, max_size=4))
def test_every_cut_is_found_whatever_the_exposures(shots, levels):
    frames = [lit(frame, level) for shot, level in zip(shots, levels, strict=True) for frame in shot[:3]]
    assert cuts(frames) == [0, 3, 6, 9]


@pytest.mark.parametrize(
    "preset", ["balance", "webcam", "even", "local-divide", "retinex-grid", "white-patch"]
)
def test_a_shot_after_a_cut_comes_out_as_it_would_alone(preset):
    dim = [lit(under_light(frame, WARM), 0.15) for frame in SHOTS[1]]
    np.testing.assert_array_equal(play(preset, dim + SHOTS[0])[len(dim) :], play(preset, SHOTS[0]))


def test_a_cut_within_one_room_from_warm_light_to_blue_is_right_from_its_first_frame():
    room = photo("coffee", SIZE)
    other = room.copy()
    other[10:, 45:150] = photo("astronaut", SIZE)[10:, 25:130]
    first, second = (hand_held(under_light(*pair), 0.3, sway=0) for pair in ((room, WARM), (other, BLUE)))
    assert apart(play("balance", first + second)[len(first) :], play("balance", second)).max() < 0.1


@pytest.mark.parametrize("rate", [10, 30])
def test_a_whip_pan_a_flash_and_a_lamp_are_no_cuts(rate):
    scene = np.hstack([photo("coffee", SIZE), photo("coffee", SIZE)[:, ::-1]] * 3)
    places = np.cumsum([0, 1, 1, 2, 40, 45, 40, 2, 1])
    assert cuts([scene[:, x : x + SIZE[0]] for x in places], rate) == [0]
    lights = [0.3, 0.3, 2, 0.3, 0.03, 0.3, WARM, WARM]
    assert cuts([lit(*pair) for pair in zip(SHOTS[0], lights, strict=False)], rate) == [0]


def test_time_that_jumps_back_begins_a_shot_and_a_saved_result_still_says_so():
    pipeline = Pipeline()
    found = [pipeline.estimate(SHOTS[0][0], time) for time in (5, 6, 6, 1)]
    assert [each.is_cut for each in pickle.loads(pickle.dumps(found))] == [True, False, False, True]


@pytest.mark.parametrize("rate", [15, 30, 60])
def test_a_fade_in_from_a_title_card_never_overshoots(rate):
    frames = [lit(frame, 0.3) for frame in hand_held(photo(size=SIZE), 2.5, rate)]
    faded = relit(frames, lambda time: np.clip((time - 0.4) / 0.8, 0, 1) ** 2.2, rate)
    for frame in faded[: round(0.7 * rate)]:
        cv2.putText(frame, "Part one", (10, 115), 0, 0.5, (230, 230, 230), 1)
    shown, calm = (np.mean(play("exposure", each, rate), (1, 2, 3)) for each in (faded, frames))
    assert (shown - calm).max() < 2 and shown[-1] > 0.9 * calm[-1]
    assert shown[round(0.8 * rate)] < 0.6 * calm[-1]


@pytest.mark.parametrize("preset", ["exposure", "webcam", "gray-world"])
@pytest.mark.parametrize("level", [0, 255])
def test_a_fade_out_stays_a_fade(preset, level):
    frames = hand_held(lit(photo("coffee", SIZE), 0.5), 1.3, sway=0.01)
    shares = np.clip(1 - (np.arange(len(frames)) - 8) / 40, 0, 1)
    faded = [
        np.uint8(level + (frame - float(level)) * share + 0.5)
        for frame, share in zip(frames, shares, strict=True)
    ]
    shown = np.mean(play(preset, faded), (1, 2, 3))
    assert abs(shown[28] - level) < 0.6 * abs(shown[8] - level)


def test_a_dimmer_that_goes_right_down_is_a_fade_too():
    frames = relit(
        hand_held(photo("coffee", SIZE), 2, sway=0.01), lambda time: np.exp(-2.2 * max(time - 0.2, 0))
    )
    assert results("exposure", frames)[-1].details["stops"] < 0.5


def test_a_pipeline_can_be_pickled_in_mid_shot():
    pipeline, frames = (
        Pipeline("webcam", backend="cpu"),
        [moved(lit(SHOTS[0][0], 0.3), n / 300) for n in range(30)],
    )
    for frame in frames[:13]:
        pipeline.process(frame)
    twin = pickle.loads(pickle.dumps(pipeline))
    np.testing.assert_array_equal(
        *([each.process(frame).image for frame in frames[13:]] for each in (pipeline, twin))
    )


def test_a_picture_that_is_slowly_lost_in_snow_is_one_shot():
    random, scene = np.random.default_rng(0), photo("coffee", (192, 128))
    frames = [
        np.uint8(scene * (1 - share) + share * cv2.resize(random.uniform(0, 255, (32, 48, 3)), (192, 128)))
        for share in np.minimum(np.arange(26) / 20, 1)
    ]
    assert sum(each.is_cut for each in results("steady", frames)) == 1


def test_a_fade_is_known_by_its_depth_while_the_camera_swings():
    frames = hand_held(photo("coffee", (192, 128)), 1.7, sway=0.12)
    dimmed = relit(frames, lambda time: np.exp(-1.5 * max(time - 0.3, 0)))
    assert results("exposure", dimmed)[-1].details["stops"] < 0.5
