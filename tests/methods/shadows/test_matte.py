import cv2
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from realtime.methods.filters import guided_lines
from realtime.methods.shadows.matte import along_edges, mean_level, relight


@given(st.integers(0, 1000))
def test_the_matte_and_the_loss_multiply_back_to_what_was_lost(seed):
    random = np.random.default_rng(seed)
    cover = cv2.GaussianBlur(np.float32(cv2.resize(random.normal(size=(4, 5)), (40, 32)) > 0), (3, 3), 0)
    cover[:4, :4] = 1
    lost, level = np.float32(cover[..., None] * random.uniform(0.3, 0.8, 3)), 0.8 - 0.5 * cover
    correction = relight(lost, level)
    applied = (correction.matte[0] + correction.matte[1] * level).clip(0, 1)[..., None] * correction.loss
    assert np.abs(applied - lost).max() < 0.01


@given(st.integers(0, 1000), st.integers(2, 40))
def test_the_slope_is_a_guided_filters(seed, width):
    cover, level = np.random.default_rng(seed).random((2, 9, width), np.float32)
    slope = guided_lines(cover, level, 3, 0.06 * (level + np.float32(0.055)))[1]
    slope *= slope < -0.004
    np.testing.assert_allclose(along_edges(cover, level), [cover - slope * level, slope], atol=5e-3)


@given(st.integers(0, 1000), st.integers(2, 40))
def test_the_loss_is_the_deepest_nearby_in_the_colour_around(seed, width):
    lost = np.float32(np.random.default_rng(seed).uniform(-1, 0.95, (9, width, 3)).clip(0))
    share = lost.mean(-1) * (lost.mean(-1) > 0.004)
    full = np.maximum(cv2.blur(cv2.dilate(share, np.ones((5, 5))), (3, 3)), 0.004)[..., None]
    color = lost + cv2.blur(lost, (5, 5)) / 3 + 1e-4
    wanted = np.minimum(color * full / color.mean(-1, keepdims=True), 0.9)
    np.testing.assert_allclose(mean_level(lost), lost.mean(-1), atol=1e-6)
    np.testing.assert_allclose(relight(lost, 0 * share).loss, wanted, atol=1e-5)
