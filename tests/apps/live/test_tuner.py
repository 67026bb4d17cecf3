from contextlib import closing

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime import ConfigError
from realtime.apps.live.sliders import sliders
from realtime.config.loading import load_config
from realtime.config.presets import EVERYDAY
from realtime.config.saving import save_config
from realtime.methods.registry import METHODS, is_built_in, stage_type
from tests.helpers.desk import WARM, Desk

KINDS = [stage_type(method).settings_type for method in METHODS if is_built_in(method)]


@pytest.fixture
def desk(tmp_path):
    with closing(Desk(tmp_path)) as desk:
        yield desk


@pytest.mark.parametrize("kind", KINDS)
@given(st.sampled_from([0, 1]) | st.floats(0, 1))
def test_every_position_of_every_slider_is_a_valid_setting(kind, position):
    for key, slider in sliders(kind).items():
        value = getattr(kind(**{key: slider.value(position)}), key)
        assert slider.value(slider.position(value)) == pytest.approx(value)


def test_warmth_and_brightness_are_sliders_that_rise_to_the_right():
    balance, exposure = (sliders(type(stage.settings)) for stage in load_config("webcam").stages[1:])
    warmth, brightness = balance["target_temperature"], exposure["brightness"]
    assert (warmth.label, warmth.text(warmth.value(1))) == ("Warmth", "4000 K")
    assert brightness.text(brightness.value(0.75)) == "1 stops"


def test_the_runs_own_config_comes_first_and_then_the_everyday_presets(desk):
    assert list(desk.session.tuner.presets)[: 1 + len(EVERYDAY)] == ["my.yaml", *EVERYDAY]


def test_tuning_survives_a_change_of_preset_until_it_is_reset(desk):
    tuner = desk.session.tuner
    tuner.slide(0, "strength", 0.25)
    desk.choose("balance")
    tuner.slide(0, "target_temperature", 1)
    desk.choose("balance-global")
    assert desk.session.config.stages[0].settings.target_temperature == 4000
    desk.choose("my.yaml")
    assert desk.session.config.stages[0].settings.strength == 0.25
    tuner.reset()
    assert desk.session.config.stages[0].settings.strength == 0


def test_a_stage_that_is_off_does_nothing_and_is_not_saved(desk, tmp_path):
    desk.choose("invariant")
    desk.until(lambda: desk.session.latest.after.to_array().ndim == 2)
    desk.session.tuner.switch_stage(0, False)
    desk.until(lambda: np.array_equal(desk.session.latest.after.to_array()[0, 0], WARM))
    with pytest.raises(ConfigError, match="every stage is off"):
        save_config(desk.session.config, tmp_path / "saved.yaml", overwrite=False)


@pytest.mark.parametrize(
    "request_",
    [
        {"preset": "warm.png"},
        {"preset": "../configs/balance.yaml"},
        {"preset": "balance,my.yaml"},
        {"stage": 0, "key": "mask", "position": 0},
        {"stage": 0, "key": "strength", "position": "warm.png"},
        {"stage": 0, "key": "strength", "position": float("nan")},
        {"stage": -1, "on": False},
        {"reset": True, "outputs.record": "out.mp4"},
        {},
    ],
)
def test_a_request_can_name_no_file_and_no_other_setting(desk, request_):
    config = desk.session.config
    with pytest.raises(ConfigError):
        desk.session.tuner.apply(request_)
    assert desk.session.config is config and not desk.session.pipeline.is_preparing
