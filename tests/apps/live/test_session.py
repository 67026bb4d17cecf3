import threading
from contextlib import closing
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from realtime import Pipeline
from realtime.apps.live import meter
from realtime.apps.live.feed import Feed
from realtime.apps.live.file_watch import FileWatch
from realtime.apps.live.session import Session
from realtime.apps.live.source_choice import choose_source
from realtime.apps.viewer.export import Export
from realtime.config.loading import load_config
from tests.helpers.desk import COLD, WARM, Desk
from tests.helpers.media import make_video
from tests.helpers.waiting import wait_for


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


def test_while_it_starts_the_source_shows_as_it_is_and_the_outputs_get_nothing(desk, monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr(Pipeline, "warm_up", lambda self, frame: compiled.wait())
    desk.feed.close()
    desk.feed = Feed(desk.session.config.source, lambda settings: choose_source(settings, hold_still=True))
    session = Session(replace(desk.session.request, config=load_config("local-shift")), desk.feed)
    session.start_in_background()
    for _ in range(5):
        session.step(0.01)
    assert (tuple(session.latest.after.to_array()[0, 0]), session.meter.count) == (WARM, 0)
    compiled.set()
    wait_for(lambda: session.step(0.01) and session.meter.count)
    assert np.ptp(session.latest.after.to_array()[24, 32]) <= 2


def test_another_source_can_be_chosen_and_one_that_fails_is_undone(desk, tmp_path):
    desk.session.choose_source(tmp_path / "cold.png")
    desk.until(lambda: desk.color == COLD)
    desk.session.choose_source(tmp_path / "absent.png")
    desk.until(lambda: "absent.png" in desk.session.problem)
    desk.run_on()
    assert desk.color == COLD


def test_a_recording_that_got_no_frame_says_so(desk, tmp_path, caplog):
    desk.session.outputs.start("record", tmp_path / "out.mp4")
    desk.session.outputs.close()
    assert "out.mp4 was not written" in caplog.text and not (tmp_path / "out.mp4").exists()


def test_a_turn_applies_to_a_held_picture_and_leaves_the_source_open(desk):
    source, desk.feed.paused = desk.feed.source, True
    desk.session.change_source(rotate=90)
    desk.until(lambda: desk.session.latest.after.to_array().shape == (64, 48, 3))
    assert desk.feed.source is source and desk.feed.paused


def test_the_share_of_a_core_is_processor_time_over_the_clocks(monkeypatch):
    clock = SimpleNamespace(perf_counter=lambda: seconds, process_time=lambda: 0.3 * min(seconds, 10))
    monkeypatch.setattr(meter, "time", clock)
    seconds, shares = 0, {}
    measure = meter.Meter()
    for seconds in range(1, 21):
        shares[seconds] = measure.core_share
    assert (shares[10], shares[20]) == pytest.approx((0.3, 0))


def test_an_export_that_is_stopped_leaves_nothing(desk, tmp_path):
    desk.session.choose_source(make_video(tmp_path / "clips/long.mp4", seconds=300))
    export = Export(desk.session)
    desk.until(lambda: export.source and export.source.name == "long.mp4")
    export.toggle()
    wait_for(lambda: export.share)
    export.close()
    assert export.share is None and [each.name for each in (tmp_path / "clips").iterdir()] == ["long.mp4"]
