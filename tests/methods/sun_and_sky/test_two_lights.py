import numpy as np
import pytest

from realtime.color.chromaticity import angular_error
from realtime.methods.sun_and_sky.two_lights import (
    KELVINS,
    ON_THE_CURVE,
    Locus,
    UnsolvableError,
    intersect,
    noise_amplification,
    solve_lights,
)
from tests.helpers.daylight import light

LOCUS = Locus(np.array([light(kelvin) for kelvin in KELVINS]))
SURFACE = np.array([0.3, 0.5, 0.2])


def on_a_line(line, surface):
    inverse_reds = np.array([0.8, 1.3])
    return surface / np.column_stack([inverse_reds, np.polyval(line, inverse_reds)])


def test_the_lines_cross_at_the_surface():
    line = LOCUS.line(4000, 10000)
    assert intersect(on_a_line(line, np.array([1.5, 2.5])), line) == pytest.approx([1.5, 2.5])


def test_equation_16_predicts_the_error():
    line = LOCUS.line(4000, 10000)
    pair = on_a_line(line, np.array([1.5, 2.5]))
    error = intersect(pair * [[1.0001, 1], [1, 1]], line)[0] / 1.5 - 1
    assert abs(error) / 0.0001 == pytest.approx(noise_amplification(*pair), rel=0.01)


@pytest.mark.parametrize(("kelvins", "guess"), [((4500, 8500), None), ((2700, 3700), light(3000))])
def test_solves_in_each_temperature_range(kelvins, guess):
    truth = np.array([light(kelvin) for kelvin in kelvins])
    solution = solve_lights(*(SURFACE * truth), LOCUS, guess)
    assert angular_error(solution.lights, truth).max() < 2.5


@pytest.mark.parametrize("noise", [0.95, 1.05])
def test_the_adjustment_works_against_the_noise(noise):
    solution = solve_lights(SURFACE * light(4500), SURFACE * light(8500) * [1, noise, 1], LOCUS)
    assert 0.01 < -solution.adjustment * np.sign(noise - 1) < 0.05  # it stops on reaching the curve
    assert solution.distance < 1.1 * ON_THE_CURVE


def test_alike_lights_are_refused():
    with pytest.raises(UnsolvableError, match="too alike"):
        solve_lights(SURFACE * light(6000), SURFACE * light(6200), LOCUS)
