"""The manual and the examples say what the program does."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import typer
from PIL import Image

import realtime
from docs import make_commands, make_reference
from realtime import Pipeline
from realtime.cli.main import build_app
from realtime.color.blackbody import blackbody_color
from realtime.config.loading import load_config
from realtime.media.frame import Frame
from realtime.media.video.writer import write_video
from realtime.methods import registry as table
from tests.helpers.pictures import photo, under_light

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    found = re.findall(rf"^( *)```{language}\n(.*?)^ *```", page.read_text(encoding="utf-8"), re.S | re.M)
    return [re.sub(f"(?m)^{indent}", "", text) for indent, text in found]


@pytest.mark.parametrize("maker", [make_reference, make_commands], ids=["settings", "commands"])
def test_the_generated_pages_match_the_program(maker):
    assert maker.PAGE.read_text(encoding="utf-8") == maker.page(), "run: make reference"


@every_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


@every_page
def test_commands_use_flags_that_exist(page):
    for line in re.findall(r"(?m)(?:^ *|`|\| )evenlight ([^`|\n]+)", page.read_text(encoding="utf-8")):
        command, words = (
            typer.main.get_command(build_app()),
            shlex.split(line.split("--ros-args")[0], comments=True),
        )
        while words and hasattr(command, "commands") and not words[0].startswith("-"):
            command = command.commands[words.pop(0)]
        known = {flag for option in command.params for flag in option.opts + option.secondary_opts} | {
            "--help"
        }
        assert {word for word in words if re.match(r"--?[a-z]", word)} <= known, line


@every_page
def test_configs_load(page, tmp_path):
    for text in blocks(page, "yaml"):
        (tmp_path / "example.yaml").write_text(text)
        assert load_config(tmp_path / "example.yaml").stages


def test_the_api_example_runs(capsys):
    exec(blocks(ROOT / "docs/python.md", "python")[0], {})
    assert "(720, 1280, 3)" in capsys.readouterr().out


def test_the_example_method_runs_on_both_backends(monkeypatch, backend):
    module = type(sys)("realtime.methods.shades_of_grey.stage")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setitem(table.METHODS, "shades-of-grey", "shades_of_grey.stage.ShadesOfGrey")
    exec(blocks(ROOT / "docs/architecture.md", "python")[0], vars(module))
    result = Pipeline({"stages": ["shades-of-grey"]}, backend=backend).process(
        np.full((8, 8, 3), (150, 120, 90), np.uint8)
    )
    assert np.ptp(result.image) <= 1


def test_the_architecture_page_lists_every_folder_and_each_says_what_it_is_for():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    for path in (ROOT / "realtime").rglob("*/__init__.py"):
        assert path.read_text(encoding="utf-8").startswith('"""'), path
        assert f"{path.parent.name}/" in page or len(path.relative_to(ROOT).parts) > 4, path


@every_page
def test_the_source_files_that_pages_name_exist(page):
    files = [
        path.as_posix()
        for top in ("realtime", "tests", "fitting", "benchmarks")
        for path in (ROOT / top).rglob("*")
    ]
    named = re.findall(r"`([\w/]+\.py)`", page.read_text(encoding="utf-8"))
    assert [
        name
        for name in named
        if "shades_of" not in name and not any(each.endswith(f"/{name}") for each in files)
    ] == []


def test_every_model_has_its_data_and_terms_named_and_all_fit_in_twelve_megabytes():
    models, page = list((ROOT / "realtime").rglob("*.onnx")), (ROOT / "docs/models.md").read_text("utf-8")
    assert models and [path.name for path in models if path.name not in page] == []
    assert sum(path.stat().st_size for path in models) < 12e6


def test_glsl_lives_in_shader_files():
    assert not [path for path in (ROOT / "realtime").rglob("*.py") if b"gl_FragColor" in path.read_bytes()]


def run_example(name, *arguments):
    return subprocess.check_output([sys.executable, ROOT / "examples" / name, *arguments], text=True)


def test_the_photo_example(tmp_path):
    Image.fromarray(under_light(photo(), blackbody_color(3800.0))).save(tmp_path / "in.png")
    output = run_example("correct_a_photo.py", tmp_path / "in.png", tmp_path / "out.png")
    assert float(output.split()[0]) == pytest.approx(3800, abs=600)
    assert Image.open(tmp_path / "out.png").size == (512, 512)


def test_the_robot_example(tmp_path):
    with write_video(tmp_path / "clip.mp4", rate=10, overwrite=False) as video:
        for index in range(3):
            video.write(Frame(photo(size=(160, 120)), index / 10))
    assert run_example("robot_front_end.py", tmp_path / "clip.mp4").count("in shadow") == 3


def test_the_tracking_example(tmp_path):
    Image.fromarray(photo()).save(tmp_path / "in.png")
    untouched, own = map(int, re.findall(r"(\d+)%", run_example("track_corners.py", tmp_path / "in.png")))
    assert untouched < 50 and own > 90


def test_the_stage_example(tmp_path):
    Image.new("RGB", (32, 24), (150, 120, 90)).save(tmp_path / "in.png")
    run_example("own_stage.py", tmp_path / "in.png", tmp_path / "out.png")
    assert np.ptp(np.asarray(Image.open(tmp_path / "out.png"))) <= 1


def test_the_photo_example_turns_a_photo_upright(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(photo(size=(64, 48))).save(tmp_path / "in.jpg", exif=exif)
    run_example("correct_a_photo.py", tmp_path / "in.jpg", tmp_path / "out.jpg")
    assert Image.open(tmp_path / "out.jpg").size == (48, 64)


def test_the_robot_example_names_a_missing_file():
    done = subprocess.run(
        [sys.executable, ROOT / "examples/robot_front_end.py", "gone.mp4"], capture_output=True
    )
    assert (done.returncode, b"no file or camera called 'gone.mp4'" in done.stderr) == (1, True)


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
def test_examples_use_public_names_only(path):
    assert set(re.findall(r"realtime\.(\w+)", path.read_text(encoding="utf-8"))) <= set(realtime.__all__)
