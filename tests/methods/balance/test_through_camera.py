"""The fitted polynomial, against the camera model itself."""

import numpy as np
import pytest

from realtime.color.blackbody import blackbody_color
from realtime.color.camera_model import MID_GREY, at_mid_grey, matrices, redo_curve, sensed, undo_curve
from realtime.color.chromaticity import angular_error
from realtime.color.transfer import linear_to_srgb
from realtime.methods.balance.through_camera import through_camera
from realtime.methods.gains import balancing_gain
from realtime.render.cpu.image import CpuImage
from tests.helpers.pictures import photo


def by_model(picture, gain, shoulder):
    to_sensor, from_sensor = matrices(shoulder)
    return redo_curve(
        ((undo_curve(picture, shoulder) @ to_sensor.T * gain) @ from_sensor.T).clip(0, 1), shoulder
    )


def by_polynomial(picture, grey, shoulder):
    correction = through_camera(grey[None, None], balancing_gain(grey[None, None]), shoulder)
    return CpuImage(np.float32(picture), "srgb", "rgb").corrected(correction).pixels


@pytest.mark.parametrize("shoulder", [0.0, 1.0, 4.0])
@pytest.mark.parametrize("kelvin", [3500.0, 5000.0, 12000.0])
def test_it_does_what_the_model_does(kelvin, shoulder):
    grey = 3 * MID_GREY * blackbody_color(kelvin)
    gain = sensed(grey * balancing_gain(grey), shoulder) / sensed(grey, shoulder)
    right = 0.75 * photo(size=(64, 64)) / 255
    wrong = by_model(right, 1 / gain, shoulder)
    assert np.abs(by_polynomial(wrong, grey, shoulder) - by_model(wrong, gain, shoulder)).mean() < 2 / 255
    assert np.abs(wrong - right).mean() > 5 / 255


@pytest.mark.parametrize("level", [0.02, 0.2, 0.45])
def test_the_given_grey_comes_out_grey_at_its_own_level(level):
    grey = 3 * level * blackbody_color(4000.0)
    assert np.ptp(by_polynomial(linear_to_srgb(grey)[None, None], grey, 2.0)) < 1 / 255


@pytest.mark.parametrize("shoulder", [0.0, 1.0])
def test_a_blue_window_stays_blue_by_candlelight(shoulder):
    grey, window = 3 * MID_GREY * blackbody_color(2000.0), np.array([[[60, 100, 180]]]) / 255
    red, _, blue = by_polynomial(window, grey, shoulder)[0, 0]
    assert red < 80 / 255 and blue > 170 / 255


@pytest.mark.parametrize("color", [(0.7, 0.6, 0.45), (0.02, 0.03, 0.05)])
def test_a_grey_of_any_level_stands_for_the_same_light_at_mid_grey(color):
    light = at_mid_grey(np.array(color), 2.0)
    assert angular_error(sensed(3 * MID_GREY * light, 2.0), sensed(np.array(color), 2.0)) < 0.05
