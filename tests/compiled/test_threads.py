import multiprocessing
import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

from realtime import Pipeline
from realtime.compiled.bands import Lane, run_in_bands
from realtime.compiled.threads import set_thread_count, usable_cores
from tests.helpers.pictures import photo


@pytest.fixture(autouse=True)
def restore_thread_count():
    yield
    set_thread_count(None)


def corrected(frame):
    return Pipeline("local-divide", backend="cpu").process(frame).image


@pytest.mark.parametrize(("rows", "threads"), [(1, 4), (7, 3), (100, 8)])
def test_bands_cover_each_row_once(rows, threads):
    visits = np.zeros(rows, int)

    def visit(first, end):
        visits[first:end] += 1

    set_thread_count(threads)
    run_in_bands(visit, rows, work=10**9)
    assert (visits == 1).all()


def test_threads_and_concurrent_pipelines_change_nothing():
    frame = photo(size=(801, 603))
    set_thread_count(1)
    expected = corrected(frame)
    set_thread_count(5)
    with ThreadPoolExecutor(4) as pool:
        for image in pool.map(corrected, [frame] * 12):
            np.testing.assert_array_equal(image, expected)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_can_run_kernels():
    set_thread_count(2)
    frame = photo()
    expected = corrected(frame)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        np.testing.assert_array_equal(pool.apply_async(corrected, [frame]).get(120), expected)


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "max 100000"}, 64),
        ({"cpu.max": "150000 100000"}, 2),
        ({"robot/cpu.max": "300000 100000", "robot/eyes/cpu.max": "max 100000"}, 3),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_a_containers_quota_bounds_the_cores(tmp_path, monkeypatch, files, cores):
    for name, text in {**files, "own": "0::/robot/eyes"}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr("realtime.compiled.threads.CONTROL_GROUPS", tmp_path)
    monkeypatch.setattr("realtime.compiled.threads.OWN_GROUP", tmp_path / "own")
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(64), raising=False)
    assert usable_cores() == cores


def test_an_error_in_any_band_reaches_the_caller_after_the_others_have_ended():
    visits = np.zeros(100, int)

    def visit(first, end):
        visits[first:end] += 1
        if first == 0 or end == 100:
            raise ZeroDivisionError

    set_thread_count(4)
    with pytest.raises(ZeroDivisionError):
        run_in_bands(visit, 100, work=10**9)
    assert (visits == 1).all()


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_a_lane_keeps_its_order_whoever_takes_its_steps(threads):
    set_thread_count(threads)
    for _ in range(200):
        lane, visits = Lane(), np.zeros(64, int)

        def visit(first, end, step, visits=visits):
            visits[first:end] += visits[first:end] == step

        for step in range(4):
            lane.add(partial(run_in_bands, visit, 64, step, work=10**9))
            lane.start()
        lane.finish()
        assert (visits == 4).all()
