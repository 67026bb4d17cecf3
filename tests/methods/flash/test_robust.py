import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime.methods.flash.robust import least_median_of_squares


@given(st.lists(st.floats(-100, 100), min_size=1, max_size=41))
def test_no_other_centre_has_a_smaller_median_square(values):
    values = np.array(values)

    def median_distance(centre):
        return np.sort(np.abs(values - centre))[len(values) // 2]

    best = min(median_distance(centre) for centre in np.add.outer(values, values).ravel() / 2)
    assert median_distance(least_median_of_squares(values).centre) == pytest.approx(best, abs=1e-9)


def test_two_fifths_of_outliers_are_all_found():
    random = np.random.default_rng(0)
    mode = least_median_of_squares(np.concatenate([random.normal(3, 1, 6000), random.uniform(10, 50, 4000)]))
    assert mode.centre == pytest.approx(3, abs=0.2)
    assert 5 < mode.highest < 10
