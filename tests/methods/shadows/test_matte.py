import cv2
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from realtime.methods.shadows.matte import relight


@given(st.integers(0, 1000))
def test_the_matte_and_the_loss_multiply_back_to_what_was_lost(seed):
    random = np.random.default_rng(seed)
    cover = cv2.GaussianBlur(np.float32(cv2.resize(random.normal(size=(4, 5)), (40, 32)) > 0), (3, 3), 0)
    cover[:4, :4] = 1
    lost, level = np.float32(cover[..., None] * random.uniform(0.3, 0.8, 3)), 0.8 - 0.5 * cover
    correction = relight(lost, level)
    applied = (correction.matte[0] + correction.matte[1] * level).clip(0, 1)[..., None] * correction.loss
    assert np.abs(applied - lost).max() < 0.01
