import numpy as np
import pytest

from realtime.color.transfer import decode, encode
from realtime.media.frame import Frame
from realtime.render.choice import open_backend
from realtime.render.corrections import AverageMemory, Denoise
from realtime.support.arrays import from_unit, resized
from tests.helpers.pictures import as_type, assert_backends_agree, photo
from tests.render.test_matte import FORMS

SPLIT = np.array([[1 / 3, 1 / 3, 1 / 3], [1, -1, 0], [0, -1, 1]])


def plain_denoise(values, last, correction):
    own, reach, noise = values @ SPLIT.T, Denoise.reach(values.shape), resized(correction.noise, values.shape)
    padded = np.pad(own, ((reach, reach), (reach, reach), (0, 0)), "edge")

    def likeness(gap, limit):
        return np.maximum(1 - gap**2 @ [1, Denoise.COLOR, Denoise.COLOR] / (limit * noise) ** 2, 0)[..., None]

    def mean(steps):
        places = {
            (reach + step * y, reach + step * x) for step in steps for y in (-1, 0, 1) for x in (-1, 0, 1)
        }
        others = [padded[y:, x:][: len(own), : own.shape[1]] for y, x in places]
        weights = [likeness(each - own, Denoise.ALIKE) for each in others]
        return np.sum(np.multiply(others, weights), 0) / np.sum(weights, 0)

    smooth = np.dstack([mean([1])[..., :1], mean([1, reach])[..., 1:]])
    was = smooth if last is None else last @ SPLIT.T
    weight = (
        (last is not None)
        * resized(correction.kept, values.shape)[..., None]
        * likeness(smooth - was, Denoise.STILL)
    )
    smooth[..., :1] = own[..., :1] + Denoise.LEVEL * (1 - weight) * (smooth - own)[..., :1]
    return np.float32((smooth + weight * (was - smooth)) @ np.linalg.inv(SPLIT).T).clip(0, 1)


@pytest.mark.parametrize(("dtype", "encoding", "order"), FORMS)
@pytest.mark.parametrize("size", [(131, 77), (5, 3), (530, 150)])
def test_it_matches_its_definition_over_three_frames(backend, dtype, encoding, order, size):
    random, last, renderer = np.random.default_rng(0), None, open_backend(backend)
    correction = Denoise(
        *np.float32([random.uniform(*ends, (3, 4)) for ends in ((0.02, 0.05), (0.5, 0.9))]), AverageMemory()
    )
    channels = slice(None, None, -1 if order == "bgr" else 1)
    for _ in range(3):
        image = as_type(
            np.float32(photo(size=size) / 300 + 0.1 + random.normal(0, 0.02, (*size[::-1], 3))), dtype
        )
        last = plain_denoise(encode(decode(image, encoding)), last, correction)
        got = (
            renderer.load(Frame(image[..., channels], 0.0, encoding, order)).corrected(correction).to_array()
        )
        assert_backends_agree(got[..., channels], from_unit(encode(decode(last), encoding), dtype))
