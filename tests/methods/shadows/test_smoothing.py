import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime.methods.shadows.smoothing import MOST_SHIFTS, mean_shift, sparse_bilateral


def plain_mode(plane, y, x, radius, spread):
    rows, columns = np.indices(plane.shape)
    value = plane[y, x]
    for _ in range(MOST_SHIFTS):
        window = (abs(rows - y) <= radius) & (abs(columns - x) <= radius) & (abs(plane - value) <= spread)
        y, x = int(rows[window].mean() + 0.5), int(columns[window].mean() + 0.5)
        before, value = value, plane[window].mean()
        if abs(value - before) < 0.02 * spread:
            break
    return value


def plain_pass(plane, step, spread):
    rows = np.arange(len(plane))
    taps = np.stack([plane[(rows + shift).clip(0, rows[-1])] for shift in (-step, 0, step)])
    weights = np.maximum(1 - ((taps - plane) / (1.5 * spread)) ** 2, 0)
    return (weights * taps).sum(0) / weights.sum(0)


def test_mean_shift_matches_a_plain_one():
    plane = np.random.default_rng(0).random((9, 12), np.float32)
    expected = [plain_mode(plane, y, x, 2, 0.3) for y, x in np.ndindex(plane.shape)]
    np.testing.assert_allclose(mean_shift(plane, radius=2, spread=0.3).ravel(), expected, atol=1e-5)


@given(st.integers(1, 12), st.integers(1, 40))
def test_the_fast_filter_matches_a_plain_one(height, width):
    plane = expected = np.random.default_rng(1).random((height, width), np.float32)
    for step in (1, 2, 4):
        expected = plain_pass(plain_pass(expected, step, 0.3).T, step, 0.3).T
    np.testing.assert_allclose(sparse_bilateral(plane, radius=5, spread=0.3), expected, atol=1e-4)


@pytest.mark.parametrize("smooth", [mean_shift, sparse_bilateral])
def test_noise_goes_and_a_step_stays_sharp(smooth):
    step = np.float32(np.indices((40, 40))[1] >= 20)
    noisy = step + np.random.default_rng(2).normal(0, 0.05, step.shape).astype(np.float32)
    assert np.abs(smooth(noisy, radius=5, spread=0.3) - step).max() < 0.05
