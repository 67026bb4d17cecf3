import os
import subprocess
import sys

import pytest

from realtime import __version__
from realtime.apps import doctor
from realtime.cli.main import COMMANDS, run
from realtime.config.presets import preset_names


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from realtime.cli.main import COMMANDS, run\n"
        "for command in ((), *zip(COMMANDS)): assert run([*command, '--help']) == 0\n"
        "print(sorted({'av', 'cv2', 'numba', 'numpy', 'vispy'} & set(sys.modules)))"
    )
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert output.splitlines()[-1] == "[]"
    assert all(f"Usage: evenlight {command}" in output for command in COMMANDS)


def test_it_runs_as_a_module():
    assert __version__ in subprocess.check_output([sys.executable, "-m", "realtime", "--version"], text=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["conver"], "No such command"),
        (["estimate"], "estimate --help"),
        (["estimate", "a.png", "-p", "balanse"], "did you mean 'balance'"),
        (["estimate", "a.png", "--set", "strength"], "KEY=VALUE"),
        (["estimate", "a.png", "--backend", "cuda"], "cannot be 'cuda'"),
        (["estimate", "missing.png"], "no file missing.png"),
        (["presets", "shadowfree"], "did you mean 'shadow-free'"),
        (["presets", "a", "rtsp://me:secret@127.0.0.1/"], "rtsp://***@"),
    ],
)
def test_a_wrong_call_gets_one_line_and_status_2(evenlight, arguments, message):
    outcome = evenlight(*arguments)
    assert (outcome.status, outcome.stdout) == (2, "")
    assert message in outcome.stderr
    assert outcome.stderr.count("\n") == 1


@pytest.mark.parametrize(("error", "status"), [(KeyboardInterrupt(), 130), (ZeroDivisionError("oops"), 1)])
def test_interruptions_and_faults_show_no_traceback(evenlight, monkeypatch, error, status):
    def fail():
        raise error

    monkeypatch.delenv("EVENLIGHT_DEBUG")
    monkeypatch.setattr(doctor, "examine", fail)
    outcome = evenlight("doctor")
    assert outcome.status == status
    assert "Traceback" not in outcome.stderr


def test_presets_are_listed_and_print_as_usable_configs(evenlight):
    assert [line.split()[0] for line in evenlight("presets").stdout.splitlines()] == preset_names()
    assert "method: balance" in evenlight("presets", "balance").stdout


def test_doctor_reports_on_each_part(evenlight):
    outcome = evenlight("doctor")
    assert all(topic in outcome.stdout for topic in ("OpenGL", "camera", "decoders", "encoders", "extras"))
    assert (outcome.status, "corrected a frame" in outcome.stdout, "read it back" in outcome.stdout) == (
        0,
        True,
        True,
    )


@pytest.mark.parametrize(
    ("broken", "finding"),
    [("av.open", "problem video "), ("realtime.render.cpu.offset.apply", "problem CPU ")],
)
def test_doctor_finds_a_part_that_imports_but_does_not_work(evenlight, monkeypatch, broken, finding):
    monkeypatch.setattr(broken, lambda only_argument: None)
    outcome = evenlight("doctor")
    assert (outcome.status, finding in outcome.stdout) == (1, True)


def test_doctor_names_a_library_that_does_not_load(evenlight, monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.fft", None)
    assert "--force-reinstall scipy" in evenlight("doctor").stdout


def test_any_name_can_be_printed_to_a_pipe_in_a_code_page(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "\u5199\u771f.png").write_text("not a picture")
    command = [sys.executable, "-m", "realtime", "convert", "in", "-o", "out"]
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True
    )
    assert rb"\u5199\u771f.png" in done.stdout
    assert b"UnicodeEncodeError" not in done.stderr


@pytest.mark.parametrize(
    ("intruder", "remedy"), [("realtime", "environment of its own"), ("opencv-python", "pip uninstall")]
)
def test_doctor_spots_conflicting_installs(evenlight, monkeypatch, intruder, remedy):
    monkeypatch.setattr(doctor, "_installed", {intruder: "2.0", "opencv-python-headless": "5.0"}.get)
    outcome = evenlight("doctor")
    assert outcome.status == 1
    assert remedy in outcome.stdout


@pytest.mark.parametrize("command", [[], ["calibrate"]])
def test_help_cuts_off_no_summary(command, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    assert run([*command, "--help"]) == 0
    page = capsys.readouterr().out
    summaries = page.partition("Commands:")[2]
    assert summaries and "..." not in summaries
