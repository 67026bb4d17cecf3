import numpy as np
import pytest

from realtime.color.transfer import decode, encode
from realtime.compiled.arithmetic import exp2, log2
from realtime.compiled.matrix import add_product
from realtime.compiled.rows import load_light, store_light
from realtime.support.arrays import from_unit


def test_log2_and_exp2_match_numpy():
    values = np.geomspace(1e-9, 1e4, 2000, dtype=np.float32)
    np.testing.assert_allclose([log2(x) for x in values], np.log2(values), atol=4e-6)
    exponents = np.linspace(-40, 40, 2000, dtype=np.float32)
    np.testing.assert_allclose([exp2(x) for x in exponents], np.exp2(exponents), rtol=5e-6)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_rows_follow_the_srgb_curve_and_return_every_level(dtype):
    levels = np.arange(np.iinfo(dtype).max + 1).astype(dtype)
    light, back = np.empty(levels.size, np.float32), np.empty_like(levels)
    load_light(levels, True, light)
    np.testing.assert_allclose(encode(light), encode(decode(levels)), atol=0.02 / 255)
    store_light(light, True, back)
    np.testing.assert_array_equal(back, levels)
    light = np.linspace(-0.1, 1.1, levels.size, dtype=np.float32)
    store_light(light, True, back)
    assert np.abs(back.astype(int) - from_unit(encode(light), dtype)).max() <= 1


@pytest.mark.parametrize("inner", [1, 4, 7])
def test_add_product_matches_numpy(inner):
    rng = np.random.default_rng(inner)
    matrix, rows, out = (rng.random(shape, np.float32) for shape in ((5, inner), (inner, 37), (5, 37)))
    expected = out + matrix @ rows
    add_product(matrix, rows, out)
    np.testing.assert_allclose(out, expected, rtol=1e-5)
