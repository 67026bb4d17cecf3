import numpy as np
import pytest
import yaml
from PIL import Image

import realtime
from realtime import ConfigError
from realtime.support.times import seconds_in
from tests.helpers.edits import COLD, WARM, converted, dissolve, saved, shot, slide
from tests.helpers.footage import apart, lab, lit
from tests.helpers.pictures import photo

FRAMES = [*shot("astronaut", WARM), *shot("coffee", COLD), *shot("chelsea", COLD)]


@pytest.fixture
def clip(tmp_path):
    return saved(tmp_path / "in.mkv", FRAMES)


def listed(evenlight, clip, *options):
    outcome = evenlight("estimate", clip, "--shots", clip.with_name("shots.yaml"), *options)
    assert outcome.status == 0, outcome.stderr
    return yaml.safe_load(clip.with_name("shots.yaml").read_text())


def with_list(clip, text, preset="balance", **options):
    clip.with_name("shots.yaml").write_text(text)
    return converted(clip, preset, shots=clip.with_name("shots.yaml"), **options)


def test_estimate_lists_each_shot_with_a_sheet_and_a_lut(evenlight, clip, tmp_path):
    found = listed(evenlight, clip, "--lut", tmp_path / "look.cube")
    shots = found["shots"]
    assert found["version"] == 1
    assert [[seconds_in(each[key], None) for key in ("start", "end")] for each in shots] == [
        [0, 1.5],
        [1.5, 3],
        [3, 4.5],
    ]
    assert shots[0]["found"]["temperature"] < 5000 < 7000 < shots[1]["found"]["temperature"]
    assert np.asarray(Image.open(tmp_path / "shots.png")).std() > 30
    assert (
        len({path.read_text().partition("LUT_3D_SIZE")[2] for path in tmp_path.glob("look-00[123].cube")})
        == 3
    )


def test_a_list_that_is_not_edited_changes_nothing(evenlight, tmp_path):
    frames = [*dissolve(shot("astronaut", WARM, 3), shot("coffee", COLD, 3), 10), *shot("chelsea", 0.2)]
    clip = saved(tmp_path / "in.mkv", frames)
    shots = listed(evenlight, clip, "-p", "webcam")["shots"]
    assert [each.get("dissolve", 0) for each in shots] == pytest.approx([0, 1, 0], abs=0.25)
    assert shots[2]["found"]["stops"] > 1.5
    gaps = apart(converted(clip, "webcam", shots=tmp_path / "shots.yaml"), converted(clip, "webcam"))
    # A list rounds a dissolve's ends to whole frames.
    assert np.delete(gaps, np.s_[19:31]).max() < 0.2 and gaps.max() < 3


@pytest.mark.parametrize("look_ahead", [True, False])
@pytest.mark.parametrize("preset", ["balance", "even"])
def test_a_shot_can_be_switched_off_or_given_its_own_settings(clip, look_ahead, preset):
    text = """shots:
    - {start: 0, end: 1.5s, settings: {target_temperature: 4000}}
    - {start: "00:00:01:05", end: 0:03, enabled: false}
    """
    result, usual = (
        with_list(clip, text, preset, look_ahead=look_ahead),
        converted(clip, preset, look_ahead=look_ahead),
    )
    assert all(
        lab(a)[..., 2].mean() > lab(b)[..., 2].mean() + 5 for a, b in zip(result[:15], usual, strict=False)
    )
    np.testing.assert_array_equal(result[15:30], FRAMES[15:30])
    assert apart(result[30:], usual[30:]).max() < 1 < apart(result[30:], FRAMES[30:]).min()


