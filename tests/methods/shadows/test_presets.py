"""What all four shadow presets promise, and the two that follow the paper."""

import cv2
import numpy as np
import pytest

from realtime import ConfigError, Pipeline
from realtime.apps.demo.scene import DemoScene
from tests.helpers.daylight import as_srgb
from tests.helpers.pictures import as_type, assert_backends_agree
from tests.helpers.shadow_scenes import paving

PRESETS = ["shadow-edges", "shadow-free-poisson", "shadow-mask", "shadow-free"]
SMALL = (90, 160)


def run(preset, image, mask=None, backend="cpu", **settings):
    return Pipeline(preset, backend=backend, settings=settings).process(image, shadow_mask=mask).image


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_backends_agree(gpu, preset, dtype):
    image = as_type(paving(SMALL).image, dtype)
    assert_backends_agree(run(preset, image), run(preset, image, backend=gpu))


@pytest.mark.parametrize("preset", PRESETS)
def test_odd_frames_do_not_poison_later_ones(preset):
    image = as_type(paving(SMALL).image, np.float32)
    pipeline = Pipeline(preset, backend="cpu")
    for shape in ((1, 1), (1, 50), (50, 2), SMALL):
        for value in (0, 1, np.nan):
            assert np.isfinite(pipeline.process(np.full((*shape, 3), value, np.float32), 0.0).image).all()
    assert np.abs(pipeline.process(image, 60.0).image - run(preset, image)).mean() < 0.005


@pytest.mark.parametrize("preset", ["shadow-free", "shadow-free-poisson"])
def test_strength_scales_the_correction(preset):
    scene = paving(SMALL)
    none, half, full = (run(preset, scene.image, strength=each) for each in (0, 0.5, 1))
    np.testing.assert_array_equal(none, scene.image)
    shaded = scene.cover > 0.99
    assert none[shaded].mean() + 15 < half[shaded].mean() < full[shaded].mean() - 15


@pytest.mark.parametrize("preset", ["shadow-free", "shadow-free-poisson"])
@pytest.mark.parametrize("everywhere", [False, True])
def test_a_mask_without_an_outline_changes_nothing(preset, everywhere):
    image = paving(SMALL).image
    np.testing.assert_array_equal(run(preset, image, np.full(SMALL, everywhere)), image)


@pytest.mark.parametrize("preset", PRESETS)
def test_a_mask_file_acts_as_the_callers_mask(preset, tmp_path):
    image, mask = paving(SMALL).image, np.uint8(paving(SMALL, centre=0.55).cover * 255)
    cv2.imwrite(str(tmp_path / "mask.png"), mask)
    from_file = Pipeline(preset, backend="cpu", settings={"mask": tmp_path / "mask.png"}).process(image).image
    assert_backends_agree(from_file, run(preset, image, mask))
    assert not np.array_equal(from_file, run(preset, image))


def test_a_mask_file_of_another_shape_is_refused(tmp_path):
    cv2.imwrite(str(tmp_path / "mask.png"), np.zeros((50, 50), np.uint8))
    with pytest.raises(ConfigError, match="is 50x50 and the frame is 160x90"):
        Pipeline("shadow-free", settings={"mask": tmp_path / "mask.png"}).process(paving(SMALL).image)


@pytest.mark.parametrize("evidence", ["all", "lu"])
def test_edges_are_white_on_the_outline_only(evidence):
    scene = paving()
    edges = run("shadow-edges", scene.image, evidence=evidence)
    assert edges[abs(scene.cover - 0.5) < 0.2].mean() > 250
    assert edges[abs(cv2.blur(scene.cover, (15, 15)) - 0.5) > 0.499].mean() < 1


@pytest.mark.parametrize("evidence", ["all", "lu"])
@pytest.mark.parametrize("size", ["full", 120])
def test_reintegration_removes_a_shadow_that_it_finds_itself(size, evidence):
    scene = paving((135, 240), grain=0.03)
    assert scene.error(run("shadow-free-poisson", scene.image, size=size, evidence=evidence)).mean() < 4


def test_reintegration_with_true_edges_recovers_the_demo_scenes_wall():
    truth = DemoScene(640, 360).truth(2.0)
    wall = slice(0, 125), slice(425, 640)
    image, mask, clear = (
        truth.image[wall],
        truth.shadow_mask[wall],
        np.float32(as_srgb(truth.unshadowed[wall])),
    )
    result = run("shadow-free-poisson", image, mask, thickening=0)
    assert np.abs(image - clear)[mask > 0.9].mean() > 40
    assert np.abs(result - clear)[mask > 0.9].mean() < 12
