import threading
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from realtime import Pipeline
from realtime.apps.live.feed import Feed
from realtime.apps.live.file_watch import FileWatch
from realtime.apps.live.session import Request, Session
from realtime.apps.live.source_choice import choose_source
from realtime.config.loading import load_config
from tests.helpers.waiting import wait_for

WARM, COLD = (170, 130, 90), (90, 130, 170)


class Desk:
    """A session on a config file, stepped by the test."""

    def __init__(self, folder):
        self.path = folder / "my.yaml"
        for name, color in (("warm", WARM), ("cold", COLD)):
            Image.new("RGB", (64, 48), color).save(folder / f"{name}.png")
        self.edit()
        request = Request(load_config(self.path), lambda: load_config(self.path))
        self.feed = Feed(request.config.source, lambda settings: choose_source(settings, hold_still=True))
        self.session = Session(request, self.feed)
        self.until(lambda: self.session.latest)

    def edit(self, strength=0, source="warm.png", outputs=""):
        stage = f"stages: [{{method: local-shift, strength: {strength}}}]"
        self.path.write_text(f"{stage}\nsource: {{input: {source}}}\noutputs: {{{outputs}}}\n")

    def until(self, condition):
        return wait_for(lambda: (self.session.step(0.01), condition())[1])

    def run_on(self, frames=3):
        count = self.session.meter.count
        self.until(lambda: self.session.meter.count >= count + frames)

    @property
    def color(self):
        return tuple(self.session.latest.after.to_array()[24, 32].tolist())

    def close(self):
        self.session.outputs.close()
        self.feed.close()


@pytest.fixture
def desk(tmp_path):
    with closing(Desk(tmp_path)) as desk:
        yield desk


def test_an_edit_applies_and_a_bad_one_keeps_the_last_good_settings(desk):
    assert desk.color == WARM
    desk.edit(strength=1)
    desk.until(lambda: np.ptp(desk.color) <= 2)
    desk.edit(strength="lots")
    assert "'local-shift.strength' cannot be 'lots'" in desk.until(lambda: desk.session.problem)
    desk.run_on()
    assert np.ptp(desk.color) <= 2
    desk.edit(strength=0)
    desk.until(lambda: desk.color == WARM)
    assert not desk.session.problem


def test_an_edit_changes_the_source_and_one_that_fails_is_undone(desk, tmp_path):
    desk.edit(source="cold.png")
    desk.until(lambda: desk.color == COLD)
    (tmp_path / "broken.png").write_bytes(b"\x89PNG\r\n\x1a\n")
    for name in ("broken.png", "absent.png"):
        desk.edit(source=name)
        desk.until(lambda name=name: name in desk.session.problem)
        desk.run_on()
        assert desk.color == COLD


def test_an_edit_starts_an_output_and_later_edits_leave_it_running(desk):
    desk.edit(outputs="record: out.mkv")
    recording = desk.until(lambda: desk.session.outputs.recording)
    desk.edit(strength=1, outputs="record: out.mkv")
    desk.until(lambda: desk.color != WARM)
    assert desk.session.outputs.recording is recording
    desk.edit(outputs="record: no.gif")
    desk.until(lambda: "no.gif" in desk.session.problem)
    assert desk.session.outputs.recording is recording
    desk.edit()
    desk.until(lambda: not recording.is_open)


def test_an_output_that_is_turned_on_again_never_replaces_its_earlier_part(desk, tmp_path):
    desk.session.request = replace(desk.session.request, overwrite=True)
    desk.edit(outputs="record: out.mkv")
    recording = desk.until(lambda: desk.session.outputs.recording)
    desk.run_on()
    desk.edit()
    desk.until(lambda: not recording.is_open)
    recording.wait()
    recorded = (tmp_path / "out.mkv").read_bytes()
    desk.edit(outputs="record: out.mkv")
    desk.until(lambda: "earlier part of this run" in desk.session.problem)
    desk.run_on()
    assert (tmp_path / "out.mkv").read_bytes() == recorded


def test_a_paused_picture_follows_the_settings_but_is_not_counted_again(desk):
    desk.feed.paused = True
    count = desk.session.meter.count
    desk.session.pipeline.update({"strength": 1})
    desk.until(lambda: desk.color != WARM)
    assert desk.session.meter.count == count


def test_frames_keep_coming_while_a_preset_compiles_and_the_last_choice_wins(desk, monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr(Pipeline, "warm_up", lambda self, frame: compiled.wait())
    pipeline, frame = desk.session.pipeline, desk.session.latest.frame
    for name in ("local-divide", "local-subtract"):
        pipeline.switch(name, lambda name=name: load_config(name), frame)
    desk.run_on()
    assert (desk.color, pipeline.is_preparing) == (WARM, True)
    compiled.set()
    desk.until(lambda: not pipeline.is_preparing)
    assert desk.session.config.name == "local-subtract"


def test_skipped_frames_are_counted(desk):
    desk.run_on(1)
    count = desk.feed.source.count
    wait_for(lambda: desk.feed.source.count > count + 5)
    desk.run_on(1)
    assert desk.session.summary()["dropped"] >= 5


def test_a_file_is_reported_once_and_only_when_it_has_settled(tmp_path):
    path = tmp_path / "my.yaml"
    path.write_text("first")
    watch = FileWatch([path])
    seen = [watch.was_edited()]
    for text in ("", "second"):
        path.write_text(text)
        seen.append(watch.was_edited())
    assert [*seen, watch.was_edited(), watch.was_edited()] == [False, False, False, True, False]
