import json

import numpy as np
import pytest
from PIL import Image

from realtime import Pipeline
from realtime.color.blackbody import blackbody_color
from realtime.color.transfer import encode
from realtime.config.presets import preset_names
from realtime.support.arrays import from_unit, to_unit
from tests.helpers.glossy import LIGHTS, glossy_sphere
from tests.helpers.pictures import photo, under_light
from tests.helpers.requirements import require_module

FRAME = under_light(photo(size=(128, 128)), blackbody_color(3800.0))


@pytest.fixture(autouse=True)
def pictures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(FRAME).save("warm.png")
    sphere = glossy_sphere(LIGHTS[0], textured=False, seed=0)
    Image.fromarray(from_unit(encode(to_unit(sphere)), np.uint8)).save("glossy.png")
    (tmp_path / "clip").mkdir()
    for index in range(3):
        Image.fromarray(FRAME).save(f"clip/{index}.png")


def test_text_and_json_give_the_pipelines_estimate(evenlight):
    expected = Pipeline().process(FRAME)
    assert f"{expected.temperature:.0f} K" in evenlight("estimate", "warm.png").stdout
    lines = [json.loads(line) for line in evenlight("estimate", "clip", "--json").stdout.splitlines()]
    assert [line["frame"] for line in lines] == [0, 1, 2]
    assert lines[0]["illuminant"] == pytest.approx(expected.illuminant, abs=1e-4)
    assert lines[0]["temperature"] == pytest.approx(3800, abs=500)


@pytest.mark.parametrize("preset", preset_names())
def test_any_method_reports(evenlight, preset):
    assert json.loads(evenlight("estimate", "warm.png", "--json", "-p", preset).stdout)["frame"] == 0
    assert evenlight("estimate", "warm.png", "-p", preset).stdout.count("\n") == 1


@pytest.mark.parametrize(
    "arguments", [["warm.png"], ["clip"], ["glossy.png", "-p", "specular"]], ids=["map", "time", "votes"]
)
def test_plots(evenlight, arguments):
    require_module("matplotlib")
    assert evenlight("estimate", *arguments, "--plot", "plot.png").status == 0
    assert (
        np.asarray(Image.open("plot.png").convert("RGB")).std(-1).max() > 20
    )  # something is drawn in colour
    assert evenlight("estimate", *arguments, "--plot", "plot.png").status == 2


def test_a_saved_estimate_corrects_other_pictures(evenlight):
    assert evenlight("estimate", "warm.png", "--save", "lamp.yaml").status == 0
    light = json.loads(evenlight("estimate", "glossy.png", "-p", "lamp.yaml", "--json").stdout)["illuminant"]
    assert light == pytest.approx(Pipeline().process(FRAME).illuminant, abs=2e-3)


@pytest.mark.parametrize("source", ["warm.png", "."])
def test_an_input_is_never_replaced(evenlight, source):
    assert "is an input" in evenlight("estimate", source, "--plot", "warm.png", "--overwrite").stderr


def test_linear_files(evenlight):
    Image.fromarray(glossy_sphere(LIGHTS[1], textured=False, seed=0)).save("linear.png")
    report = evenlight("estimate", "linear.png", "--linear", "--json", "-p", "specular").stdout
    assert json.loads(report)["illuminant"] == pytest.approx(LIGHTS[1], abs=0.015)
