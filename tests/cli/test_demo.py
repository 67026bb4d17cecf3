import sys

import numpy as np
import pytest

from realtime import Pipeline
from realtime.apps.demo.scene import DemoScene
from realtime.apps.sources import read_frames

SMALL = ("--frames", 3, "--set", "source.width=160", "--set", "source.height=90")


@pytest.mark.parametrize("preset", ["balance", "local-shift", "invariant"])
def test_the_video_shows_before_and_after(evenlight, tmp_path, preset):
    outcome = evenlight("demo", "-o", tmp_path / "demo.mp4", "-p", preset, *SMALL)
    frames = list(read_frames(tmp_path / "demo.mp4"))
    assert (outcome.status, outcome.stdout, len(frames)) == (0, f"{tmp_path / 'demo.mp4'}\n", 3)
    before = DemoScene(160, 90).frame(0).image
    after = np.atleast_3d(Pipeline(preset).process(before).image)
    left, right = np.hsplit(frames[0].image.astype(int), 2)
    assert np.abs(left - before).mean() < 5
    assert np.abs(right - after).mean() < min(5, np.abs(right - before).mean())


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_it_writes_a_new_video_each_time_and_says_where(evenlight, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    for name in ("evenlight-demo.mp4", "evenlight-demo-2.mp4"):
        outcome = evenlight("demo", "-p", "local-shift", *SMALL)
        assert (outcome.stdout, "there is no display" in outcome.stderr) == (f"{tmp_path / name}\n", True)
        assert len(list(read_frames(tmp_path / name))) == 3


def test_a_named_output_is_not_replaced_unasked(evenlight, tmp_path):
    (tmp_path / "mine.mp4").write_text("mine")
    assert evenlight("demo", "-o", tmp_path / "mine.mp4", *SMALL).status == 2
    assert (tmp_path / "mine.mp4").read_text() == "mine"
