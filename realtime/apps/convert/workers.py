"""Runs jobs in processes on this machine. A file that crashes its process fails alone."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from multiprocessing.connection import Connection, wait

from realtime.apps.convert.job import Conversion, Job
from realtime.apps.convert.outcome import Outcome, attempt_in_worker
from realtime.support import interrupts

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def _serve(connection: Connection, conversion: Conversion) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows does not inherit it
    signal.signal(signal.SIGTERM, interrupts.stop)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        while True:
            outcome = attempt_in_worker(connection.recv(), conversion)
            interrupts.stop_if_asked()
            connection.send(outcome)
    except (EOFError, ConnectionError):
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)


@contextmanager
def _for_a_worker() -> Iterator[None]:
    """What a worker must inherit, since it imports much before its own code runs.

    Maths libraries size their pools as they load. Ctrl-C is for the parent, which ends workers in order.
    """
    added = [name for name in _THREAD_VARIABLES if name not in os.environ]
    os.environ.update(dict.fromkeys(added, "1"))
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        for name in added:
            del os.environ[name]


class _Worker:
    def __init__(self, conversion: Conversion) -> None:
        context = multiprocessing.get_context("spawn")  # a fork would inherit threads and OpenGL
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, conversion))
        with _for_a_worker(), theirs:
            self.process.start()

    def give(self, job: Job) -> None:
        self.job = job
        self.connection.send(job)

    def outcome(self) -> Outcome:
        try:
            return self.connection.recv()
        except (EOFError, ConnectionError):
            self.process.join()
            cause = f"its process died with status {self.process.exitcode}; if memory ran out, lower `jobs`"
            return Outcome(self.job, "failed", f"{self.job.name}: {cause}")


def run_in_processes(jobs: Sequence[Job], conversion: Conversion, count: int) -> Iterator[Outcome]:
    """Outcomes as they come. Closing the iterator stops the workers, which remove their partial files."""
    waiting, workers = deque(jobs), list[_Worker]()
    idle, busy = list[_Worker](), dict[object, _Worker]()
    try:
        while waiting or busy:
            while waiting and len(busy) < count:
                idle = [worker for worker in idle if worker.process.is_alive()]
                if not idle:
                    workers.append(_Worker(conversion))
                worker = idle.pop() if idle else workers[-1]
                busy[worker.connection] = worker
                worker.give(waiting.popleft())
            for connection in wait([worker.connection for worker in busy.values()]):
                idle.append(busy.pop(connection))
                yield idle[-1].outcome()
    finally:
        for worker in busy.values():
            worker.process.terminate()
        for worker in workers:
            worker.connection.close()
        for worker in workers:
            worker.process.join()
