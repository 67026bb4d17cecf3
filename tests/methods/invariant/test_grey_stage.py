import cv2
import numpy as np
import pytest

from realtime import ConfigError, Pipeline
from realtime.color.chromaticity import LOG_BASIS
from tests.helpers.daylight import LIT, as_srgb, shadow_step, sunny_scene
from tests.helpers.pictures import assert_backends_agree, photo

SCENE = as_srgb(sunny_scene())


def run(frame, preset="invariant", backend="cpu", **settings):
    return Pipeline(preset, backend=backend, settings=settings).process(frame)


def test_the_shadow_goes_and_the_surfaces_stay(backend):
    grey = run(SCENE, backend=backend).image
    assert (grey.shape, grey.dtype) == (SCENE.shape[:2], np.uint8)
    assert shadow_step(grey[:, 20::40]) < 3
    assert np.ptp(grey[LIT]) > 80
    assert shadow_step(run(SCENE, angle=90).image) > 20


@pytest.mark.parametrize("preset", ["invariant", "chromaticity"])
def test_backends_agree(gpu, preset):
    assert_backends_agree(run(photo(), preset).image, run(photo(), preset, gpu).image)


def test_unscaled_values_are_ebners_projection():
    linear, theta = sunny_scene(), np.radians(60.75)
    pipeline = Pipeline(
        "invariant", backend="cpu", encoding="linear", settings={"angle": 60.75, "denoise": 0}
    )
    assert pipeline.process(linear).invariant is None
    pipeline.update({"unscaled": True})
    result = pipeline.process(linear)
    ratios = linear / np.cbrt(linear.prod(-1, keepdims=True))
    assert result.invariant.dtype == np.float32
    assert np.allclose(
        result.invariant, np.log(ratios) @ LOG_BASIS @ [np.cos(theta), np.sin(theta)], atol=1e-5
    )
    low, high = result.details["range"]
    assert np.allclose(low + result.image * (high - low), result.invariant, atol=2e-3)


def test_the_profiles_sharpening_is_used(tmp_path):
    crosstalk = 0.55 * np.eye(3) + 0.15
    (tmp_path / "camera.yaml").write_text(f"sharpening: {np.linalg.inv(crosstalk).tolist()}\n")
    settings = {"angle": 51.1, "range": [-1, 1], "denoise": 0}
    pipeline = Pipeline(
        "invariant", backend="cpu", settings=settings, camera_profile=tmp_path / "camera.yaml"
    )
    sharp = pipeline.process(as_srgb(sunny_scene() @ crosstalk)).image
    assert np.abs(sharp - run(SCENE, **settings).image.astype(int)).max() <= 6


def test_the_range_ignores_a_passing_object_and_follows_a_new_scene():
    pipeline = Pipeline("invariant", backend="cpu", settings={"angle": 51})
    first = pipeline.process(SCENE, 0).details["range"]
    visited = SCENE.copy()
    visited[:12, :12] = 200, 60, 200
    assert all(pipeline.process(visited, second).details["range"] == first for second in range(1, 5))
    visited[:60] = 200, 60, 200
    assert pipeline.process(visited, 4.03).details["range"] == pytest.approx(first, abs=0.06)
    assert pipeline.process(visited, 30).details["range"][1] > first[1] + 1


@pytest.mark.parametrize(("level", "noise"), [(4, 3), (20, 3), (254, 3)])
def test_dark_and_clipped_areas_do_not_speckle(level, noise):
    frame = np.clip(np.random.default_rng(0).normal(level, noise, (240, 320, 3)), 0, 255).astype(np.uint8)
    assert run(frame).image.std() < run(frame, denoise=0).image.std() / 4


def test_a_small_clipped_highlight_takes_its_surfaces_value():
    frame = np.full((240, 320, 3), (200, 170, 180), np.uint8)
    frame[100:102, 100:102] = 255, 230, 243
    assert np.ptp(run(frame).image) < 4 < np.ptp(run(frame, denoise=0).image)


def test_jpeg_blocks_are_smoothed():
    blurred = cv2.GaussianBlur(photo("coffee"), (0, 0), 12) // 2
    frame = cv2.imdecode(cv2.imencode(".jpg", blurred, [cv2.IMWRITE_JPEG_QUALITY, 60])[1], cv2.IMREAD_COLOR)
    steps = [np.square(np.diff(run(frame, denoise=d).image.astype(float))).mean() for d in ("auto", 0)]
    assert steps[0] < steps[1] / 3


@pytest.mark.parametrize("preset", ["invariant", "chromaticity", "sun-and-sky"])
@pytest.mark.filterwarnings("error")
def test_odd_frames_poison_nothing(preset):
    pipeline, scene = Pipeline(preset, backend="cpu"), as_srgb(sunny_scene(), np.float32)
    for index, shape in enumerate([(1, 1, 3), (2, 300, 3), (300, 1, 3), (40, 40, 3)]):
        for value in (0, 1, np.nan, np.inf):
            assert np.isfinite(pipeline.process(np.full(shape, value, np.float32), index).image).all()
    pipeline.process(scene, 100)
    assert np.abs(pipeline.process(scene, 200).image - run(scene, preset).image).mean() < 0.03


def test_saving_the_estimate_fixes_the_picture(tmp_path):
    pipeline = Pipeline("invariant", backend="cpu")
    before = pipeline.process(SCENE)
    pipeline.save(tmp_path / "fixed.yaml", estimate=True)
    later = Pipeline(tmp_path / "fixed.yaml").process(photo()).details
    assert later["angle"] == pytest.approx(before.details["angle"], abs=0.01)
    assert later["range"] == pytest.approx(before.details["range"], abs=1e-3)


def test_a_backward_range_is_refused():
    with pytest.raises(ConfigError, match="above the first"):
        Pipeline("invariant", settings={"range": [1, -1]})
