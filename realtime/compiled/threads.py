"""How many threads the kernels may use, and a pool for longer work."""

import math
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path

from realtime.support.errors import ConfigError

MOST_THREADS = 8  # past this, memory bandwidth is the limit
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
    return ThreadPoolExecutor(MOST_THREADS, thread_name_prefix="evenlight-network")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=pool.cache_clear)
