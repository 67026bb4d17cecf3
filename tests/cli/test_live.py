import json
import os
import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest

from realtime.apps.sources import read_frames
from realtime.media.frame import Frame
from realtime.media.video.writer import write_video
from realtime.render.gpu.context import GlContext, headless_context
from tests.helpers.live import LiveRun

WARM = (170, 130, 90)
UNSEEN = ("-p", "local-shift", "--no-window")


@pytest.fixture
def clip(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    with write_video(tmp_path / "clip.mp4", rate=20) as video:
        for index in range(8):
            video.write(Frame(np.full((48, 64, 3), WARM, np.uint8), index / 20))
    return tmp_path / "clip.mp4"


def test_a_file_plays_to_its_end_into_several_outputs(evenlight, clip, backend):
    outcome = evenlight("live", clip, *UNSEEN, "--backend", backend, "--stats", "-", "--record", "out.mp4")
    lines = [json.loads(line) for line in outcome.stdout.splitlines()]
    recorded = list(read_frames(clip.with_name("out.mp4")))
    assert outcome.status == 0
    assert [line["frame"] for line in lines] == list(range(len(recorded)))
    assert (len(lines) + lines[-1]["dropped"], lines[-1]["time"], lines[-1]["backend"]) == (8, 0.35, backend)
    assert all(line["latency_ms"] >= line["processing_ms"] and line["temperature"] < 4000 for line in lines)
    assert np.ptp(recorded[-1].image[24, 32]) <= 4


def test_frames_stops_a_loop(evenlight, clip):
    assert evenlight("live", clip, *UNSEEN, "--loop", "--frames", 12, "--stats", "-").stdout.count("\n") == 12


def test_the_gpu_reads_nothing_back_unless_an_output_needs_the_picture(evenlight, clip, gpu, monkeypatch):
    headless_context()  # which reads once, to test the driver
    reads, read = [], GlContext.read
    monkeypatch.setattr(GlContext, "read", lambda self, target: reads.append(target) or read(self, target))
    arguments = "live", clip, *UNSEEN, "--backend", gpu, "--loop", "--frames", 3
    assert (evenlight(*arguments, "--stats", "-", "--listen", 0).status, len(reads)) == (0, 0)
    assert (evenlight(*arguments, "--record", "out.mkv").status, len(reads)) == (0, 3)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_it_runs_only_if_there_is_another_output(evenlight, clip):
    alone = evenlight("live", clip, "-p", "local-shift")
    assert (alone.status, "there is no display; use --serve" in alone.stderr) == (1, True)
    assert evenlight("live", clip, "-p", "local-shift", "--stats", "-").status == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--size", "big"], "like 1280x720"),
        (["--size", "0x0"], "greater than 0"),
        (["--fps", "nan"], "source.fps"),
        (["--frames", "0"], "--frames"),
        (["--listen", "here"], "HOST:PORT"),
        (["--record", "out.gif"], "end the name with .mp4"),
        (["--record", "kept.mp4"], "--overwrite"),
        (["--stats", "kept.mp4"], "--overwrite"),
        (["--record", "clip.mp4", "--overwrite"], "already an input or output"),
        (["--record", "a.mp4", "--stats", "a.mp4"], "already an input or output"),
        (["--set", "source.widht=3"], "did you mean 'width'"),
    ],
)
def test_a_wrong_call_gets_one_line_and_harms_nothing(evenlight, clip, arguments, words):
    clip.with_name("kept.mp4").write_text("kept")
    before = {path: path.read_bytes() for path in clip.parent.iterdir()}
    outcome = evenlight("live", clip, *UNSEEN, *arguments)
    assert (outcome.status, outcome.stderr.count("\n")) == (2, 1)
    assert words in outcome.stderr
    assert {path: path.read_bytes() for path in clip.parent.iterdir()} == before


@pytest.mark.parametrize(
    "slip", [["admin:hunter2@127.0.0.1/live"], ["clip.mp4", "rtsp://admin:hunter2@127.0.0.1/"]]
)
def test_a_mistyped_url_is_not_echoed_with_its_password(evenlight, slip):
    outcome = evenlight("live", *slip, *UNSEEN)
    assert (outcome.status, "hunter2" in outcome.stderr) == (2, False)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_failed_output_leaves_the_others_running_and_sets_the_status(evenlight, clip):
    outcome = evenlight(
        "live", clip, *UNSEEN, "--loop", "--frames", 8, "--stats", "/dev/full", "--record", "a.mp4"
    )
    assert (outcome.status, "No space left" in outcome.stderr) == (1, True)
    assert len(list(read_frames(clip.with_name("a.mp4")))) == 8


@pytest.mark.skipif(sys.platform == "win32", reason="needs a named pipe")
def test_an_output_that_nobody_reads_stalls_no_other(clip):
    os.mkfifo(clip.with_name("stats.jsonl"))
    with closing(LiveRun(clip.parent, clip, *UNSEEN, "--loop", "--frames", 12, "--record", "a.mp4")) as run:
        run.until(lambda: "recorded 12 frames" in run.log)


def test_it_ends_quietly_when_its_only_reader_leaves(clip):
    line = [sys.executable, "-m", "realtime", "live", clip, *UNSEEN, "--loop", "--stats", "-"]
    with subprocess.Popen(line, stdout=subprocess.PIPE) as child:
        assert json.loads(child.stdout.readline())["frame"] == 0
        child.stdout.close()
        assert child.wait(120) == 0


@pytest.mark.parametrize("name", ["clip", "clip.3gp"])
def test_a_source_that_does_not_look_like_a_path_is_never_replaced(evenlight, clip, monkeypatch, name):
    monkeypatch.chdir(clip.parent)
    clip.with_name(name).write_bytes(clip.read_bytes())
    assert evenlight("live", name, *UNSEEN, "--stats", name, "--overwrite").status == 2
    assert clip.with_name(name).read_bytes() == clip.read_bytes()
