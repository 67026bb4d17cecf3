"""The kernels for the tone map's base, against their definitions."""

import cv2
import numpy as np
import pytest

from realtime.methods.exposure.base import applied_gain, base_lines
from realtime.methods.exposure.tuning import TUNING
from realtime.render.corrections import OWN_LEVEL, Lift
from tests.helpers.pictures import photo
from tests.render.test_lift import plain_lift


@pytest.mark.parametrize("size", [(128, 80), (37, 101), (8, 8)])
def test_the_base_is_a_guided_filter_of_the_peak_by_itself(size):
    picture = np.float32(photo(size=size) / 255)
    level, window = np.float64(picture.max(-1)), (2 * round(np.sqrt(np.prod(size)) / 18) + 1,) * 2
    mean = cv2.blur(level, window)
    variance = cv2.blur(level**2, window) - mean**2
    slope = variance / (variance + (TUNING.texture * (mean + 0.055)) ** 2)
    wanted = [cv2.blur(each, window) for each in (mean - slope * mean, slope)]
    np.testing.assert_allclose(base_lines(picture), wanted, atol=1e-4)


@pytest.mark.parametrize("gain", [0.7, 2.5])
@pytest.mark.parametrize("has_subject", [False, True])
def test_the_applied_gain_is_that_of_the_lift(gain, has_subject):
    picture = np.float32(0.15 + photo(size=(40, 31))[..., [1, 1, 1]] / 300)
    matte, subject = np.float32([[[-0.3]], [[2]]]), np.full((3, 1, 1), 1.4, np.float32)
    maps = [np.tile(each, (31, 40)) for each in (matte, subject)] if has_subject else [0 * OWN_LEVEL, subject]
    lift = Lift(np.float32([[gain]]), base_lines(picture), 0.8, 1.1, *maps)
    wanted = (plain_lift(picture, lift) + 0.055) / (picture + 0.055)
    np.testing.assert_allclose(applied_gain(lift, picture), wanted[::3, ::3, 1], rtol=1e-4)
