"""What has been released keeps working. Files in this folder are added to, never edited."""

import json
import math
import shutil
from pathlib import Path

import pytest
import yaml

from realtime.apps.call.state import StateFile
from realtime.config.loading import load_config
from realtime.config.profiles import load_profile
from realtime.config.shot_lists import read_shots
from tests.released.surface import pinned, surface

VERSION_1 = Path(__file__).with_name("version-1")


def test_nothing_released_has_gone():
    assert sorted(pinned() - surface()) == []


def test_every_addition_is_deliberate():
    assert sorted(surface() - pinned()) == [], "pin them with: python -m tests.released.surface"


def assert_holds(loaded, saved):
    values = loaded.model_dump(mode="json")
    assert {key: values[key] for key in saved} == saved


@pytest.mark.parametrize("path", sorted(VERSION_1.glob("configs/*.yaml")), ids=lambda path: path.stem)
def test_a_version_1_config_opens_whole(path):
    saved, config = yaml.safe_load(path.read_text()), load_config(path)
    for stage, values in zip(config.stages, saved["stages"], strict=True):
        assert stage.method == values.pop("method")
        assert_holds(stage.settings, values)
    assert_holds(config.source, saved.get("source", {}))
    assert_holds(config.outputs, saved.get("outputs", {}))


def test_a_version_1_camera_profile_opens_whole():
    path = VERSION_1 / "camera.yaml"
    assert_holds(load_profile(path), yaml.safe_load(path.read_text()))


def test_a_version_1_list_of_shots_opens_whole():
    shots = read_shots(VERSION_1 / "shots.yaml", load_config("webcam"), lambda: 25)
    times = [(each.start, each.end, each.dissolve) for each in shots]
    assert times == [(0, 4.04, 0), (4.04, 9.48, 1.04), (90, math.inf, 0)]
    assert [{stage.is_on for stage in each.config.stages} for each in shots] == [{True}, {False}, {True}]
    settings = {key: value for key, value, _ in shots[2].config.named_settings()}
    assert (settings["balance.strength"], settings["brightness"]) == (0.5, 0.3)


def test_a_version_1_state_of_call_opens_whole(tmp_path):
    path = Path(shutil.copy(VERSION_1 / "call.json", tmp_path))
    state = StateFile(path).read()
    assert_holds(state, json.loads(path.read_text()))
    steady, balance, exposure, _ = (
        state.cameras["Desk"].looks["Evening"].tuning.applied(load_config("even")).stages
    )
    assert (steady.is_on, len(balance.settings.light_map[0]), exposure.settings.denoise) == (False, 2, 1.4)
