"""Each backend's polynomial pass, against the same written out."""

import numpy as np
import pytest

from realtime.color.transfer import LUMINANCE
from realtime.media.frame import Frame
from realtime.render.choice import open_backend
from realtime.render.corrections import Polynomial
from realtime.render.cpu.polynomial_levels import as_table
from realtime.support.arrays import resized, to_unit
from tests.helpers.pictures import as_type, photo

IDENTITY = np.eye(3, 5, dtype=np.float32)[None, None]


def reference(before, terms):
    red, green, blue = (before[..., n, None] for n in range(3))
    basis = red, green, blue, before**2, np.minimum(before, 32 / 255)
    after = sum(resized(terms[..., n], before.shape) * each for n, each in enumerate(basis)).clip(0, 1)
    grey = (before @ LUMINANCE)[..., None]
    held = after.clip(np.minimum(before, grey), np.maximum(before, grey))
    return after + np.interp(before.max(-1, keepdims=True), [219 / 255, 251 / 255], [0, 1]) * (held - after)


def mapped(backend, pixels, terms, order="rgb"):
    channels = slice(None, None, -1 if order == "bgr" else 1)
    image = open_backend(backend).load(Frame(pixels[..., channels], 0.0, "srgb", order))
    return image.corrected(Polynomial(terms)).to_array()[..., channels]


def some_terms(rng, cells, spread):
    return np.float32(IDENTITY + rng.normal(0, spread, (*cells, 3, 5)))


@pytest.mark.parametrize("order", ["rgb", "bgr"])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
def test_a_steep_field(backend, dtype, order):
    pixels, terms = as_type(photo(size=(101, 67)), dtype), some_terms(np.random.default_rng(0), (4, 5), 0.2)
    np.testing.assert_allclose(
        to_unit(mapped(backend, pixels, terms, order)),
        reference(to_unit(pixels), terms),
        atol=0.6 / 255 if dtype == np.uint8 else 2e-4,
    )


@pytest.mark.parametrize("seed", range(14))
def test_one_set_of_terms_on_any_colours_at_any_size(backend, seed):
    rng = np.random.default_rng(seed)
    pixels = rng.integers(0, 256, (1 + seed % 4, [1, 7, 8, 9, 128, 135, 263][seed % 7], 3), np.uint8)
    terms = some_terms(rng, (1, 1), [0.1, 0.6, 3][seed % 3])
    result = mapped(backend, pixels, terms, ["rgb", "bgr"][seed // 7])
    assert np.abs(result - 255 * reference(pixels / 255, terms)).max() <= 1


def test_a_gentle_field_on_a_large_frame(backend):
    pixels, terms = photo(size=(1283, 401)), some_terms(np.random.default_rng(0), (3, 4), 0.025)
    assert as_table(terms, LUMINANCE, pixels.shape[:2]), "this is meant to take the integer path"
    error = np.abs(mapped(backend, pixels, terms) - 255 * reference(pixels / 255, terms))
    assert error.max() < 2 and error.mean() < 0.35


def test_the_identity_changes_no_level(backend):
    pixels = np.random.default_rng(0).integers(0, 256, (64, 256, 3), np.uint8)
    np.testing.assert_array_equal(mapped(backend, pixels, IDENTITY), pixels)


@pytest.mark.parametrize("level", [0, 255])
def test_black_and_burnt_out_white_stay(backend, level):
    terms = some_terms(np.random.default_rng(0), (1, 1), 0.3)
    assert (mapped(backend, np.full((2, 16, 3), level, np.uint8), terms) == level).all()
