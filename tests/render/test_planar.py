"""Correcting a video's planes gives what going through RGB gives."""

from dataclasses import replace

import numpy as np
import pytest

from realtime import Pipeline
from realtime.color.video_tags import BT601, BT709, VideoColor
from realtime.color.ycbcr import Layout, Planes, from_rgb, to_rgb
from realtime.media.frame import Frame
from realtime.render.choice import open_backend
from realtime.render.corrections import Polynomial
from tests.helpers.pictures import photo

LAMPS = [[[0.45, 0.33, 0.22], [0.27, 0.32, 0.41]], [[0.4, 0.35, 0.25], [0.33, 0.33, 0.33]]]
KINDS = [
    ((200, 120), 8, VideoColor(BT709)),
    ((134, 70), 8, VideoColor(BT601, full_range=True)),
    ((200, 120), 10, VideoColor(BT709)),
    ((2, 2), 8, VideoColor(BT601)),
]


def as_planes(image, bits, color, source=None):
    """With rows that are padded, as a decoder's are."""
    (height, width), layout = image.shape[:2], Layout(bits)
    arrays = tuple(np.zeros((height // n, width // n + 24), layout.dtype) for n in (1, 2, 2))
    planes = Planes(arrays, (height, width), layout, color)
    from_rgb(image, planes, source)
    return planes


def levels(planes):
    parts = (each[:, : planes.shape[1] // n] for each, n in zip(planes.arrays, (1, 2, 2), strict=True))
    return np.concatenate([each.ravel() for each in parts]) / 2 ** (planes.layout.bits - 8)


@pytest.mark.parametrize(("size", "bits", "color"), KINDS)
def test_a_correction_of_planes_is_that_of_their_picture(backend, size, bits, color):
    planes = as_planes(photo(size=size), bits, color)
    rgb = to_rgb(planes)
    result = Pipeline(settings={"light_map": LAMPS}).process(rgb)
    after = open_backend(backend).load_planes(planes).corrected(result._analyses[0].correction)
    assert after.to_planes() or (backend == "gpu" and (bits > 8 or size[0] % 8))
    wanted = levels(as_planes(result.image, bits, color, planes))
    errors = np.abs(levels(after.to_planes() or as_planes(after.to_array(), bits, color, planes)) - wanted)
    assert errors.mean() < 0.4 and np.percentile(errors, 99.5) <= 2
    assert np.abs(levels(planes) - wanted).mean() > 1


@pytest.mark.parametrize(("size", "bits", "color"), KINDS)
def test_stages_read_the_same_from_planes(size, bits, color):
    planes, cpu = as_planes(photo(size=size), bits, color), open_backend("cpu")
    images = cpu.load_planes(planes), cpu.load(Frame(to_rgb(planes)))
    for shape in ((1, 1), (9, 13), (64, 64)):
        np.testing.assert_array_equal(*(each.sampled(shape) for each in images))


@pytest.mark.parametrize(("size", "bits", "color"), KINDS)
@pytest.mark.parametrize("domain", ["srgb", "linear"])
def test_a_small_copy_of_planes_is_that_of_their_picture(size, bits, color, domain):
    planes = as_planes(20 + np.uint8(0.8 * photo(size=size)), bits, color)  # so that nothing is clipped
    cpu = open_backend("cpu")
    for shape, rows in (((1, 1), 4), ((9, 13), 3), ((35, 33), 2), ((64, 64), 4)):
        images = cpu.load_planes(planes), cpu.load(Frame(to_rgb(planes)))
        np.testing.assert_allclose(*(each.reduced(shape, domain, rows) for each in images), atol=0.5 / 255)


def test_values_outside_rgb_survive(backend):
    planes, random = as_planes(photo(size=(64, 32)), 8, VideoColor(BT709)), np.random.default_rng(0)
    wild = replace(
        planes, arrays=tuple(random.integers(0, 256, each.shape, np.uint8) for each in planes.arrays)
    )
    same = Polynomial(np.eye(3, 5, dtype=np.float32)[None, None])
    after = open_backend(backend).load_planes(wild).corrected(same).to_planes()
    np.testing.assert_array_equal(levels(after), levels(wild))
