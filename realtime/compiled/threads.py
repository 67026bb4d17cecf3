"""Runs a kernel on bands of rows in parallel.

Numba's own thread pools are not used: one aborts on concurrent calls and another breaks under fork.
Kernels release the GIL, so plain threads do the same work and sleep while a video encoder runs.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

from realtime.errors import ConfigError

MOST_THREADS = 8  # past this, memory bandwidth is the limit
LEAST_WORK = 200_000  # values a band must have to repay waking a thread

_chosen: int | None = None


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(MOST_THREADS, thread_name_prefix="evenlight-kernel")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)


def run_in_bands(kernel: Callable[..., Any], rows: int, *arguments: Any, work: int) -> None:
    """Call `kernel(first_row, end_row, *arguments)` so as to cover `rows` rows.

    `work` is roughly the number of values touched; a small job stays on the calling thread.
    """
    bands = max(min(thread_count(), rows, work // LEAST_WORK), 1)
    edges = [rows * band // bands for band in range(bands + 1)]
    others = [(edges[band], edges[band + 1], *arguments) for band in range(1, bands)]
    futures = [_pool().submit(kernel, *call) for call in others]
    kernel(0, edges[1], *arguments)
    for future, call in zip(futures, others, strict=True):
        if future.cancel():  # no core was free for it
            kernel(*call)
        else:
            future.result()
