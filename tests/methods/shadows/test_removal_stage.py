"""The region stages: shadow-mask and shadow-free."""

import cv2
import numpy as np
import pytest

from realtime import Pipeline
from tests.helpers.daylight import as_srgb
from tests.helpers.pictures import photo
from tests.helpers.shadow_scenes import gravel, paving


def pipeline(preset="shadow-free", **settings):
    return Pipeline(preset, backend="cpu", settings=settings)


@pytest.mark.parametrize("preset", ["shadow-mask", "shadow-free"])
def test_the_result_offers_the_whole_shadow_as_a_mask(preset):
    scene = paving()
    mask = pipeline(preset).process(scene.image).shadow_mask
    assert mask[scene.cover > 0.9].mean() > 0.97
    assert mask[scene.cover < 0.01].mean() < 0.02


DUSK = pytest.mark.xfail(strict=True, reason="a dark corner beside the lamps, 3% of the picture, is lifted")


@pytest.mark.parametrize("ground", [paving, gravel])
def test_the_shown_mask_is_sharper_than_the_grid_it_was_found_on(ground):
    scene = ground((1080, 1920), penumbra=0, grain=0.03)
    result = pipeline("shadow-mask").process(scene.image)
    assert (
        np.abs(result.image / 255 - scene.cover).mean()
        < 0.8 * np.abs(result.shadow_mask - scene.cover).mean()
    )


def test_sensitivity_widens_the_mask():
    areas = [
        pipeline("shadow-mask", sensitivity=each).process(photo("coffee")).image.mean() for each in (-3, 0, 5)
    ]
    assert areas[0] <= areas[1] < areas[2]


@pytest.mark.parametrize("given", [False, True])
@pytest.mark.parametrize("penumbra", [0.6, 2, 5])
def test_a_shadow_goes_without_a_rim_and_keeps_its_texture(penumbra, given):
    scene = paving(penumbra=penumbra)
    result = pipeline().process(scene.image, shadow_mask=scene.cover > 0.5 if given else None).image
    error, shaded = scene.error(result), scene.cover > 0.999
    assert scene.error(scene.image)[shaded].mean() > 80
    assert error[shaded].mean() < 3 + penumbra
    assert error[abs(scene.cover - 0.5) < 0.48].mean() < 4 + penumbra
    assert np.corrcoef(result[shaded, 1], scene.clear[shaded, 1])[0, 1] > 0.95
    assert result[shaded, 1].std() == pytest.approx(as_srgb(scene.clear)[shaded, 1].std(), rel=0.15)
    far = cv2.dilate(scene.cover, np.ones((31, 31), np.uint8)) < 0.01
    np.testing.assert_array_equal(result[far], scene.image[far])


@pytest.mark.parametrize("name", ["astronaut", "chelsea", pytest.param("rocket", marks=DUSK)])
def test_photos_without_cast_shadows_come_back_unchanged(name):
    image = photo(name)
    assert (np.abs(np.int16(pipeline().process(image).image) - image).max(-1) > 5).mean() < 0.002


def test_a_black_thing_and_a_painted_line_are_not_shadows():
    scene = paving()
    ground = scene.clear * 0.5
    ground[:, 400:415] *= 4
    folds = cv2.resize(
        np.random.default_rng(0).uniform(0.01, 0.03, (14, 24)), (480, 270), interpolation=cv2.INTER_CUBIC
    )
    image = as_srgb(np.where(scene.cover[..., None] > 0.5, folds[..., None], ground))
    result = pipeline().process(image)
    assert np.abs(np.int16(result.image) - image).mean() < 0.1
    assert result.shadow_mask.mean() < 0.02


def test_noise_does_not_make_the_lift_flicker():
    def flicker(smoothing):
        stream, random, lifts = pipeline(smoothing=smoothing), np.random.default_rng(0), []
        for _ in range(12):
            frame = np.uint8((scene.image + random.normal(0, 4, scene.image.shape)).clip(0, 255))
            lifts.append(
                cv2.blur(np.float32(stream.process(frame).image) - frame, (15, 15))[scene.cover > 0.1]
            )
        return np.abs(np.diff(lifts, axis=0)).mean()

    scene = paving()
    assert flicker(0.3) < min(0.6, flicker(0))


@pytest.mark.parametrize("speed", [0.002, 0.04])
def test_a_moving_shadow_leaves_no_trail(speed):
    stream = pipeline()
    for index in range(12):
        scene = paving(centre=0.25 + speed * index)
        result = stream.process(scene.image).image
    assert np.percentile(scene.error(result), 99.5) < 12


def test_a_shadow_that_vanishes_leaves_no_bright_patch():
    scene, stream = paving(), pipeline()
    stream.process(scene.image)
    assert scene.error(stream.process(as_srgb(scene.clear)).image).max() < 2


def test_a_new_mask_from_the_caller_counts_at_once():
    scene, stream = paving(), pipeline()
    stream.process(scene.image, shadow_mask=scene.cover)
    np.testing.assert_array_equal(stream.process(scene.image, shadow_mask=0 * scene.cover).image, scene.image)


def test_freezing_holds_the_mask():
    stream = pipeline("shadow-mask")
    first = stream.process(paving(centre=0.3).image).shadow_mask
    stream.frozen = True
    assert np.abs(stream.process(paving(centre=0.7).image).shadow_mask - first).mean() < 0.01


@pytest.mark.parametrize("given", [False, True])
def test_lit_gaps_narrower_than_the_map_do_not_become_bright_streaks(backend, given):
    scene = paving((1080, 1920), penumbra=3)
    mask, gaps = scene.cover > 0.5, np.s_[400:700, 700:1000:40]
    scene.cover[gaps] = scene.cover[400:700, 701:1000:40] = 0
    result = Pipeline("shadow-free", backend=backend).process(
        scene.image, shadow_mask=mask if given else None
    )
    assert result.image[gaps].mean() < 1.12 * scene.image[gaps].mean()
    assert scene.error(result.image)[400:700, 720:1000:40].mean() < 12
