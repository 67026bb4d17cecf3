import numpy as np
import pytest

from realtime.methods.balance.restraint import restrained
from realtime.methods.balance.votes import FIELD, Vote

ACROSS = np.linspace(-0.1, 0.1, FIELD)


def vote(top, bottom, error=1.0):
    warmth = np.linspace(top, bottom, FIELD)[:, None] + ACROSS
    return Vote(np.float32([warmth.ravel(), 0 * warmth.ravel()]), error)


@pytest.mark.parametrize(
    ("top", "bottom", "kept"), [(-0.3, 0, 0), (-0.2, 0.2, 0), (-0.6, -0.3, -0.3), (0.3, 0.5, 0.3)]
)
def test_a_sky_is_not_taken_for_a_second_light(top, bottom, kept):
    np.testing.assert_allclose(restrained(vote(top, bottom)).field, vote(kept, kept).field, atol=1e-6)


def test_a_warm_lamp_overhead_still_is():
    np.testing.assert_array_equal(restrained(vote(0.3, 0)).field, vote(0.3, 0).field)


def test_a_guess_is_applied_in_part():
    np.testing.assert_allclose(
        restrained(vote(0.5, 0.5, error=12)).field, 0.4 * vote(0.5, 0.5).field, atol=1e-6
    )
