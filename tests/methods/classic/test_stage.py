import numpy as np
import pytest

from realtime import Pipeline
from realtime.color.transfer import LUMINANCE, decode, encode
from realtime.support.arrays import from_unit
from tests.helpers.pictures import assert_backends_agree, photo, under_light

FRAME = under_light(photo("chelsea", (255, 171)), [0.5, 0.7, 1])


@pytest.mark.parametrize(
    ("preset", "light"),
    [("gray-world", 2 * decode(FRAME).mean((0, 1))), ("white-patch", decode(FRAME).max((0, 1)))],
)
def test_matches_the_papers(preset, light, backend):
    result = Pipeline(preset, backend=backend).process(FRAME)
    assert_backends_agree(result.image, from_unit(encode(decode(FRAME) / light), np.uint8))
    np.testing.assert_allclose(result.illuminant, light / light.sum(), atol=2e-3)


def test_keep_brightness():
    mean = decode(Pipeline("gray-world", settings={"keep_brightness": True}).process(FRAME).image).mean(
        (0, 1)
    )
    np.testing.assert_allclose(mean, decode(FRAME).mean((0, 1)) @ LUMINANCE, rtol=0.01)


def test_a_percentile_passes_over_a_glint():
    frame = FRAME.copy()
    frame[:3, :3] = 255
    assert np.ptp(Pipeline("white-patch").process(frame).illuminant) < 1e-4
    assert np.ptp(Pipeline("white-patch", settings={"percentile": 98}).process(frame).illuminant) > 0.03
