"""Runs a kernel on bands of rows in parallel.

Numba's own thread pools are not used: one aborts on concurrent calls and another breaks under fork.
Kernels release the GIL, so plain threads do the same work and sleep while a video encoder runs.
"""

import math
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache, lru_cache
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

from realtime.support.errors import ConfigError

MOST_THREADS = 8  # past this, memory bandwidth is the limit
LEAST_WORK = 200_000  # values a band must have to repay waking a thread
LARGE_WORK = 3_000_000
CONTROL_GROUPS, OWN_GROUP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")

_chosen: int | None = None


def _quotas() -> Iterator[float]:
    """The cores' worth of time that a container or a service may use, by either version of cgroups."""
    folders = [CONTROL_GROUPS, CONTROL_GROUPS / "cpu"]
    with suppress(OSError, IndexError):
        group = Path(OWN_GROUP.read_text().split("0::/")[1].splitlines()[0])
        folders += [CONTROL_GROUPS / each for each in (group, *group.parents)]
    for folder in folders:
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):  # no limit reads as "max", or as -1
                quota, period = map(int, " ".join((folder / name).read_text() for name in names).split())
                if quota > 0:
                    yield quota / period


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min([cores, *_quotas()]))


@cache
def _default_count() -> int:
    given = os.environ.get("EVENLIGHT_THREADS", "")
    if given and not (given.isdecimal() and int(given) > 0):
        raise ConfigError(f"EVENLIGHT_THREADS is '{given}'; set it to a whole number above 0")
    return int(given) if given else min(usable_cores(), MOST_THREADS)


def thread_count() -> int:
    return _chosen or _default_count()


def set_thread_count(count: int | None) -> None:
    """Limit this process's kernels to `count` threads; None restores the default."""
    global _chosen
    _chosen = count


@cache
def pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(MOST_THREADS, thread_name_prefix="evenlight-kernel")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=pool.cache_clear)


def run_in_bands(kernel: Callable[..., Any], rows: int, *arguments: Any, work: int) -> None:
    """Call `kernel(first_row, end_row, *arguments)` so as to cover `rows` rows.

    `work` is roughly the number of values touched; a small job stays on the calling thread.
    """
    threads = min(thread_count(), rows, work // LEAST_WORK)
    if threads <= 1:
        kernel(0, rows, *arguments)
        return
    bands = iter(_bands(rows, threads, uneven=work >= LARGE_WORK))

    def take_bands() -> None:
        for first, end in bands:
            kernel(first, end, *arguments)

    helpers = [pool().submit(take_bands) for _ in range(threads - 1)]
    take_bands()
    for helper in helpers:
        if not helper.cancel():  # it may never have found a free core
            helper.result()


@lru_cache(maxsize=256)
def _bands(rows: int, threads: int, *, uneven: bool) -> list[tuple[int, int]]:
    """Threads start at different times and rows differ in cost, so a large job ends with small bands."""
    shares = [share for share in ((6, 2, 1) if uneven else (1,)) for _ in range(threads)]
    edges = sorted({rows * done // sum(shares) for done in accumulate(shares, initial=0)})
    return list(pairwise(edges))
