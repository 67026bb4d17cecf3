import numpy as np
import pytest

from realtime import Pipeline
from realtime.color.chromaticity import LOG_BASIS, angular_error, normalized
from realtime.color.transfer import decode
from tests.helpers.daylight import as_srgb, light, shadow_step, sunny_scene

SCENE = as_srgb(sunny_scene(4500))


def run(frame, backend="cpu", **settings):
    return Pipeline("chromaticity", backend=backend, settings=settings).process(frame)


def test_the_shadow_takes_the_light_of_the_brightest_pixels(backend):
    image = run(SCENE, backend).image
    assert shadow_step(image[:, 20::40]) < 2
    assert angular_error(decode(image[90, 20]), light(4500)) < 1
    assert np.allclose(decode(image).sum(-1), 1, atol=0.02)
    assert angular_error(image[90, 20], image[90, 60]) > 3


def test_a_fixed_offset_is_ebners_shader():
    theta = np.radians(60.75)
    across, along = np.array([np.cos(theta), np.sin(theta)]), np.array([np.sin(theta), -np.cos(theta)])
    points = (np.log(decode(SCENE)) @ LOG_BASIS @ across)[..., None] * across + 0.5 * along
    expected = as_srgb(normalized(np.exp(points @ LOG_BASIS.T)))
    assert np.abs(run(SCENE, angle=60.75, offset=0.5, denoise=0).image - expected.astype(int)).max() <= 1


def test_no_strength_changes_nothing(backend):
    assert np.array_equal(run(SCENE, backend, strength=0).image, SCENE)


def test_the_light_is_followed_by_time_unless_frozen():
    pipeline, cooler = Pipeline("chromaticity", backend="cpu"), as_srgb(sunny_scene(6500))
    warm = pipeline.process(SCENE, 0).details["offset"]
    pipeline.frozen = True
    assert pipeline.process(cooler, 5).details["offset"] == warm > 0.3
    pipeline.frozen = False
    assert pipeline.process(cooler, 6).details["offset"] == pytest.approx(warm / np.e, abs=0.02)
