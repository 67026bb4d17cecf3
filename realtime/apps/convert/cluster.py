"""Runs jobs on Dask distributed. Every worker must see the files at the same paths."""

import logging
import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any

from realtime.apps.convert.job import Conversion, Job
from realtime.apps.convert.outcome import Outcome, attempt_in_worker
from realtime.config.schema import StageConfig
from realtime.support.errors import ConfigError, EvenlightError, import_extra
from realtime.support.notices import log

CONNECT_SECONDS = 10


def start_local_cluster(workers: int) -> Any:
    """Every socket is on loopback. Given a host, Dask does not look for a route outside to learn its own."""
    import dask
    import distributed

    with dask.config.set({"distributed.scheduler.http.routes": [], "distributed.worker.http.routes": []}):
        return distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            protocol="tcp://",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            memory_limit=0,  # it would pause a worker that holds an encoder's frames
            silence_logs=logging.CRITICAL,
        )


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Ctrl-C reaches all of a terminal's processes. Those started here never get it; this one does after."""
    if threading.current_thread() is not threading.main_thread() or not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # or starting it would unblock the signal
    received: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, frame: received.append(number))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
    if received:
        signal.raise_signal(signal.SIGINT)


@contextmanager
def _dask_silenced() -> Iterator[None]:
    """It logs a traceback for each connection that closing cuts. A job's own faults are in its outcome."""
    loggers = [logging.getLogger(name) for name in ("distributed", "tornado", "asyncio")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def run_on_cluster(
    jobs: Sequence[Job], conversion: Conversion, address: str, workers: int
) -> Iterator[Outcome]:
    """Outcomes as they come. The scheduler gives the job of a lost worker to another."""
    distributed = import_extra("distributed", extra="cluster", purpose="`cluster`")
    with ExitStack() as stack:
        stack.enter_context(_dask_silenced())
        scheduler = address
        if address == "local":
            with _interrupts_held():
                scheduler = stack.enter_context(start_local_cluster(workers))
        client = stack.enter_context(_connect(distributed, scheduler))
        if not client.nthreads():
            log.info("the cluster has no workers yet; waiting for them")
        sent = [
            replace(job, sources=(job.sources[0].absolute(),), target=job.target.absolute()) for job in jobs
        ]
        futures = client.map(attempt_in_worker, sent, conversion=_with_absolute_paths(conversion), pure=False)
        job_of = dict(zip(futures, jobs, strict=True))
        for future in distributed.as_completed(futures, loop=client.loop):
            job = job_of[future]
            try:
                outcome = replace(future.result(), job=job)
            except Exception as error:  # the job killed every worker it met, or the scheduler is gone
                outcome = Outcome(
                    job, "failed", f"{job.name}: the cluster lost it ({type(error).__name__}: {error})"
                )
            yield outcome


def _connect(distributed: Any, scheduler: Any) -> Any:
    if isinstance(scheduler, str) and not scheduler.rpartition(":")[2].isdecimal():
        raise ConfigError(
            f"`cluster` cannot be '{scheduler}'; give 'local', or an address such as tcp://HOST:8786"
        )
    try:
        return distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise EvenlightError(
            f"cannot reach a Dask scheduler at {scheduler}; is 'dask scheduler' running?"
        ) from error


def _with_absolute_paths(conversion: Conversion) -> Conversion:
    """A worker has another current folder."""
    stages = []
    for stage in conversion.config.stages:
        paths = {key: value.absolute() for key, value in stage.settings if isinstance(value, Path)}
        stages.append(StageConfig(stage.method, stage.settings.model_copy(update=paths)))
    return replace(conversion, config=replace(conversion.config, stages=tuple(stages)))
