import json
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from realtime.apps.call import run, state
from realtime.apps.call.session import CallSession
from realtime.apps.call.state import CameraState, Look, State, StateFile
from realtime.apps.live.feed import Feed
from realtime.apps.live.session import Request
from realtime.config.loading import load_config
from realtime.media.cameras import listing
from realtime.media.cameras.camera import Camera
from realtime.media.cameras.listing import CameraInfo
from realtime.media.frame import Frame
from tests.helpers.waiting import wait_for

GOOD = (Path(__file__).parents[2] / "released/version-1/call.json").read_text()
DAMAGED = {
    "empty": "",
    "cut short": GOOD[:200],
    "zeros": "\0" * 500,
    "a list": "[]",
    "too deep": "[" * 100_000,
    "no version": GOOD.replace('"version": 1,', ""),
    "a bad value": GOOD.replace("0.5", "50"),
    "a bad setting": GOOD.replace("tint", "tilt"),
    "a bad light": GOOD.replace("0.41", '"red"'),
    "a bad method": GOOD.replace('"steady"', '"stead"'),
    "a path": GOOD.replace('"even"', '"../even.yaml"'),
    "a bad turn": GOOD.replace("90", "45"),
}


@pytest.fixture
def file(tmp_path):
    return StateFile(tmp_path / "call.json")


@pytest.fixture
def cameras(monkeypatch):
    cameras = [CameraInfo(0, "Built-in"), CameraInfo(2, "Desk"), CameraInfo(4, "Desk")]
    for module in (listing, run):
        monkeypatch.setattr(module, "list_cameras", lambda: cameras)
    return cameras


@pytest.mark.parametrize("kind", DAMAGED)
def test_a_damaged_file_is_set_aside_whole(file, tmp_path, caplog, kind):
    (tmp_path / "call-damaged.json").write_text("an earlier one")
    file.path.write_text(DAMAGED[kind])
    file.change(lambda found: found)
    assert (tmp_path / "call-damaged-2.json").read_text() == DAMAGED[kind] and "call-damaged-2" in caplog.text
    assert file.read() == State() and file.path.exists()


def test_a_later_releases_file_is_left_alone(file, caplog):
    file.path.write_text(later := '{"version": 2, "news": 1}')
    file.change(lambda found: found)
    assert file.path.read_text() == later and "will not be remembered" in caplog.text


def test_a_write_that_fails_keeps_the_last_file_and_stops_nothing(file, tmp_path, monkeypatch, caplog):
    def fill_the_disk(path, text, **_):
        path.write_bytes(b"{")
        raise OSError(28, "No space left on device")

    file.path.write_text(GOOD)
    monkeypatch.setattr(Path, "write_text", fill_the_disk)
    file.change(lambda found: State())
    assert list(tmp_path.iterdir()) == [file.path] and file.path.read_text() == GOOD
    assert "No space left" in caplog.text


@pytest.mark.parametrize(
    ("system", "folder"),
    [("linux", ".config"), ("darwin", "Library/Application Support"), ("win32", "AppData/Roaming")],
)
def test_it_is_kept_where_each_system_keeps_settings(monkeypatch, system, folder):
    monkeypatch.setattr(state, "sys", type("sys", (), {"platform": system}))
    for name in ("XDG_CONFIG_HOME", "APPDATA"):
        monkeypatch.delenv(name, raising=False)
    assert StateFile().path == Path.home() / folder / "evenlight/call.json"


@pytest.mark.parametrize(("name", "was", "now"), [("Desk", 4, 4), ("Desk", 0, 2), ("Gone", 2, 0)])
def test_the_last_camera_is_found_by_its_name(cameras, name, was, now):
    assert run.last_camera(State(last=name, cameras={name: CameraState(index=was)})).index == now


def test_each_camera_has_its_own_tuning(cameras, file, monkeypatch):
    def pictures(camera):
        while not camera._stopping.wait(0.02):
            yield Frame(np.random.default_rng().integers(0, 255, (48, 64, 3), np.uint8))

    def switch_to(index):
        session.choose_source(index)
        wait_for(lambda: (session.step(0.02), file.read().last == listing.find_camera(str(index)).name)[1])

    monkeypatch.setattr(Camera, "_connection", pictures)
    config = load_config("webcam", {"source.input": 0})
    with closing(Feed(config.source, run._open)) as feed:
        session = CallSession(
            Request(config, lambda: config), feed, file=file, look=Look(), needs_output=False
        )
        session.tuner.slide(1, "tint", 1)
        session.change_source(mirror=True)
        session.keep_look("Pink")
        switch_to(2)
        assert (session.look, session.looks, feed.settings.mirror) == (Look(), {}, False)
        switch_to(0)
        assert (session.config.stages[1].settings.tint, list(session.looks), feed.settings.mirror) == (
            1,
            ["Pink"],
            True,
        )
        session.forget_look("Pink")
    assert json.loads(file.path.read_text())["cameras"]["Built-in"]["looks"] == {}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["clip.mp4"], "use 'evenlight live --virtual-camera'"),
        (["--look", "Evenin"], "did you mean 'Evening'"),
        (["--rotate", "45"], "cannot be 45"),
        (["--at-login"], "give --install"),
    ],
)
def test_a_wrong_call_is_explained_and_forgets_nothing(
    evenlight, cameras, tmp_path, monkeypatch, arguments, words
):
    monkeypatch.setattr(state, "settings_folder", lambda: tmp_path)
    StateFile().path.parent.mkdir()
    StateFile().path.write_text(GOOD)
    outcome = evenlight("call", *arguments)
    assert outcome.status == 2 and words in outcome.stderr and StateFile().path.read_text() == GOOD
