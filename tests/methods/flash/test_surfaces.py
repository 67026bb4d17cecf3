import numpy as np
import pytest

from realtime.methods.flash.surfaces import Surfaces, _sweep_down_and_up


def test_the_sweep_is_the_recursive_filter():
    random = np.random.default_rng(0)
    values, carry = random.random((7, 5, 2), np.float32), random.random((7, 5), np.float32)
    expected = values.copy()
    for y in range(1, 7):
        expected[y] += carry[y - 1, :, None] * (expected[y - 1] - expected[y])
    for y in range(5, -1, -1):
        expected[y] += carry[y, :, None] * (expected[y + 1] - expected[y])
    _sweep_down_and_up(values, carry)
    assert values == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("in_ambient", "in_flash", "crosses"),
    [(3, 3, True), (3, 1, True), (1, 3, False)],
    ids=["paint", "shadow", "depth"],
)
def test_only_a_change_of_depth_stops_the_average(in_ambient, in_flash, crosses):
    right = np.indices((20, 40))[1, ..., None] >= 20
    ambient, flash = (
        np.where(right, step, 1) * np.full(3, 0.2, np.float32) for step in (in_ambient, in_flash)
    )
    surfaces = Surfaces(ambient.astype(np.float32), flash.astype(np.float32))
    average = surfaces.average(right * 1.0, np.ones((20, 40)), 1.0, prior=0)
    assert (average[10, 15, 0] > 0.2) == crosses
