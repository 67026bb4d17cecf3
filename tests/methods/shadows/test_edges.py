import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime.methods.invariant.projection import DEFAULT_ANGLE
from realtime.methods.shadows.edges import outline, shadow_edges, thickened
from realtime.methods.shadows.smoothing import mean_shift, sparse_bilateral
from tests.helpers.shadow_scenes import SHADE, paving

GREEN_PAINT = np.float32([0.2, 0.5, 0.2])


def wall():
    return np.full((60, 60, 3), 0.6, np.float32)


@pytest.mark.parametrize("smooth", [mean_shift, sparse_bilateral])
def test_a_shadows_outline_is_found_and_texture_is_not(smooth):
    scene = paving((135, 240))
    edges, truth = (
        shadow_edges(scene.linear, DEFAULT_ANGLE, smooth=smooth),
        outline(np.float32(scene.cover > 0.5)),
    )
    assert thickened(edges, 2)[truth].mean() > 0.97
    assert thickened(truth, 2)[edges].mean() > 0.97


@pytest.mark.parametrize(("factor", "marked"), [(SHADE, True), (GREEN_PAINT, False)])
def test_the_strength_test_tells_light_from_paint(factor, marked):
    image = wall()
    image[:, 30:] *= factor
    edges = shadow_edges(image, DEFAULT_ANGLE)
    assert edges[:, 29:31].any(1).all() == marked
    assert not edges[:, :29].any() and not edges[:, 31:].any()


def test_the_orientation_test_keeps_a_shadow_that_crosses_paint():
    image = wall()
    image[30:] *= np.float32([0.8, 1.3, 0.8])
    image[:, 30:] *= SHADE
    assert shadow_edges(image, DEFAULT_ANGLE)[:, 29:31].any(1).all()
    assert not shadow_edges(image, DEFAULT_ANGLE, orientation_threshold=90)[29:31].any()


def test_a_faint_edge_counts_only_where_it_continues_a_strong_one():
    def found(top, bottom):
        image = wall()
        image[:, 30:] *= np.exp(-np.linspace(top, bottom, 60, dtype=np.float32))[:, None, None]
        return shadow_edges(image, DEFAULT_ANGLE, edge_threshold=1.5)[-1].any()

    assert found(2.0, 1.1) and not found(1.1, 1.1)


@given(st.integers(1, 15), st.integers(1, 15), st.integers(0, 4))
def test_thickening_is_repeated_dilation(height, width, times):
    edges = np.random.default_rng(0).random((height, width)) < 0.05
    expected = cv2.dilate(np.uint8(edges), np.ones((3, 3), np.uint8), iterations=times)
    np.testing.assert_array_equal(thickened(edges, times), expected > 0)