def test_a_lists_times_are_the_whole_files_though_only_a_part_is_converted(clip):
    result = with_list(clip, "shots: [{start: 1.5, end: 3, enabled: no}]", start=1, end=3.5)
    assert (apart(result, FRAMES[10:35]) == 0).tolist() == [False] * 5 + [True] * 15 + [False] * 5


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("- start: soon", "line 5: 'start' cannot be 'soon'; write seconds"),
        ("- start: 3\n  end: 2", "line 6: 'end' must be later"),
        ("- start: 0.5", "line 5: 'start' is within the shot before"),
        ("- start: 2\n  enable: false", "line 6: .*'enabled'"),
        ("- start: 2\n  settings: {strenght: 1}", "line 6: .*did you mean 'strength'"),
        ("- start: 2\n  settings: {strength: 7}", "line 6: .*cannot be 7"),
        ("- start: 2\n  settings: {backend: gpu}", "line 6: .*only what the stages do"),
        ("- end: 2", "line 5: .*start"),
        ("- 2", "line 5: a shot is lines"),
        ("- start: 00:00:02:15", "line 5: .*there are 10 in a second"),
        ("- start: [", "line 6: not valid YAML"),
    ],
)
def test_a_bad_entry_is_named_by_its_line(clip, entry, words):
    with pytest.raises(ConfigError, match=words):
        with_list(clip, f"version: 1\nshots:\n- start: 0\n  end: 1\n{entry}\n")
    assert not clip.with_name("converted.mkv").exists()


@pytest.mark.parametrize(
    ("text", "words"),
    [("version: 2\nshots: [{start: 0}]", "upgrade"), ("stages: [balance]", "lists no shots")],
)
def test_another_kind_of_file_is_refused(clip, text, words):
    with pytest.raises(ConfigError, match=words):
        with_list(clip, text)


def test_one_lut_for_several_shots_gets_a_warning(evenlight, clip, tmp_path):
    notices = evenlight("estimate", clip, "--lut", tmp_path / "one.cube").stderr
    assert "has 3 shots" in notices and "--shots" in notices


COLD_MISS = pytest.mark.xfail(strict=True, reason="the network leaves the cold camera 2.8 away")


@pytest.mark.parametrize("camera", [0, pytest.param(1, marks=COLD_MISS)])
def test_two_cameras_are_given_the_light_of_a_reference(tmp_path, camera):
    scene = photo("astronaut", (192, 128))
    for name, light in {"in/a": WARM, "in/b": COLD, "reference": (1, 0.8, 0.6)}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        Image.fromarray(lit(scene, light)).save(tmp_path / f"{name}.png")
    outputs = realtime.convert(tmp_path / "in", tmp_path / "out", match=tmp_path / "reference.png")
    colors = [
        lab(np.asarray(Image.open(each)))[..., 1:].mean((0, 1))
        for each in (*outputs, tmp_path / "reference.png")
    ]
    assert (
        np.abs(colors[camera] - colors[2]).max()
        < 2.5
        < np.abs(colors[2] - lab(scene)[..., 1:].mean((0, 1))).max()
    )


def test_so_is_every_shot_of_a_clip_with_its_exposure(tmp_path):
    reference = saved(tmp_path / "reference.mkv", wanted := shot("astronaut", (0.3, 0.24, 0.18)))
    clip = saved(
        tmp_path / "in.mkv",
        given := [*shot("astronaut", COLD), *(each[:, ::-1] for each in shot("astronaut", WARM))],
    )
    result = converted(clip, "webcam", match=reference)
    wanted += [each[:, ::-1] for each in wanted]
    assert (apart(result, wanted) < 0.4 * apart(given, wanted)).all()


def test_a_reference_with_no_light_or_that_is_the_output_is_refused(clip, tmp_path):
    Image.fromarray(slide()).save(tmp_path / "slide.png")
    with pytest.raises(ConfigError, match="shows no light to match"):
        converted(clip, match=tmp_path / "slide.png")
    with pytest.raises(ConfigError, match="needs one balance stage"):
        converted(clip, "exposure", match=clip)
    with pytest.raises(ConfigError, match="is an input"):
        converted(clip, match=saved(tmp_path / "converted.mkv", FRAMES))


@pytest.mark.parametrize("start", ["1.5", "00:00:01:05"])
def test_a_still_is_taken_at_a_time_or_a_timecode(evenlight, clip, tmp_path, start):
    assert (
        evenlight(
            "convert", clip, "-o", tmp_path / "still.png", "--start", start, "--set", "strength=0"
        ).status
        == 0
    )
    np.testing.assert_array_equal(Image.open(tmp_path / "still.png"), FRAMES[15])
