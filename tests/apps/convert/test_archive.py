"""Folders and globs, on this machine and on a cluster."""

import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from PIL import Image

from tests.helpers.media import COMMAND, H264, QUICK, SOUND, frame_times, make_video, wait_for_partial
from tests.helpers.pictures import photo
from tests.helpers.requirements import posix_only, require_module


def files_in(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


@pytest.fixture
def tree(tmp_path):
    make_video(tmp_path / "in/2020/a.mp4", *SOUND, *H264)
    make_video(tmp_path / "in/2021/trip/b.mkv")
    Image.fromarray(photo("coffee", (60, 40))).save(tmp_path / "in/c.JPG")
    (tmp_path / "in/notes.txt").write_text("not a picture")
    (tmp_path / "in/._c.JPG").write_text("left by macOS")
    return tmp_path / "in"


def test_a_tree_is_mirrored_past_bad_files_and_a_rerun_skips_the_finished(evenlight, tree):
    (tree / "2020/bad.mp4").write_text("broken")
    (tree / "cut.mkv").write_bytes((tree / "2021/trip/b.mkv").read_bytes()[:-900])
    first = evenlight("convert", tree, "-o", tree / "out", *QUICK)
    assert first.status == 1
    damaged, failed, summary = first.stdout.splitlines()
    assert damaged.startswith("damaged:") and "cut.mkv" in damaged
    assert failed.startswith("failed:") and "bad.mp4" in failed
    assert summary == "3 converted, 0 skipped, 1 damaged, 1 failed; 1 other files ignored (1 .txt)"
    assert sorted(results := files_in(tree / "out")) == [
        ".cut.mkv.damaged",
        "2020/a.mp4",
        "2021/trip/b.mkv",
        "c.JPG",
        "cut.mkv",
    ]
    (tree / "2020/bad.mp4").unlink()
    (tree / "out/c.JPG").unlink()
    second = evenlight("convert", tree, "-o", tree / "out", *QUICK)
    assert second.status == 1
    assert second.stdout.startswith(damaged) and "1 converted, 2 skipped, 1 damaged" in second.stdout
    assert files_in(tree / "out") == results

    make_video(tree / "cut.mkv")
    assert (
        evenlight("convert", tree / "cut.mkv", "-o", tree / "out/cut.mkv", *QUICK, "--overwrite").status == 0
    )
    mended = evenlight("convert", tree, "-o", tree / "out", *QUICK)
    assert (mended.status, mended.stdout[:22]) == (0, "0 converted, 4 skipped")


def test_a_folder_in_an_outputs_place_does_not_count_as_finished(evenlight, tree, tmp_path):
    (tmp_path / "out/c.JPG").mkdir(parents=True)
    outcome = evenlight("convert", tree / "*.JPG", "-o", tmp_path / "out", *QUICK)
    assert outcome.status == 1 and "c.JPG is a folder" in outcome.stdout


def test_a_glob_with_new_formats_keeps_names_apart(evenlight, tree, tmp_path):
    make_video(tree / "2020/a.mov")
    outcome = evenlight(
        "convert", tree / "**/[ac].*", "-o", tmp_path / "out", *QUICK, "--format", "mkv", "--format", "png"
    )
    assert outcome.status == 0, outcome.stdout
    assert sorted(files_in(tmp_path / "out")) == ["2020/a.mov.mkv", "2020/a.mp4.mkv", "c.png"]


def test_two_inputs_never_share_an_output(evenlight, tree, tmp_path):
    make_video(tree / "2021/a.mp4")
    outcome = evenlight("convert", tree / "2020/a.mp4", tree / "2021/a.mp4", "-o", tmp_path / "out")
    assert outcome.status == 2
    assert "2 inputs would be written" in outcome.stderr


def long_video(path):
    return make_video(path, *SOUND, *H264, size="320x180", seconds=10, rate=30)


def test_a_process_that_dies_fails_one_file_only(evenlight, tree, tmp_path):
    long_video(tree / "long.mp4")

    def kill_the_worker():
        wait_for_partial(tmp_path / "out", ".long.*")
        (worker,) = set(multiprocessing.active_children()) - others
        worker.kill()

    others = set(multiprocessing.active_children())
    with ThreadPoolExecutor() as background:
        killing = background.submit(kill_the_worker)
        outcome = evenlight("convert", tree, "-o", tmp_path / "out", *QUICK, "--jobs", 1)
        killing.result()
    assert "long.mp4: its process died" in outcome.stdout
    assert sorted(files_in(tmp_path / "out")) == ["2020/a.mp4", "2021/trip/b.mkv", "c.JPG"]


@pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")
@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_workers_end_with_the_command_and_leave_nothing(tmp_path, ending):
    long_video(tmp_path / "in/long.mp4")
    with subprocess.Popen(
        [*COMMAND, tmp_path / "in", "-o", tmp_path / "out", *QUICK], stderr=subprocess.PIPE
    ) as process:
        wait_for_partial(tmp_path / "out")
        getattr(process, ending)()
        assert b"Traceback" not in process.stderr.read()  # which ends when the last worker has gone
    assert not files_in(tmp_path / "out")


# Loaded by every process of a cluster: it stops, before it happens, any use of an address beyond loopback.
LOOPBACK_ONLY = """
import os, sys

def refuse(event, arguments):
    if event in ("socket.bind", "socket.connect") and isinstance(arguments[1], tuple):
        if arguments[1][0] not in ("127.0.0.1", "::1"):
            with open(os.path.join(os.path.dirname(__file__), "refused.txt"), "a") as refused:
                print(event, arguments[1], file=refused)
            raise RuntimeError(f"{event} {arguments[1]} is not on loopback")

sys.addaudithook(refuse)
"""


@pytest.fixture
def on_loopback(tmp_path):
    """The environment for a cluster's processes."""
    require_module("distributed")
    (folder := tmp_path / "site").mkdir()
    (folder / "sitecustomize.py").write_text(LOOPBACK_ONLY)
    yield {**os.environ, "PYTHONPATH": str(folder), "DASK_TEMPORARY_DIRECTORY": str(tmp_path / "dask")}
    assert not (folder / "refused.txt").exists(), (folder / "refused.txt").read_text()


def serial_run(evenlight, tree, out):
    assert evenlight("convert", tree, "-o", out, *QUICK, "--jobs", 1).status == 0
    return files_in(out)


def test_a_local_cluster_matches_a_serial_run(evenlight, tree, tmp_path, on_loopback):
    command = [*COMMAND, "in", "-o", "out", *QUICK, "--cluster", "local", "--jobs", "2"]
    done = subprocess.run(command, env=on_loopback, cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    assert all(line.startswith("evenlight: ") for line in done.stderr.splitlines()), done.stderr
    assert files_in(tmp_path / "out") == serial_run(evenlight, tree, tmp_path / "serial")


@posix_only
def test_ctrl_c_ends_a_local_cluster_with_no_traceback(tree, tmp_path, on_loopback):
    long_video(tree / "long.mp4")
    with subprocess.Popen(
        [*COMMAND, "in", "-o", "out", *QUICK, "--cluster", "local", "--jobs", "2"],
        env=on_loopback,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        wait_for_partial(tmp_path / "out", ".long.*")
        os.killpg(run.pid, signal.SIGINT)  # as a terminal does
        said = run.communicate(timeout=120)[1]
    assert run.returncode == 130
    assert all(line.startswith("evenlight: ") for line in said.splitlines()), said
    result = tmp_path / "out/long.mp4"  # a worker may finish it while the cluster closes
    assert not result.exists() or len(frame_times(result)) == 300


def test_a_cluster_survives_a_worker_killed_in_mid_file(evenlight, tree, tmp_path, on_loopback):
    import psutil

    long_video(tree / "long.mp4")
    quiet = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    with ExitStack() as stack:

        def start(*command, **options):
            process = stack.enter_context(subprocess.Popen(command, env=on_loopback, text=True, **options))
            stack.callback(process.kill)
            return process

        dask = (sys.executable, "-m", "dask")
        scheduler = start(*dask, "scheduler", "--port", "0", *quiet, stderr=subprocess.PIPE)
        address = next(line for line in scheduler.stderr if "Scheduler at:" in line).split()[-1]
        workers = [start(*dask, "worker", address, "--nthreads", "1", "--no-nanny", *quiet) for _ in range(2)]
        run = start(
            *COMMAND, "in", "-o", "out", *QUICK, "--cluster", address, cwd=tmp_path, stdout=subprocess.PIPE
        )
        wait_for_partial(tmp_path / "out", ".long.*")
        reading = str((tree / "long.mp4").resolve())
        (victim,) = (
            each
            for each in workers
            if reading in [file.path for file in psutil.Process(each.pid).open_files()]
        )
        victim.kill()
        assert not (tmp_path / "out/long.mp4").exists()
        assert run.communicate(timeout=600)[0].startswith("4 converted")
        assert run.returncode == 0
    assert len(frame_times(tmp_path / "out/long.mp4")) == 300
    assert files_in(tmp_path / "out") == serial_run(evenlight, tree, tmp_path / "serial")
