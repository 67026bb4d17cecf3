"""The paths in integers, against the exact ones: at the ends of their ranges."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from realtime.color.transfer import decode, encode
from realtime.render.corrections import AverageMemory, Denoise, GainField, Lift, Polynomial, Relight
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import resized
from tests.helpers.pictures import photo
from tests.render.test_denoise import plain_denoise
from tests.render.test_lift import plain_lift

EVERY_LEVEL = np.uint8(255.99 * np.random.default_rng(0).random((33, 70, 3)) ** 3)


def errors(correction, image, wanted, order="rgb"):
    channels = slice(None, None, -1 if order == "bgr" else 1)
    got = CpuImage(image[..., channels], "srgb", order).corrected(correction).to_array()
    return got[..., channels] - 255 * wanted.clip(0, 1)


@settings(max_examples=25)
@given(st.integers(0, 1000), st.floats(0.3, 9), st.booleans(), st.sampled_from(["rgb", "bgr"]))
def test_any_lift_is_within_a_level(seed, gain, has_subject, order):
    random = np.random.default_rng(seed)
    base, matte = np.float32(random.uniform(0, 0.6, (2, 2, 6, 8)))
    field, subject = (np.float32(random.uniform(0.8, 1.3, shape)) for shape in ((3, 4), (3, 6, 8)))
    lift = Lift(
        gain * field, base, random.uniform(0, 3), random.uniform(0.6, 1.7), matte * has_subject, subject
    )
    assert np.abs(errors(lift, EVERY_LEVEL, plain_lift(EVERY_LEVEL / 255, lift), order)).max() < 1


@pytest.mark.parametrize("root", [*np.geomspace(0.79, 1.26, 21), 0.011, 0.3, 3, 14.9])
def test_a_gain_errs_by_under_a_level_or_by_a_seventh_of_one_before_it(root):
    image, gain = np.arange(256, dtype=np.uint8).repeat(3).reshape(4, 64, 3), np.float32(root**2.4)
    correction = GainField(np.full((1, 1, 3), gain))
    assert np.abs(errors(correction, image, encode(decode(image) * gain))).max() < max(1, root / 7)


@pytest.mark.parametrize("most", [0.1, 0.9, 0.97])
@pytest.mark.parametrize("order", ["rgb", "bgr"])
def test_any_relighting_is_within_a_level(most, order):
    matte, loss = np.float32([[[-1, 2, -1, 0.5]], [[0, -1, 0, 0]]]), np.float32([[[most, most / 2, 0]]])
    values = EVERY_LEVEL / 255
    offset, slope = (resized(each, values.shape) for each in matte)
    lost = (offset + slope * values.mean(-1)).clip(0, 1)[..., None] * loss
    found = errors(Relight(matte, loss), EVERY_LEVEL, (values + 0.055) / (1 - lost) - 0.055, order)
    assert np.abs(found).max() < 1


@pytest.mark.parametrize("noise", [1e-4, 1 / 255, 4 / 255, Denoise.MOST])
def test_denoising_of_any_strength_is_true_and_does_not_drift(noise):
    random, last = np.random.default_rng(0), None
    correction = Denoise(*np.float32([[[noise]], [[0.9]]]), AverageMemory())
    for _ in range(12):
        image = np.uint8((photo(size=(90, 60)) + random.normal(0.5, 255 * noise, (60, 90, 3))).clip(0, 255))
        wanted, last = plain_denoise(image / 255, last, correction)
        found = errors(correction, image, wanted)
    assert np.abs(found.mean((0, 1))).max() < 0.15 and np.percentile(np.abs(found), 99) < 1.5


@given(st.integers(1, 9), st.integers(1, 80), st.integers(1, 12), st.integers(0, 255))
def test_a_small_copy_is_the_mean_of_the_rows_that_it_reads(down, across, most, least):
    image = np.maximum(EVERY_LEVEL, least)  # bright sums are the ones that could overflow
    tops, lefts, wanted = np.arange(down + 1) * 33 // down, np.arange(across + 1) * 70 // across, []
    for top, span in zip(tops, np.diff(tops), strict=False):
        taken = min(span, most)
        rows = image[top + (2 * np.arange(taken) + 1) * span // (2 * taken)]
        wanted.append([rows[:, a : max(b, a + 1)].mean((0, 1)) for a, b in pairwise(lefts)])
    found = CpuImage(image, "srgb", "rgb").reduced((down, across), "srgb", most)
    np.testing.assert_allclose(255 * found, wanted, atol=1e-3)


@given(st.integers(0, 1000), st.sampled_from([0.003, 0.03, 0.235]))
def test_a_slight_polynomial_is_rounded_truly(seed, size):
    terms = np.eye(3, 5) + np.random.default_rng(seed).uniform(-size, size, (1, 1, 3, 5))
    correction, image = Polynomial(np.float32(terms)), EVERY_LEVEL // 2
    wanted = CpuImage(np.float32(image / 255), "srgb", "rgb").corrected(correction).to_array()
    assert np.abs(errors(correction, image, wanted)).max() < 0.6


@given(st.integers(0, 4), st.integers(0, 6), st.sampled_from([(1, 0), (-0.5, 2), (2, -3)]))
def test_relighting_reaches_all_that_one_cell_covers(row, column, line):
    matte = np.zeros((2, 5, 7), np.float32)
    matte[:, row, column] = line
    values = EVERY_LEVEL / 255
    offset, slope = (resized(each, values.shape) for each in matte)
    lost = (offset + slope * values.mean(-1)).clip(0, 1)[..., None] * 0.8
    correction = Relight(matte, np.full((1, 1, 3), 0.8, np.float32))
    assert np.abs(errors(correction, EVERY_LEVEL, (values + 0.055) / (1 - lost) - 0.055)).max() < 1
