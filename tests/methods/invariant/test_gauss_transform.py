import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime.methods.invariant.gauss_transform import gauss_sum


@given(st.integers(0, 1000), st.integers(1, 400), st.floats(0.005, 3))
def test_matches_the_direct_sum(seed, count, bandwidth):
    random = np.random.default_rng(seed)
    values = random.normal(size=count) + 5 * random.integers(0, 3, count)
    direct = np.exp(-(np.subtract.outer(values, values) ** 2) / (4 * bandwidth**2)).sum()
    assert gauss_sum(values, bandwidth)[0] == pytest.approx(direct, rel=2e-4)


@pytest.mark.parametrize("count", [1_000, 10_000, 100_000])
def test_cost_is_linear_in_the_points(count):
    values = np.random.default_rng(0).normal(size=count)
    assert 12 * count < gauss_sum(values, 1.06 * count**-0.2)[1] <= 13 * count
