import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime.methods.shadows.evidence import CELLS, evidence_shape, measure
from realtime.methods.shadows.network import DETAIL_SCALE, LAYERS, load_weights, shadow_odds
from realtime.support.arrays import resized, to_unit
from tests.helpers.shadow_scenes import paving


def plain_odds(encoded, weights):
    def layer(name, planes):
        windows = np.lib.stride_tricks.sliding_window_view(
            np.pad(planes, ((0, 0), (1, 1), (1, 1))), (3, 3), (1, 2)
        )
        taps, bias = weights[name][:, :-1].reshape(-1, len(planes), 3, 3), weights[name][:, -1, None, None]
        sums = np.einsum("oikl,iyxkl->oyx", taps, windows, optimize=True) + bias
        return sums if name == "head" else np.maximum(sums, 0)

    planes, detail = measure(encoded)
    skips = [layer("down0", planes)]
    for level in range(1, 5):
        count, height, width = skips[-1].shape
        halved = skips[-1].reshape(count, height // 2, 2, width // 2, 2).mean((2, 4))
        skips.append(layer(f"across{level}", layer(f"down{level}", halved)))
    values = layer("whole", skips[4] + skips[4].mean((1, 2), keepdims=True))
    for level in (3, 2, 1, 0):
        values = layer(f"up{level}", values.repeat(2, 1).repeat(2, 2) + skips[level])
    odds, slope = (resized(each, detail.shape) for each in layer("head", values))
    return odds + DETAIL_SCALE * slope * detail


@pytest.mark.parametrize("shape", [(128, 256), (192, 192), (512, 64)])
def test_the_kernels_match_plain_convolutions(shape):
    encoded = to_unit(paving(shape).image)
    np.testing.assert_allclose(
        shadow_odds(encoded, load_weights()), plain_odds(encoded, load_weights()), atol=2e-3
    )


def test_the_weights_fit_the_layers():
    shapes = {name: (outputs, 9 * inputs + 1) for name, (inputs, outputs) in LAYERS.items()}
    assert {name: each.shape for name, each in load_weights().items()} == shapes


@given(st.integers(1, 16000), st.integers(1, 16000))
def test_any_frame_gets_a_grid_that_halves_evenly_and_costs_much_the_same(height, width):
    down, across = evidence_shape((height, width))
    assert down % 32 == across % 32 == 0
    assert 0.7 < down * across / (4 * CELLS) < 1.3
