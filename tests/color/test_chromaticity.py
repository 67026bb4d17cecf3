import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime.color.chromaticity import angular_error, from_log_chromaticity, log_chromaticity

colors = st.tuples(*[st.floats(0.01, 1)] * 3).map(np.array)


@given(colors, st.floats(0.01, 100))
def test_log_chromaticity_keeps_colour_and_drops_brightness(color, brightness):
    np.testing.assert_allclose(
        from_log_chromaticity(log_chromaticity(color * brightness)), color / color.sum(), atol=1e-5
    )


def test_angle_between_red_and_yellow():
    assert angular_error([1, 0, 0], [3, 3, 0]) == pytest.approx(45)
