import json

import numpy as np
import pytest
from PIL import Image

from realtime import Pipeline
from realtime.apps.estimate import plots
from realtime.apps.estimate.history import History
from tests.helpers.media import ffmpeg, make_video
from tests.helpers.pictures import photo, under_light

WARM = under_light(photo(size=(128, 128)), (0.5, 0.36, 0.2)) // 2


@pytest.mark.parametrize("preset", ["balance-global", "gray-world", "balance-global,exposure"])
def test_ffmpeg_gives_the_same_picture_through_the_lut(evenlight, tmp_path, monkeypatch, preset):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(WARM).save("in.png")
    outcome = evenlight("estimate", "in.png", "-p", preset, "--lut", "light.cube")
    assert "only the part of the correction that is the same everywhere" in outcome.stderr
    ffmpeg("-i", "in.png", "-vf", "lut3d=light.cube", "out.png")
    wanted = Pipeline(preset).process(WARM).image.astype(int)
    assert np.abs(np.asarray(Image.open("out.png")) - wanted).mean() < 0.15 * np.abs(WARM - wanted).mean()


def test_a_preset_with_no_global_part_has_no_lut(evenlight, tmp_path):
    Image.fromarray(WARM).save(tmp_path / "in.png")
    outcome = evenlight(
        "estimate", tmp_path / "in.png", "-p", "local-shift", "--lut", tmp_path / "light.cube"
    )
    assert outcome.status == 2 and "no LUT can" in outcome.stderr and not (tmp_path / "light.cube").exists()


def test_a_time_range_keeps_the_videos_own_times_and_ends_with_a_summary(evenlight, tmp_path):
    video = make_video(tmp_path / "in.mp4", seconds=4)
    outcome = evenlight("estimate", video, "-p", "gray-world", "--start", 2.5, "--end", "0:03", "--json")
    lines = [json.loads(line) for line in outcome.stdout.splitlines()]
    assert [line["time"] for line in lines] == pytest.approx([2.5, 2.6, 2.7, 2.8, 2.9])
    assert (
        f"5 frames from 2.50 to 2.90 s; median light {lines[2]['illuminant'][0]:.2f}"[:-1] in outcome.stderr
    )
    assert evenlight("estimate", video, "--start", 9).status == 2


def test_a_steady_light_is_plotted_as_steady(tmp_path):
    history, random = History(), np.random.default_rng(0)
    for number in range(20):
        history.add(number, Pipeline("gray-world").estimate(WARM / 255 * random.normal(1, 0.001, 3)))
    plots.plot_history(tmp_path / "plot.png", history, overwrite=False)
    right = np.asarray(Image.open(tmp_path / "plot.png").convert("L"))[60:400, 800:1000]
    assert 0 < np.count_nonzero((right < 40).any(1)) < 12
