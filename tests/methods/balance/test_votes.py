import numpy as np
import pytest

from fitting.light.network import estimate
from realtime.color.transfer import decode
from realtime.methods.balance import cues as cue
from realtime.methods.balance.votes import fitted_weights, vote
from tests.helpers.pictures import photo


def samples(name="astronaut"):
    return decode(photo(name, (64, 64))) * np.linspace([1, 0.8, 0.5], [0.7, 0.8, 1], 64, dtype=np.float32)


@pytest.mark.parametrize("raw", [False, True])
@pytest.mark.parametrize("one_light", [False, True])
@pytest.mark.parametrize("name", ["astronaut", "coffee"])
def test_kernel_matches_the_literal_network(raw, one_light, name):
    cues, slope = cue.measure_cues(samples(name), raw=raw)
    flag = np.full((1, 1, 1), float(one_light))
    _, field, doubt = estimate(np, fitted_weights(raw=raw), cues[None], slope[None], flag)[-1]
    found = vote(cues, slope, raw=raw, one_light=one_light)
    np.testing.assert_allclose(found.field, field[0], atol=2e-4)
    assert found.expected_error == pytest.approx(max(3 * np.exp(doubt[0]) - 0.5, 0), abs=0.01)


def test_colour_cues_match_numpy_and_leave_out_clipped_and_dark_pixels():
    image = samples()
    image[:9, :9], image[-9:, -9:] = (1, 0.5, 0.2), (0.001, 0, 0)
    patches = image.reshape(32, 2, 32, 2, 3).transpose(0, 2, 1, 3, 4).reshape(-1, 4, 3)
    sound = ((patches.max(-1) > 2.5e-3) & (patches.max(-1) < cue.CLIPPED))[..., None]
    usable = sound.any((1, 2))
    patches, sound = patches[usable], sound[usable]
    mean = (patches * sound).sum(1) / sound.sum(1)
    edge = (np.abs(patches - mean[:, None]) * sound).sum(1) + 0.05 * mean
    cues, _ = cue.measure_cues(image, raw=False)
    np.testing.assert_array_equal(cues[cue.USABLE], usable)
    for row, color in ((cue.COLOR, mean), (cue.EDGE_COLOR, edge)):
        expected = cue.to_axes(color + 0.002 * color.sum(1, keepdims=True))
        np.testing.assert_allclose(cues[row : row + 2, usable].T, expected, atol=1e-3)
    brightness = np.log2(mean.sum(1)) / 2
    np.testing.assert_allclose(cues[cue.BRIGHTNESS, usable], brightness - brightness.mean(), atol=1e-3)


def test_slope_measures_a_drift_of_colour_across_a_surface():
    image = cue.from_axes(np.linspace([-0.2, 0], [0.2, 0], 64))[None].repeat(64, 0)
    np.testing.assert_allclose(cue.measure_cues(image, raw=True)[1], [[0.4, 0], [0, 0]], atol=0.01)


def test_exposure_does_not_move_the_estimate():
    image = 0.05 + 0.8 * samples()
    bright, dim = (vote(*cue.measure_cues(image * k, raw=True), raw=True, one_light=False) for k in (1, 0.05))
    np.testing.assert_allclose(bright.field, dim.field, atol=1e-3)
