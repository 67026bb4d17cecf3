import numpy as np
import pytest

from realtime.color.transfer import decode, encode, linear_to_srgb, srgb_to_linear
from realtime.support.arrays import from_unit
from tests.helpers.requirements import require_module


def test_curves_match_colour_science():
    colour, values = require_module("colour"), np.linspace(0, 1, 1001)
    np.testing.assert_allclose(srgb_to_linear(values), colour.cctf_decoding(values), atol=1e-7)
    np.testing.assert_allclose(linear_to_srgb(values), colour.cctf_encoding(values), atol=1e-7)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_every_level_survives_a_round_trip(dtype):
    levels = np.arange(np.iinfo(dtype).max + 1).astype(dtype)
    np.testing.assert_array_equal(from_unit(encode(decode(levels)), dtype), levels)
