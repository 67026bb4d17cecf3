import pytest

from realtime import ConfigError, Pipeline
from realtime.cli.options import parse_overrides
from realtime.config.loading import load_config
from realtime.config.presets import preset_names
from realtime.config.saving import save_config


def load(tmp_path, text, overrides=None):
    (tmp_path / "mine.yaml").write_text(text)
    return load_config(tmp_path / "mine.yaml", overrides)


def test_extending_updates_known_stages_and_appends_new_ones(tmp_path):
    (tmp_path / "base").mkdir()
    (tmp_path / "base/camera.yaml").write_text("invariant_angle: 50")
    (tmp_path / "base/base.yaml").write_text(
        "extends: balance-global\ncamera_profile: camera.yaml\nbackend: cpu"
    )
    config = load(
        tmp_path, "extends: base/base.yaml\nstages: [local-shift, {method: balance, strength: 0.5}]"
    )
    assert [stage.method for stage in config.stages] == ["balance", "local-shift"]
    assert (config.stages[0].settings.scope, config.stages[0].settings.strength) == ("global", 0.5)
    assert (config.camera.invariant_angle, config.backend) == (50, "cpu")


@pytest.mark.parametrize(
    ("assignment", "strengths"),
    [("strength=0.5", [0.5, 0.5]), ("local-shift.strength=0", [1, 0]), ("stages.0.strength=1e-1", [0.1, 1])],
)
def test_overrides(assignment, strengths):
    config = load_config({"stages": ["balance", "local-shift"]}, parse_overrides([assignment]))
    assert [stage.settings.strength for stage in config.stages] == strengths


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("extend: balance", "unknown key 'extend'; did you mean 'extends'"),
        ("extends: balanse", "did you mean 'balance'"),
        ("extends: mine.yaml", "leads back to this file"),
        ("stages: [grey-world]", "unknown method 'grey-world'; did you mean 'gray-world'"),
        ("stages: [{strength: 1}]", "no 'method'"),
        ("stages: [{method: balance, strenght: 1}]", "'balance.strenght'; did you mean 'strength'"),
        (
            "stages: [{method: balance, strength: 2}]",
            "'balance.strength' cannot be 2; .* less than or equal to 1",
        ),
        ("stages: [{method: balance, strength: off}]", "write a number"),
        ("stages: [{method: balance, smoothing: .nan}]", "finite"),
        ("stages: [{method: balance, scope: globl}]", "did you mean 'global'"),
        ("stages: [{method: balance, measure: [0, 0, 640, 480]}]", "fractions of the frame"),
        ("stages:\n- method: balance\n  strength: 0,5", "decimal point"),
        ("stages:\n- {method: balance, strength: 0,5}", "decimal point"),
        ("stages:\n- method: balance\n  light: [1,0, 0,5]", "decimal point"),
        ("stages: [invariant, balance]", "make it the last stage"),
        ("extends: balance\noutputs: {windw: no}", "'outputs.windw'; did you mean 'window'"),
        ("extends: balance\nversion: 2", "reads version 1"),
        ("invariant_angle: 57", "give it to `camera_profile`"),
        ("stages: [{method: balance, light: 3200K}]", "without a unit"),
        ("version: 1", "nothing to run"),
    ],
)
def test_mistakes_name_the_file_the_key_and_the_remedy(tmp_path, text, message):
    with pytest.raises(ConfigError, match=rf"mine\.yaml.*{message}") as caught:
        load(tmp_path, text)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"strenght": 1}, "did you mean 'strength'"), ({"balanc.strength": 1}, "did you mean 'balance'")],
)
def test_mistaken_overrides(settings, message):
    with pytest.raises(ConfigError, match=message):
        Pipeline(settings=settings)


@pytest.mark.parametrize("preset", preset_names())
def test_presets_are_described_and_survive_saving(preset, tmp_path):
    config = load_config(preset)
    assert config.description
    save_config(config, tmp_path / "saved.yaml", overwrite=False)
    assert load_config(tmp_path / "saved.yaml").stages == config.stages
    with pytest.raises(ConfigError, match="already exists"):
        save_config(config, tmp_path / "saved.yaml", overwrite=False)


def test_stages_keep_the_numbers_that_they_had_before_steady_joined_their_presets():
    numbered = {f"stages.{number}.strength": (number + 1) / 10 for number in range(4)}
    strengths = {stage.method: stage.settings.strength for stage in load_config("even", numbered).stages}
    assert strengths == {"balance": 0.1, "exposure": 0.2, "shadow-free": 0.3, "steady": 0.4}
