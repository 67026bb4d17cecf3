"""The plain functions of `realtime.methods`, on scenes whose truth is known."""

import cv2
import numpy as np
import pytest

from realtime import ConfigError, EvenlightError, FrameError, Pipeline, methods
from realtime.color.chromaticity import angular_error
from realtime.color.transfer import decode
from tests.helpers.daylight import light, shadow_step, sunny_scene
from tests.helpers.glossy import LIGHTS, glossy_sphere
from tests.helpers.pictures import photo
from tests.helpers.shadow_scenes import paving

LINEAR = decode(photo(size=(200, 150)))


def preset(name):
    return Pipeline(name, encoding="linear").process(LINEAR).image


def test_twice_the_local_average_is_the_light_that_the_preset_divides_by():
    assert (
        np.abs((LINEAR / (2 * methods.local_average_color(LINEAR))).clip(0, 1) - preset("local-divide")).max()
        < 0.02
    )


def test_the_grid_gives_the_presets_picture_from_any_type():
    for given in (LINEAR, np.float64(LINEAR), photo(size=(200, 150))):
        np.testing.assert_allclose(methods.grid_retinex(given), preset("retinex-grid"), atol=1e-5)


def test_highlights_give_the_light_and_black_gives_none():
    found, confidence = methods.highlight_light(glossy_sphere(LIGHTS[1], textured=False, seed=0) / 255)
    assert np.abs(found - LIGHTS[1]).max() < 0.02 < confidence
    assert methods.highlight_light(np.zeros((9, 9, 3))) == (None, 0)


def test_sun_and_sky_are_told_apart_or_the_reason_is_given():
    sun, sky = methods.sun_and_sky_lights(sunny_scene(4500, 11000), angle=51.1)
    assert angular_error(sun, light(4500)) < 4 > angular_error(sky, light(11000))
    with pytest.raises(EvenlightError, match="too alike"):
        methods.sun_and_sky_lights(np.full((64, 64, 3), 0.4))


def test_the_invariant_has_no_shadow_at_the_cameras_angle():
    steps = [shadow_step(methods.invariant_image(sunny_scene(), angle=angle)) for angle in (51.1, 80)]
    assert steps[0] < 0.02 < 0.2 < steps[1]


@pytest.mark.parametrize("method", ["edges", "shannon", "quadratic"])
def test_the_angle_is_found_and_a_blank_picture_has_none(method):
    noise = np.random.default_rng(0).normal(1, 0.01, (120, 160, 3))
    assert methods.invariant_angle(sunny_scene(4000, 12000) * noise, method=method) == pytest.approx(
        51.1, abs=2.5
    )
    assert methods.invariant_angle(np.full((64, 64, 3), 0.4), method=method) is None


def test_edges_outline_a_shadow_and_reintegration_lifts_it():
    scene = paving(grain=0.02)
    edges = methods.shadow_edges(scene.linear, thickening=3)
    near_outline = cv2.blur(scene.cover * (1 - scene.cover), (15, 15)) > 1e-4
    assert edges[np.abs(scene.cover - 0.5) < 0.2].mean() > 0.99 and not edges[~near_outline].any()
    assert np.median(
        methods.reintegrate(scene.linear, edges)[scene.cover > 0.99] / scene.clear[scene.cover > 0.99]
    ) == pytest.approx(1, abs=0.12)


@pytest.mark.parametrize("name", methods.__all__)
def test_each_is_documented_and_refuses_a_wrong_array(name):
    function = getattr(methods, name)
    assert " 200" in function.__doc__  # its paper's year
    with pytest.raises(FrameError):
        function(*[np.zeros((4, 4))] * (1 + (name == "reintegrate")))


def test_a_wrong_argument_is_named():
    with pytest.raises(ConfigError, match=r"^reach cannot be 0:"):
        methods.local_average_color(LINEAR, reach=0)
