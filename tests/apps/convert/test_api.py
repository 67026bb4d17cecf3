import inspect

import pytest
from PIL import Image

from realtime import ConfigError, EvenlightError, convert
from realtime.cli import convert as command
from tests.helpers.media import H264, SOUND, make_video


def test_it_writes_the_commands_bytes_and_counts_frames(evenlight, tmp_path):
    clip, seen = make_video(tmp_path / "clip.mp4", *SOUND, *H264), []
    options = {
        "settings": {"strength": 0.5},
        "quality": 60,
        "end": 0.6,
        "progress": lambda *now: seen.append(now),
    }
    assert convert(clip, tmp_path / "a.mp4", ["gray-world", "local-shift"], **options) == [tmp_path / "a.mp4"]
    flags = "-p", "gray-world,local-shift", "--set", "strength=0.5", "--quality", 60, "--end", 0.6
    assert evenlight("convert", clip, "-o", tmp_path / "b.mp4", *flags).status == 0
    assert (tmp_path / "a.mp4").read_bytes() == (tmp_path / "b.mp4").read_bytes()
    assert seen == [(done, 6) for done in range(1, 7)]


def test_it_has_every_option_of_the_command():
    renamed = {
        "inputs": "source",
        "output": "target",
        "preset": "config",
        "overrides": "settings",
        "formats": "format",
    }
    options = {renamed.get(name, name) for name in inspect.signature(command.convert).parameters}
    assert options | {"progress"} == set(inspect.signature(convert).parameters)


def test_an_archive_carries_on_past_a_bad_file_and_then_names_it(tmp_path, capfd):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "bad.png").write_text("not a picture")
    Image.new("RGB", (8, 8), "orange").save(tmp_path / "in" / "good.png")
    with pytest.raises(EvenlightError, match=r"1 of 2 files.*\n.*bad\.png"):
        convert(tmp_path / "in", tmp_path / "out", "gray-world", format="jpg")
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["good.jpg"]
    assert capfd.readouterr().out == ""


def test_an_error_in_the_callback_stops_it_and_leaves_no_file(tmp_path):
    clip = make_video(tmp_path / "clip.mp4")
    with pytest.raises(ZeroDivisionError):
        convert(clip, tmp_path / "out.mp4", "gray-world", progress=lambda done, total: 1 / (done - 4))
    assert list(tmp_path.iterdir()) == [clip]


@pytest.mark.parametrize(
    "options",
    [
        {"quality": 101},
        {"start": -1},
        {"end": "soon"},
        {"fps": 12},
        {"topic": "/a"},
        {"speed": "warp"},
        {"jobs": 0},
    ],
)
def test_a_wrong_option_is_named_as_an_argument(tmp_path, options):
    with pytest.raises(ConfigError, match=f"^`{next(iter(options))}`"):
        convert(make_video(tmp_path / "clip.mp4"), tmp_path / "out.mp4", **options)
