import numpy as np
import pytest

from realtime.methods.invariant.entropy import (
    ANGLES,
    ENTROPIES,
    entropy_curve,
    lowest_angle,
    quadratic_entropy,
    shannon_entropy,
    usable_points,
)
from realtime.methods.invariant.projection import invariant_axis, light_axis

CLOUD = np.random.default_rng(0).normal(size=(400, 2)) * [1, 0.3]


@pytest.mark.parametrize("measure", ENTROPIES)
@pytest.mark.parametrize("angle", [20.4, 57, 158.5])
def test_finds_the_angle_of_parallel_lines(measure, angle):
    random = np.random.default_rng(1)
    surfaces = random.choice([-0.7, -0.1, 0.3, 0.8], 1500) + random.normal(0, 0.01, 1500)
    points = np.outer(surfaces, invariant_axis(angle)) + np.outer(
        random.uniform(-1, 1, 1500), light_axis(angle)
    )
    assert lowest_angle(entropy_curve(points, measure)) == pytest.approx(angle, abs=1)


def test_shannon_matches_plain_histograms_of_the_middle_with_scotts_bins():
    values = np.sort(CLOUD @ invariant_axis(30))[20:-20]
    width = 3.5 * values.std() / 360 ** (1 / 3)
    entropies = []
    for origin in np.arange(8) / 8:
        shares = np.histogram(values, values[0] + width * (np.arange(40) - origin))[0] / 360
        entropies.append(-sum(share * np.log(share / width) for share in shares if share))
    assert shannon_entropy(CLOUD, 30) == pytest.approx(np.mean(entropies))


def test_quadratic_matches_the_papers_double_sum():
    axis = invariant_axis(30)
    variance = ((1.06 * CLOUD.std(0) * 400**-0.2 * axis) ** 2).sum()
    gaps = np.subtract.outer(CLOUD @ axis, CLOUD @ axis)
    potential = np.exp(-(gaps**2) / (4 * variance)).mean() / np.sqrt(4 * np.pi * variance)
    assert quadratic_entropy(CLOUD, 30) == pytest.approx(-np.log(potential), abs=1e-4)


def test_the_minimum_is_found_between_samples():
    assert lowest_angle((ANGLES - 33.3) ** 2) == pytest.approx(33.3)


@pytest.mark.parametrize("level", [0, 0.5, 1])
def test_a_blank_picture_has_no_points(level):
    assert len(usable_points(np.full((20, 20, 3), level, np.float32))) == 0
