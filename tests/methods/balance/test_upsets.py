"""What cameras and editors add to a picture, which must not change its correction."""

import cv2
import numpy as np
import pytest

from realtime import Pipeline
from realtime.color.blackbody import blackbody_color
from realtime.color.chromaticity import angular_error
from tests.helpers.pictures import photo, under_light

SCENE = photo(size=(384, 288))
LAMPLIT = under_light(SCENE, blackbody_color(3500.0))


def last(*frames, rate=15):
    pipeline = Pipeline()
    return [pipeline.process(frame, index / rate) for index, frame in enumerate(frames)][-1]


def clock(ink):
    return lambda frame: cv2.putText(frame, "2024-05-17 14:03:22 CAM 1", (6, 20), 0, 0.45, ink, 2)


def bars(frame):
    frame[:30] = frame[-30:] = 0
    return frame


def logo(frame):
    return cv2.circle(frame, (350, 30), 18, (20, 90, 255), -1)


@pytest.mark.parametrize(
    "burn_in",
    [clock((255, 255, 255)), clock((230, 230, 230)), clock((255, 230, 0)), bars, logo],
    ids=["white clock", "grey clock", "yellow clock", "bars", "logo"],
)
def test_graphics_do_not_stop_the_correction(burn_in):
    plain = last(LAMPLIT).illuminant
    assert angular_error(plain, np.ones(3)) > 12
    assert angular_error(last(burn_in(LAMPLIT.copy())).illuminant, plain) < 2.5


@pytest.mark.parametrize("scene", [SCENE, LAMPLIT], ids=["right", "lamplit"])
@pytest.mark.parametrize("level", [255, 0], ids=["white", "black"])
@pytest.mark.parametrize("rate", [15, 60])
def test_a_fade_in_leaves_no_trace(scene, level, rate):
    fade = [np.uint8(level + (scene - float(level)) * min(step / rate, 1)) for step in range(5 * rate // 2)]
    assert angular_error(last(*fade, rate=rate).illuminant, last(scene).illuminant) < 1.5


def test_grey_stays_grey_from_the_first_frame_of_night_mode_and_the_day_comes_back():
    night = cv2.cvtColor(cv2.cvtColor(LAMPLIT, cv2.COLOR_RGB2GRAY), cv2.COLOR_GRAY2RGB)
    np.testing.assert_array_equal(last(*[LAMPLIT] * 15, night).image, night)
    morning = last(*[LAMPLIT] * 15, *[night] * 150, *[LAMPLIT] * 15)
    assert angular_error(morning.illuminant, last(LAMPLIT).illuminant) < 2


@pytest.mark.parametrize(
    ("light", "pale"), [([0.206, 0.289, 0.505], (232, 240, 255)), (3200, (255, 246, 228))]
)
def test_a_white_that_the_cast_pushed_into_clipping_comes_out_neutral(backend, light, pale):
    result = Pipeline(backend=backend, settings={"light": light}).process(np.full((8, 8, 3), pale, np.uint8))
    assert np.ptp(result.image[0, 0]) <= 2 and result.image.min() > 225


@pytest.mark.parametrize("cast", [(0.2, 1, 0.7), (1, 0.55, 0.95)], ids=["water", "no infrared filter"])
def test_a_cast_that_is_no_lamp_goes_under_balance_global_and_is_not_passed_over_in_silence(cast):
    frame = under_light(SCENE, cast)
    size = angular_error(cast, np.ones(3))
    assert angular_error(Pipeline("balance-global").process(frame).illuminant, cast) < 0.4 * size
    result = last(frame)
    assert angular_error(result.illuminant, cast) < 0.5 * size or result.confidence < 0.4
    assert angular_error(result.illuminant, cast) < 0.5 * size or "balance-global" in result.details["reason"]
