import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime.methods.invariant.projection import (
    angle_difference,
    angle_from_wavelengths,
    invariant,
    log_coordinates,
    sharpened,
    unsharpened,
)
from tests.helpers.daylight import PEAKS, light


def test_narrow_bands_give_the_known_angle():
    assert angle_from_wavelengths(PEAKS) == pytest.approx(51.1, abs=0.05)


@given(st.floats(2500, 7000), st.floats(0.1, 2), st.floats(590, 660), st.floats(430, 480))
def test_light_does_not_move_the_invariant(kelvin, exposure, red, blue):
    peaks, surface = (red, 540, blue), np.array([0.6, 0.2, 0.4])
    angle = angle_from_wavelengths(peaks)
    lit = surface * exposure * light(kelvin, peaks)
    assert invariant(lit, angle) == pytest.approx(invariant(surface, angle), abs=0.01)
    assert invariant(surface, angle) > 0.5


def test_the_light_axis_points_to_warmer_light():
    assert log_coordinates(light(3000), 57)[1] > 0 > log_coordinates(light(9000), 57)[1]


def test_angles_wrap_at_half_a_turn():
    assert angle_difference(2, 178) == 4


def test_sharpening_acts_by_rows_and_can_be_undone():
    matrix, color = [[1.2, -0.2, 0], [0, 1, 0], [0, -0.1, 1.1]], np.array([0.5, 0.25, 0.5])
    assert sharpened(color, matrix) == pytest.approx([0.55, 0.25, 0.525])
    assert unsharpened(sharpened(color, matrix), matrix) == pytest.approx(color)
    assert sharpened(np.array([0.0, 1, 0]), matrix).min() == 0
