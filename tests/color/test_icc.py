import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageCms

from realtime.color.icc import read_matrix_profile
from tests.helpers.profiles import (
    DISPLAY_P3,
    P3_COLORANTS,
    SRGB_CURVE,
    matrix_profile,
    parametric_curve,
    table_curve,
)

CURVES = {
    "srgb": SRGB_CURVE,
    "identity": table_curve(),
    "gamma": table_curve(461),
    "table": table_curve(0, 9000, 30000, 65535),
    "power": parametric_curve(0, 2.6),
    "offset power": parametric_curve(1, 2.0, 1.1, -0.1),
    "five numbers and two offsets": parametric_curve(4, 2.2, 0.9, 0.1, 0.2, 0.08, 0, 0),
}


@pytest.mark.parametrize("curve", CURVES)
def test_agrees_with_little_cms(curve):
    profile = matrix_profile(P3_COLORANTS, CURVES[curve])
    pixels = np.random.default_rng(0).integers(0, 256, (70, 40, 3), np.uint8)
    wanted = ImageCms.profileToProfile(
        Image.fromarray(pixels), io.BytesIO(profile), ImageCms.createProfile("sRGB")
    )
    space = read_matrix_profile(profile)
    assert np.abs(space.to_srgb(pixels) - np.asarray(wanted, int)).max() <= 1
    assert np.abs(space.to_srgb(pixels * np.uint16(257)) / 257 - np.asarray(wanted)).max() <= 1.5


def test_the_srgb_profile_is_recognised():
    space = read_matrix_profile(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    assert space.has_srgb_primaries
    assert space.nearest_encoding(0.002) == "srgb"
    assert not read_matrix_profile(DISPLAY_P3).has_srgb_primaries


@given(st.integers(0, len(DISPLAY_P3) - 1))
def test_a_profile_cut_short_is_not_read(length):
    assert read_matrix_profile(DISPLAY_P3[:length]) is None
