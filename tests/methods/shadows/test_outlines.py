import cv2
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from realtime.methods.invariant.projection import DEFAULT_ANGLE
from realtime.methods.shadows.outlines import outlines, shadow_regions
from tests.helpers.shadow_scenes import SHADE


@given(st.integers(1, 15), st.integers(1, 15))
def test_an_outline_is_what_erosion_takes(height, width):
    inside = np.random.default_rng(0).random((height, width)) < 0.8
    eroded = cv2.erode(np.uint8(inside), cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))) > 0
    np.testing.assert_array_equal(outlines(inside), inside & ~eroded)


def test_a_doubtful_region_is_kept_only_if_its_outline_looks_like_a_shadows():
    def is_kept(factor, doubtful=0.3, **limits):
        image, odds = np.full((80, 80, 3), 0.5, np.float32), np.full((80, 80), -3, np.float32)
        image[20:60, 20:60] *= factor
        odds[20:60, 20:60] = doubtful
        return shadow_regions(image, odds, DEFAULT_ANGLE, **limits)[40, 40]

    assert is_kept(SHADE)
    assert not is_kept(np.float32([0.2, 0.5, 0.2]))  # green paint
    assert not is_kept(0.95) and is_kept(0.95, doubtful=3)
    assert not is_kept(SHADE, edge_threshold=5)
