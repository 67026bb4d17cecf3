"""What `process` takes, and what can be done with its result."""

import pickle

import numpy as np
import pytest
from PIL import Image

from realtime import ConfigError, Frame, FrameError, Pipeline, presets
from realtime.render.cpu.image import CpuImage
from tests.helpers.pictures import photo, under_light

WARM = under_light(photo(size=(96, 64)), (1, 0.7, 0.4))
ALPHA = np.random.default_rng(0).integers(0, 256, WARM.shape[:2], np.uint8)


def corrected(frame, **options):
    return Pipeline("local-shift").process(frame, **options).image


class WithArray:
    def __array__(self, dtype=None, copy=None):
        return WARM


class WithDlpack:
    def __init__(self):
        self.__dlpack__, self.__dlpack_device__ = WARM.copy().__dlpack__, WARM.__dlpack_device__


class OnAGpu:
    def __array__(self, dtype=None, copy=None):
        raise TypeError("can't convert a cuda:0 tensor")


@pytest.mark.parametrize(
    "given",
    [Image.fromarray(WARM), WithArray(), WithDlpack(), Frame(WARM)],
    ids=lambda each: type(each).__name__,
)
def test_other_kinds_of_picture_give_the_arrays_result(given):
    assert np.array_equal(corrected(given), corrected(WARM))


@pytest.mark.parametrize("mode", ["L", "P", "CMYK", "YCbCr"])
def test_a_pil_image_is_taken_as_it_shows(mode):
    image = Image.fromarray(WARM).convert(mode)
    result = Pipeline("local-shift", channel_order="bgr").process(image)
    assert np.array_equal(result.image, corrected(np.asarray(image.convert("RGB"))))


def test_deep_grey_from_pil_keeps_its_depth():
    assert np.array_equal(
        corrected(Image.fromarray(np.full((4, 4), 40000, np.uint16))), np.full((4, 4, 3), 40000)
    )


@pytest.mark.parametrize("dtype", [np.uint8, np.float32, np.float64])
@pytest.mark.parametrize("has_out", [False, True])
def test_alpha_is_untouched_and_the_type_is_kept(dtype, has_out):
    given = (np.dstack([WARM, ALPHA]) / (1 if dtype is np.uint8 else 255)).astype(dtype)
    out = np.empty_like(given) if has_out else None
    image = corrected(given, out=out)
    assert (image.dtype, image is out) == (dtype, has_out)
    assert np.array_equal(image[..., 3], given[..., 3])
    assert np.abs(image[..., :3] * (1.0 if dtype is np.uint8 else 255) - corrected(WARM)).max() <= 1


@pytest.mark.parametrize(
    ("given", "words"), [(OnAGpu(), "main memory"), ("a.png", "not str"), (WARM.T, "height x width")]
)
def test_what_cannot_be_a_frame_is_explained(given, words):
    with pytest.raises(FrameError, match=words):
        corrected(given)


def test_a_frame_brings_its_own_encoding_and_order():
    result = Pipeline("gray-world").process(Frame(WARM, 0, "linear", "bgr"))
    assert np.array_equal(
        result.image, Pipeline("gray-world", encoding="linear", channel_order="bgr").process(WARM).image
    )


def test_an_estimate_renders_nothing_and_finds_the_same(monkeypatch):
    light = Pipeline().process(WARM).illuminant
    monkeypatch.setattr(CpuImage, "corrected", pytest.fail)
    result = Pipeline().estimate(WARM)
    assert (result.image, result.illuminant_map.shape) == (None, WARM.shape)
    assert np.array_equal(result.illuminant, light)


@pytest.mark.parametrize("preset", presets())
def test_a_result_survives_pickling(preset, backend):
    result = Pipeline(preset, backend=backend).process(WARM)
    copy = pickle.loads(pickle.dumps(result))
    for name in ("image", "illuminant", "confidence", "illuminant_map", "shadow_mask", "details"):
        np.testing.assert_equal(getattr(copy, name), getattr(result, name))


def test_a_result_shows_its_findings():
    result = Pipeline("balance", settings={"light": [0.5, 0.3, 0.2]}).process(WARM)
    light = f"illuminant=(0.500, 0.300, 0.200), {result.temperature:.0f} K"
    assert repr(result) == f"<Result 96x64 uint8, {light}, confidence=1.00>"


@pytest.mark.parametrize(
    "chain", [["local-shift", "gray-world"], "local-shift,gray-world", "local-shift, gray-world"]
)
def test_a_chain_runs_each_preset_on_the_one_before(chain):
    assert np.array_equal(
        Pipeline(chain).process(WARM).image, Pipeline("gray-world").process(corrected(WARM)).image
    )


def test_a_chain_keeps_each_links_own_settings(tmp_path):
    links = ["balance-global", {"extends": "balance", "stages": [{"method": "balance", "strength": 0.5}]}]
    Pipeline(links).save(tmp_path / "a,b.yaml")
    first, second = (stage.settings for stage in Pipeline(str(tmp_path / "a,b.yaml"))._config.stages)
    assert (first.scope, first.strength, second.scope, second.strength) == ("global", 1, "local", 0.5)


@pytest.mark.parametrize(
    ("config", "words"),
    [([], "nothing to run"), (["invariant", "balance"], "last stage"), ("balance,balanse", "did you mean")],
)
def test_a_wrong_chain_is_explained(config, words):
    with pytest.raises(ConfigError, match=words):
        Pipeline(config)


def test_errors_name_arguments_and_not_flags(tmp_path):
    with pytest.raises(ConfigError, match=r"^`settings`: "):
        Pipeline(settings={"strenght": 1})
    (tmp_path / "mine.yaml").touch()
    with pytest.raises(ConfigError, match="pass `overwrite=True`"):
        Pipeline().save(tmp_path / "mine.yaml")
