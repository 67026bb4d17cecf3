import numpy as np
import pytest

from realtime.color.transfer import decode, encode
from realtime.media.frame import Frame
from realtime.methods.invariant.relighting import relit
from realtime.methods.invariant.surround import channel_weights
from realtime.render.choice import open_backend
from realtime.render.corrections import Projection
from realtime.support.arrays import from_unit, resized, to_unit
from tests.helpers.pictures import as_type, assert_backends_agree, photo

SHARPENING = np.array([[1.3, -0.2, -0.1], [-0.1, 1.4, -0.3], [0.05, -0.25, 1.2]], np.float32)
PALETTE = relit(np.linspace(-1, 1.5, 200), 57, 0.2)


def plainly(pixels, encoding, correction):
    light = decode(pixels, encoding).astype(np.float64)
    if correction.sharpening is not None:
        sharp = np.maximum(light @ correction.sharpening.T, 0)
        light = sharp * light.max(-1, keepdims=True) / np.maximum(sharp.max(-1, keepdims=True), 1e-9)
    values, around = encode(light), resized(correction.surround, pixels.shape)
    detail = np.log2(values + 0.055) @ correction.weights - around
    error = correction.noise / (np.minimum(values.min(-1), (1 - values.max(-1)) / 0.06) + 0.055)
    kept = around + detail * np.clip(np.abs(detail) / error - 1, 0, 1)
    shades = (kept - correction.low) / (correction.high - correction.low)
    if correction.palette is None:
        return from_unit(shades, pixels.dtype)
    places = np.linspace(0, 1, len(correction.palette))
    colors = np.dstack([np.interp(shades, places, each) for each in encode(correction.palette, encoding).T])
    return from_unit(to_unit(pixels) + correction.strength * (colors - to_unit(pixels)), pixels.dtype)


@pytest.mark.parametrize(
    ("dtype", "encoding", "order", "sharpening", "palette"),
    [
        (np.uint8, "srgb", "rgb", None, None),
        (np.uint8, "srgb", "bgr", None, PALETTE),
        (np.uint8, "srgb", "bgr", SHARPENING, None),
        (np.uint16, "srgb", "bgr", None, None),
        (np.float32, "linear", "rgb", None, None),
        (np.float32, "linear", "bgr", SHARPENING, PALETTE),
    ],
)
def test_matches_the_plain_formula(backend, dtype, encoding, order, sharpening, palette):
    pixels = as_type(photo(size=(131, 97)), dtype)
    surround = np.random.default_rng(0).normal(0, 0.2, (9, 13)).astype(np.float32)
    correction = Projection(channel_weights(57), sharpening, surround, 0.02, -1, 1.5, palette, 0.8)
    flip = np.s_[..., :: -1 if order == "bgr" else 1]
    image = open_backend(backend).load(Frame(pixels[flip], 0, encoding, order))
    result = image.corrected(correction).to_array()
    assert_backends_agree(result if palette is None else result[flip], plainly(pixels, encoding, correction))
