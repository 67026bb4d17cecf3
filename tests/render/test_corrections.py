"""Each backend's passes against NumPy."""

import numpy as np
import pytest

from realtime.color.transfer import decode, encode, linear_to_srgb, srgb_to_linear
from realtime.media.frame import Frame
from realtime.render.choice import open_backend
from realtime.render.corrections import GainField, OffsetField, Replacement
from realtime.support.arrays import resized, to_unit
from tests.helpers.pictures import as_type, photo

FORMATS = [
    (np.uint8, "srgb", "rgb"),
    (np.uint8, "linear", "bgr"),
    (np.uint16, "srgb", "bgr"),
    (np.float32, "srgb", "rgb"),
    (np.float32, "linear", "rgb"),
]


class Case:
    def __init__(self, backend, dtype, encoding, order):
        self.rgb, self.encoding = as_type(photo(size=(101, 67)), dtype), encoding
        self.channels = slice(None, None, -1 if order == "bgr" else 1)
        self.image = open_backend(backend).load(Frame(self.rgb[..., self.channels], 0.0, encoding, order))
        self.light = decode(self.rgb, encoding)
        self.tolerance = 1.01 / 255 if dtype == np.uint8 else 2e-4

    def check(self, correction, expected):
        result = self.image.corrected(correction).to_array()
        assert result.dtype == self.rgb.dtype
        result = result[..., self.channels] if result.ndim == 3 else result
        np.testing.assert_allclose(to_unit(result), expected, atol=self.tolerance)


@pytest.fixture(params=FORMATS, ids=lambda each: f"{each[0].__name__}-{each[1]}-{each[2]}")
def case(request, backend):
    return Case(backend, *request.param)


def field(low, high, shape=(4, 5, 3)):
    return np.random.default_rng(0).uniform(low, high, shape).astype(np.float32)


def test_gain(case):
    gain, exponent = field(0.2, 5), 2.4 if case.encoding == "srgb" else 1
    stretched = resized(gain ** (1 / exponent), case.rgb.shape) ** exponent
    case.check(GainField(gain), encode(case.light * stretched, case.encoding))


def test_offset(case):
    offset = field(-0.3, 0.3)
    shifted = (linear_to_srgb(case.light) + resized(offset, case.rgb.shape)).clip(0, 1)
    case.check(OffsetField(offset), encode(srgb_to_linear(shifted), case.encoding))


def test_pictures(case):
    color, grey = field(0.05, 1), field(0, 1, (9, 7))
    case.check(Replacement(color), encode(resized(color, case.rgb.shape), case.encoding))
    case.check(Replacement(grey), resized(grey, case.rgb.shape))


@pytest.mark.parametrize("after_a_stage", [False, True])
def test_reduced_and_sampled_copies(case, after_a_stage):
    image = case.image.corrected(GainField(np.ones((1, 1, 3)))) if after_a_stage else case.image
    rows, columns = np.arange(21) * 67 // 20, np.arange(14) * 101 // 13
    means = [
        [case.light[rows[y] : rows[y + 1], columns[x] : columns[x + 1]].mean((0, 1)) for x in range(13)]
        for y in range(20)
    ]
    np.testing.assert_allclose(image.reduced((20, 13)), means, atol=2e-4)
    centres = np.ix_(
        ((np.arange(20) + 0.5) * 67 / 20).astype(int), ((np.arange(13) + 0.5) * 101 / 13).astype(int)
    )
    np.testing.assert_allclose(image.sampled((20, 13)), case.light[centres], atol=2e-4)


def apply_gain(backend, pixels, gain, **options):
    correction = GainField(np.array([[gain]], np.float32), **options)
    return open_backend(backend).load(Frame(np.uint8(pixels))).corrected(correction).to_array()


@pytest.mark.parametrize("gain", [0.05, 0.5, 1.0, 2.0, 16.0])
def test_gain_is_right_at_every_level_including_the_toe(backend, gain):
    ramp = np.arange(256, dtype=np.uint8).repeat(3).reshape(1, -1, 3)
    error = np.abs(apply_gain(backend, ramp, [gain] * 3) - 255 * encode(decode(ramp) * gain))
    assert error.max() < (0.01 if gain == 1 else 1.0)


def test_clipped_highlights_stay_white_and_colours_stay_coloured(backend):
    pixels = [[[255, 255, 255], [255, 255, 0], [255, 0, 0], [200, 200, 200]]]
    result = apply_gain(backend, pixels, [0.7, 1.0, 1.6], keep_white=True)
    assert result.tolist() == [[[255, 255, 255], [255, 255, 0], [218, 0, 0], [170, 200, 246]]]
