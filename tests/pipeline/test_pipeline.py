import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime import ConfigError, FrameError, Pipeline
from realtime.config.presets import preset_names
from realtime.support.arrays import to_unit
from tests.helpers.pictures import as_type, assert_backends_agree, photo, under_light

FRAME = under_light(photo(size=(97, 61)), [1, 0.75, 0.5])
every_preset = pytest.mark.parametrize("preset", preset_names())


@every_preset
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
def test_backends_agree(preset, dtype, gpu):
    frame = as_type(FRAME, dtype)
    image = Pipeline(preset, backend="cpu").process(frame).image
    assert (image.shape[:2], image.dtype) == (frame.shape[:2], dtype)
    assert_backends_agree(image, Pipeline(preset, backend=gpu).process(frame).image)


@every_preset
def test_channel_order_only_reorders(preset, backend):
    rgb = Pipeline(preset, backend=backend).process(FRAME)
    bgr = Pipeline(preset, backend=backend, channel_order="bgr").process(FRAME[..., ::-1])
    assert_backends_agree(np.atleast_3d(bgr.image)[..., ::-1], np.atleast_3d(rgb.image))
    assert bgr.illuminant is rgb.illuminant or bgr.illuminant == pytest.approx(rgb.illuminant, abs=1e-4)


@every_preset
def test_results_stay_valid_and_the_input_stays_unchanged(preset, backend):
    pipeline, frame = Pipeline(preset, backend=backend), FRAME.copy()
    first, expected = pipeline.process(frame), Pipeline(preset, backend=backend).process(FRAME)
    np.testing.assert_array_equal(frame, FRAME)
    frame[:] = 255 - frame[::-1]
    pipeline.process(frame)
    for name in ("image", "illuminant", "illuminant_map", "shadow_mask"):
        np.testing.assert_array_equal(getattr(first, name), getattr(expected, name))


@every_preset
@pytest.mark.parametrize("encoding", ["srgb", "linear"])
def test_degenerate_frames_neither_crash_nor_poison(preset, encoding):
    pipeline, frame = Pipeline(preset, encoding=encoding), to_unit(FRAME)
    for shape in (frame.shape, (1, 1, 3), (1, 40, 3), (3, 2, 3)):
        for value in (np.nan, np.inf, -1, 0, 1, 0.5):
            result = pipeline.process(np.full(shape, value, np.float32))
            assert ((result.image >= 0) & (result.image <= 1)).all()
            assert result.illuminant is None or result.illuminant.sum() == pytest.approx(1)
    fresh = Pipeline(preset, encoding=encoding)
    for seconds in np.arange(2, 12, 0.5):
        recovered, expected = pipeline.process(frame, seconds).image, fresh.process(frame, seconds).image
    assert np.abs(recovered - expected).mean() < 0.03  # the invariant keeps a range that is nearly right


@every_preset
@pytest.mark.parametrize("light", [(1, 0, 0), (0, 1, 0), (0.02, 0.02, 1)])
def test_a_lamp_of_one_primary_poisons_nothing(preset, light):
    result = Pipeline(preset).process(to_unit(FRAME) * np.float32(light))
    assert np.isfinite(result.image).all() and np.isfinite(result.confidence or 0)
    assert result.illuminant is None or result.illuminant.sum() == pytest.approx(1)


@pytest.mark.parametrize("light", [(1, 0, 0), (0, 1, 0), (0.02, 0.02, 1)])
def test_balance_leaves_a_stage_lit_by_one_primary(light):
    frame = np.uint8(FRAME * np.array(light))
    assert np.abs(np.int16(Pipeline("balance").process(frame).image) - frame).mean() < 1


@every_preset
def test_zero_strength_changes_nothing(preset, backend):
    pipeline = Pipeline(preset, backend=backend)
    if pipeline.process(FRAME).image.ndim == 3:
        pipeline.update({"strength": 0})
        np.testing.assert_array_equal(pipeline.process(FRAME).image, FRAME)
    else:
        with pytest.raises(ConfigError, match="no setting 'strength'"):
            pipeline.update({"strength": 0})


