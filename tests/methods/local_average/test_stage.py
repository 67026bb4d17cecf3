import numpy as np
import pytest
from scipy import ndimage

from realtime import Pipeline
from realtime.color.transfer import decode, encode
from realtime.support.arrays import from_unit, to_unit
from tests.helpers.pictures import assert_backends_agree, photo, under_light

PRESETS = ["local-divide", "local-subtract", "local-shift"]


def cut(image, parts, axis):
    return np.split(image, np.arange(1, parts) * image.shape[axis] // parts, axis)


def mip_average(image):
    """The mip level whose texels span about 30% of the longer side, smoothly upsampled."""
    rows, columns = (max(round(side / (0.3 * max(image.shape))), 1) for side in image.shape[:2])
    level = np.array(
        [[cell.mean((0, 1), float) for cell in cut(band, columns, 1)] for band in cut(image, rows, 0)]
    )
    for _ in range(3):
        level = ndimage.zoom(level, (2, 2, 1), order=1, mode="nearest", grid_mode=True)
    return ndimage.zoom(level, np.divide(image.shape, level.shape), order=1, mode="nearest", grid_mode=True)


def paper(preset, frame):
    if preset == "local-divide":
        return encode(decode(frame) / (2 * mip_average(decode(frame))))
    color = to_unit(frame)
    average = mip_average(color)
    if preset == "local-subtract":
        return color - (average + 0.233359 - 0.918031)
    return color - (average - average.mean(-1, keepdims=True))


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("size", [(192, 128), (641, 359), (1281, 721)])
def test_matches_the_papers_shader(preset, size, backend):
    frame = photo("coffee", size)
    assert_backends_agree(
        Pipeline(preset, backend=backend).process(frame).image, from_unit(paper(preset, frame), np.uint8)
    )


@pytest.mark.parametrize("preset", PRESETS)
def test_backends_smooth_alike_and_settle_on_a_new_lamp_in_one_part(preset, gpu):
    before = photo(size=(97, 61))
    after = np.hstack([under_light(before[:, :40], [1, 0.7, 0.4]), before[:, 40:]])
    pipelines = Pipeline(preset, backend="cpu"), Pipeline(preset, backend=gpu)
    settled = Pipeline(preset).process(after).image.astype(int)
    distances = []
    for frame, seconds in [(before, 0), (after, 0.1), (after, 0.3), (after, 2)]:
        images = [pipeline.process(frame, seconds).image for pipeline in pipelines]
        assert_backends_agree(*images)
        distances.append(np.abs(images[0] - settled).mean())
    assert distances[1] > distances[2] > 0.1 > distances[3]
