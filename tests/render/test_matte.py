import numpy as np
import pytest

from realtime.color.transfer import decode, encode
from realtime.media.frame import Frame
from realtime.render.choice import open_backend
from realtime.render.corrections import Matte, Relight
from realtime.support.arrays import from_unit, resized
from tests.helpers.pictures import as_type, assert_backends_agree, photo

FORMS = [
    (np.uint8, "srgb", "rgb"),
    (np.uint8, "linear", "bgr"),
    (np.uint16, "srgb", "bgr"),
    (np.float32, "linear", "rgb"),
]


@pytest.mark.parametrize(("dtype", "encoding", "order"), FORMS)
@pytest.mark.parametrize("size", [(131, 77), (5, 3)])
def test_both_kinds_match_their_definitions(backend, dtype, encoding, order, size):
    random = np.random.default_rng(0)
    matte = random.uniform((0, -1), (1.5, 0), (12, 16, 2)).transpose(2, 0, 1).astype(np.float32, order="C")
    matte[:, 3:7] = 0
    loss = random.uniform(0, 0.5, (4, 5, 3)).astype(np.float32)
    image, channels = as_type(photo(size=size), dtype), slice(None, None, -1 if order == "bgr" else 1)
    light = decode(image, encoding)
    offset, slope = (resized(plane, image.shape) for plane in matte)
    cover = np.clip(offset + slope * encode(light).mean(-1), 0, 1)
    limit = np.float32(random.uniform((0.5, -1), (2, 0), (3, 7, 2)).transpose(2, 0, 1))
    offset, slope = (resized(plane, image.shape) for plane in limit)
    limited = np.minimum(cover, np.maximum(offset + slope * encode(light).mean(-1), 0))
    kept = 1 - limited[..., None] * resized(loss, image.shape)
    relit = encode(decode((encode(light) + 0.055) / kept - 0.055), encoding)

    loaded = open_backend(backend).load(Frame(image[..., channels], 0.0, encoding, order))
    assert_backends_agree(loaded.corrected(Matte(matte)).to_array(), from_unit(cover, dtype))
    assert_backends_agree(
        loaded.corrected(Relight(matte, loss, limit)).to_array()[..., channels], from_unit(relit, dtype)
    )


def test_uncovered_pixels_keep_their_exact_values(backend):
    image = np.arange(256, dtype=np.uint8).repeat(3).reshape(1, 256, 3).repeat(8, 0)
    matte = np.zeros((2, 2, 256), np.float32)
    matte[0, :, -1] = 1
    result = (
        open_backend(backend)
        .load(Frame(image))
        .corrected(Relight(matte, np.full((1, 1, 3), 0.5, np.float32)))
    )
    np.testing.assert_array_equal(result.to_array(), image)
