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
    """The result, and what is remembered for the next frame."""
    own, (height, width) = values @ SPLIT.T, values.shape[:2]
    even = np.pad(own, ((0, height % 2), (0, width % 2), (0, 0)), "edge")
    blocks = even.reshape(len(even) // 2, 2, -1, 2, 3).mean((1, 3))

    def likeness(gap, weights, limit):
        noise = resized(correction.noise, gap.shape)
        return np.maximum(1 - gap**2 @ weights / (limit * noise) ** 2, 0)[..., None]

    def mean(planes, step, weights):
        padded = np.pad(planes, ((step, step), (step, step), (0, 0)), "edge")
        starts = [(y * step, x * step) for y in range(3) for x in range(3)]
        others = [padded[y:, x:][: len(planes), : planes.shape[1]] for y, x in starts]
        shares = [likeness(each - planes, weights, Denoise.ALIKE) for each in others]
        return np.sum(np.multiply(others, shares), 0) / np.sum(shares, 0)

    def share_of(was, now, weights):
        kept = resized(correction.kept, now.shape)[..., None] * (last is not None)
        return kept * likeness(now - was, weights, Denoise.STILL)

    weights = [1, Denoise.COLOR, Denoise.COLOR]
    level, smooth = mean(own[..., :1], 1, [1]), mean(blocks, Denoise.reach(values.shape), weights)
    smooth[..., 0] = blocks[..., 0]
    last_level, last_blocks = last or (level, smooth)
    weight = share_of(last_level, level, [1])
    level = own[..., :1] + Denoise.LEVEL * (1 - weight) * (level - own[..., :1])
    level += weight * (last_level - level)
    weight = share_of(last_blocks, smooth, weights)
    blocks += (1 - Denoise.YIELD * weight) * (smooth - blocks)
    blocks += weight * (last_blocks - blocks)
    way = resized(blocks, (len(blocks), even.shape[1])).repeat(2, 0)[:height, :width, 1:] - own[..., 1:]
    way *= np.minimum(2 * likeness(way, weights[1:], Denoise.STILL), 1)
    result = np.dstack([level, own[..., 1:] + way]) @ np.linalg.inv(SPLIT).T
    return np.float32(result).clip(0, 1), (level, blocks)


@pytest.mark.parametrize(("dtype", "encoding", "order"), FORMS)
@pytest.mark.parametrize("size", [(131, 77), (5, 3), (1, 1), (530, 150), (1930, 100)])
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
        wanted, last = plain_denoise(encode(decode(image, encoding)), last, correction)
        got = (
            renderer.load(Frame(image[..., channels], 0.0, encoding, order)).corrected(correction).to_array()
        )
        assert_backends_agree(got[..., channels], from_unit(encode(decode(wanted), encoding), dtype))
