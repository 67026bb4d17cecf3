import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime.methods.shadows.edges import outline
from realtime.methods.shadows.poisson import (
    anchor_on_brightest,
    gradients,
    integrate,
    reintegrate,
    reintegration_gain,
)
from tests.helpers.shadow_scenes import paving

sides = st.integers(1, 20)


def integrate_as_printed(across, down):
    """Eq. 5.24 on the mirrored picture, whose forward differences change sign and move by one."""
    height, width = across.shape
    across = np.hstack([across, -np.roll(across[:, ::-1], -1, 1)])
    down = np.vstack([down, -np.roll(down[::-1], -1, 0)])
    across, down = np.vstack([across, across[::-1]]), np.hstack([down, down[:, ::-1]])
    a_x = np.exp(2j * np.pi * np.fft.fftfreq(2 * width))[None] - 1
    a_y = np.exp(2j * np.pi * np.fft.fftfreq(2 * height))[:, None] - 1
    power = abs(a_x) ** 2 + abs(a_y) ** 2
    power[0, 0] = np.inf
    spectrum = (a_x.conj() * np.fft.fft2(across) + a_y.conj() * np.fft.fft2(down)) / power
    return np.fft.ifft2(spectrum).real[:height, :width]


@given(sides, sides)
def test_the_dct_solves_as_the_papers_fft_does(height, width):
    across, down = np.random.default_rng(0).normal(size=(2, height, width)).astype(np.float32)
    across[:, -1] = down[-1] = 0
    np.testing.assert_allclose(integrate(across, down), integrate_as_printed(across, down), atol=1e-4)


@given(sides, sides)
def test_integrating_undoes_differencing(height, width):
    picture = np.random.default_rng(1).random((height, width, 3), np.float32)
    np.testing.assert_allclose(integrate(*gradients(picture)), picture - picture.mean((0, 1)), atol=1e-4)


def test_no_edges_return_the_input():
    image = paving().linear
    image[:5] = 0
    np.testing.assert_allclose(
        image * reintegration_gain(image, np.zeros(image.shape[:2], bool)), image, rtol=2e-3
    )


@pytest.mark.parametrize("penumbra", [0, 1])
def test_true_edges_recover_the_unshadowed_scene(penumbra):
    scene = paving((135, 240), penumbra=penumbra, grain=0.02)
    evened = scene.linear * reintegration_gain(scene.linear, outline(scene.cover))
    assert np.abs(evened / scene.clear - 1).mean() < 0.015


def test_diffusion_carries_a_slope_through_the_gap():
    ramp = np.tile(np.arange(40, dtype=np.float32) / 40, (10, 1))
    edges = np.zeros(ramp.shape, bool)
    edges[:, 19:21] = True
    stepped = ramp + (np.arange(40) >= 20)
    assert np.ptp(reintegrate(stepped, edges, rounds=0)) == pytest.approx(36 / 40, abs=1e-3)
    assert np.ptp(reintegrate(stepped, edges, rounds=100)) == pytest.approx(39 / 40, abs=5e-3)


def test_the_brightest_pixels_keep_their_colour():
    original = np.random.default_rng(2).random((30, 30, 3))
    np.testing.assert_allclose(
        anchor_on_brightest(original + np.array([1, -2, 3]), original), original, atol=1e-9
    )
