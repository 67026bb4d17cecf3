import numpy as np
import pytest

from realtime import Pipeline
from realtime.color.blackbody import blackbody_color
from realtime.color.chromaticity import angular_error
from realtime.color.transfer import LUMINANCE, decode, encode
from tests.helpers.pictures import photo, under_light

SCENE = photo(size=(192, 192))
WARM, COOL, GREY = blackbody_color(3800.0), blackbody_color(10000.0), np.ones(3)
LAMP_AND_WINDOW = np.linspace(WARM / WARM.max(), COOL / COOL.max(), 192)


def balanced(frame, preset="balance", **settings):
    return Pipeline(preset, settings=settings).process(frame)


def surface(color):
    from skimage import data

    texture = data.grass()[:192, :192, None] / 255
    return np.uint8(255 * encode(decode(np.uint8(color)) * (0.6 + 0.8 * texture)))


@pytest.mark.parametrize("preset", ["balance", "balance-global"])
@pytest.mark.parametrize("light", [WARM, COOL], ids=["warm", "cool"])
def test_most_of_a_cast_goes(preset, light):
    assert angular_error(
        balanced(under_light(SCENE, light), preset).illuminant, light
    ) < 0.45 * angular_error(GREY, light)


def test_a_raw_cast_goes():
    light = np.float32([0.48, 1, 0.68])
    result = Pipeline("balance-global", encoding="linear").process(0.8 * decode(SCENE) ** 0.7 * light)
    assert angular_error(result.illuminant, light) < 4


def test_two_lights_are_told_apart():
    found = balanced(under_light(SCENE, LAMP_AND_WINDOW)).illuminant_map
    assert angular_error(found, LAMP_AND_WINDOW).mean() < 0.6 * angular_error(GREY, LAMP_AND_WINDOW).mean()


@pytest.mark.parametrize(
    "frame",
    [
        SCENE,
        photo()[70:170, 175:275],
        surface((85, 130, 50)),
        surface((70, 110, 190)),
        surface((215, 165, 140)),
    ],
    ids=["portrait", "face", "grass", "blue wall", "skin"],
)
def test_correct_pictures_and_close_ups_keep_their_colour(frame):
    assert angular_error(balanced(frame).illuminant_map, GREY).mean() < 1.5


def test_brightness_is_kept_and_clipped_highlights_stay_white():
    frame = under_light(SCENE, WARM)
    frame[:20, :20] = 255
    image = balanced(frame).image
    assert (image[:20, :20] == 255).all()
    assert (decode(image) @ LUMINANCE).mean() == pytest.approx((decode(frame) @ LUMINANCE).mean(), rel=0.05)


def applied_gain(**settings):
    return (
        Pipeline(encoding="linear", settings=settings)
        .process(np.full((4, 4, 3), 0.1, np.float32))
        .image[0, 0]
        / 0.1
    )


def test_a_fixed_light_with_strength_limit_and_target():
    assert angular_error(applied_gain(light=[4, 2, 1]), [1, 2, 4]) < 0.01
    assert angular_error(applied_gain(light=[4, 2, 1], strength=0.5), np.sqrt([1, 2, 4])) < 0.01
    assert applied_gain(light=[4, 2, 1], max_gain=1.5)[[0, 2]] == pytest.approx([1 / 1.5, 1.5])
    assert angular_error(applied_gain(light=3800), 1 / WARM) < 0.01
    assert angular_error(applied_gain(light=6500, target_temperature=3800), WARM) < 0.01


def test_a_grey_card_gives_the_light():
    frame = SCENE.copy()
    frame[96:, :48] = 150
    light = [0.5, 1, 0.6]
    assert (
        angular_error(balanced(under_light(frame, light), grey_card=[0, 0.5, 0.25, 1]).illuminant, light)
        < 0.5
    )


@pytest.mark.parametrize("settings", [{"measure": [0, 0, 0.5, 1]}, {"ignore": [[0.5, 0, 1, 1]]}])
def test_what_lies_outside_the_region_has_no_say(settings):
    inside = under_light(SCENE, WARM)
    first, second = (
        balanced(np.hstack([inside, outside]), **settings).illuminant
        for outside in (under_light(SCENE, COOL), np.zeros_like(SCENE))
    )
    assert angular_error(first, second) < 0.01
    assert angular_error(first, WARM) < 8


@pytest.mark.parametrize("preset", ["balance", "balance-global", "gray-world", "white-patch"])
def test_an_estimate_can_be_frozen_saved_and_reloaded(preset, tmp_path):
    pipeline, later = Pipeline(preset), under_light(SCENE, COOL)
    light = pipeline.process(under_light(SCENE, WARM)).illuminant
    pipeline.save(tmp_path / "light.yaml", estimate=True)
    pipeline.frozen = True
    frozen = pipeline.process(later, 5.0)
    assert angular_error(frozen.illuminant, light) < 1e-3
    assert (
        np.abs(Pipeline(tmp_path / "light.yaml").process(later).image.astype(int) - frozen.image).max() <= 1
    )
    pipeline.frozen = False
    assert angular_error(pipeline.process(later, 10.0).illuminant, light) > 10