@given(
    st.integers(1, 70),
    st.integers(1, 70),
    st.sampled_from([1, 2, -1]),
    st.sampled_from(["balance", "local-divide"]),
)
def test_any_size_and_stride(height, width, step, preset):
    view = np.dstack([FRAME, FRAME])[:height:][::step, :width:, 1:4][:, ::step]
    np.testing.assert_array_equal(
        Pipeline(preset).process(view).image, Pipeline(preset).process(view.copy()).image
    )


@pytest.mark.parametrize("preset", ["balance", "invariant"])
@pytest.mark.parametrize("order", ["C", "F"])
def test_out_receives_the_picture(preset, order, backend):
    expected = Pipeline(preset, backend=backend).process(FRAME).image
    out = np.zeros(expected.shape, np.uint8, order)
    assert Pipeline(preset, backend=backend).process(FRAME, out=out).image is out
    np.testing.assert_array_equal(out, expected)


def test_a_chain_equals_its_stages_in_turn(backend):
    stages = ["gray-world", "local-shift", "white-patch"]
    image, light = FRAME, 1
    for stage in stages:
        result = Pipeline(stage, backend=backend).process(image)
        image, light = result.image, light * result.illuminant
    chained = Pipeline({"stages": stages}, backend=backend).process(FRAME)
    assert_backends_agree(chained.image, image)
    np.testing.assert_allclose(chained.illuminant, light / light.sum(), atol=1e-3)


@pytest.mark.parametrize(
    "forget", [lambda pipeline: pipeline.reset() or 6.01, lambda pipeline: 1.0], ids=["reset", "seek back"]
)
def test_forgetting(forget):
    pipeline = Pipeline("gray-world")
    pipeline.process(255 - FRAME, 6.0)
    np.testing.assert_array_equal(
        pipeline.process(FRAME, forget(pipeline)).image, Pipeline("gray-world").process(FRAME).image
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"frame": None}, "NumPy array"),
        ({"frame": FRAME[..., 0]}, "x 3 colours"),
        ({"frame": FRAME[:0]}, "x 3 colours"),
        ({"frame": FRAME.astype(np.int64)}, "not int64"),
        ({"frame": FRAME.astype(np.float32)}, "divide"),
        ({"frame": np.broadcast_to(np.uint8(0), (20000, 20000, 3))}, "past the limit"),
        ({"frame": FRAME, "timestamp": float("nan")}, "finite"),
        ({"frame": FRAME, "out": FRAME}, "overlaps"),
        ({"frame": FRAME, "out": FRAME[1:].copy()}, "of shape"),
        ({"frame": FRAME, "shadow_mask": FRAME}, "of shape"),
    ],
)
def test_bad_calls_are_explained(arguments, message):
    with pytest.raises(FrameError, match=message):
        Pipeline().process(**arguments)


def test_a_bad_choice_names_the_nearest():
    with pytest.raises(ConfigError, match="did you mean 'srgb'"):
        Pipeline(encoding="sRGB2")


@pytest.mark.parametrize("preset", ["balance", "even", "balance,balance"])
def test_the_settings_read_back_and_can_be_given_again(preset):
    pipeline = Pipeline(preset, settings={"strength": 0.4})
    pipeline.update({"tint": 0.2})
    settings = pipeline.settings
    assert {value for key, value in settings.items() if key.endswith(("strength", "tint"))} == {0.4, 0.2}
    assert Pipeline(preset, settings=settings).settings == settings


def test_a_setting_is_no_attribute():
    with pytest.raises(ValueError, match=r"update\({'strength': 0.2}\)"):
        Pipeline().strength = 0.2


def test_a_description_may_be_empty(tmp_path):
    (tmp_path / "my.yaml").write_text("description:\nextends: balance\n")
    assert Pipeline(tmp_path / "my.yaml").settings == Pipeline("balance").settings


def test_tint_goes_from_green_to_magenta():
    grey = np.full((8, 8, 3), 128, np.uint8)
    green, magenta = (
        Pipeline(settings={"tint": each, "light": 6500}).process(grey).image[0, 0] for each in (-1, 1)
    )
    assert (
        green[1] > green[0] + 10 and magenta[1] < magenta[0] - 10 and abs(int(magenta[0]) - magenta[2]) <= 1
    )
