"""Runs the pipeline for a window."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor

from realtime.apps.live.live_pipeline import LiveResult
from realtime.apps.live.session import Session
from realtime.support.mailbox import Mailbox


class Stepper:
    """The CPU pipeline gets its own thread, so that a slow or dragged window delays no other output.

    The GPU pipeline draws with the window's context, and so runs between the window's frames.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self._results: Mailbox[LiveResult] = Mailbox()
        self._stopping = threading.Event()
        self._pool = ThreadPoolExecutor(1, thread_name_prefix="evenlight-pipeline")
        self._running: Future[None] | None = None
        if session.pipeline.backend == "cpu":
            self._running = self._pool.submit(self._run)

    def _run(self) -> None:
        try:
            while not (self._stopping.is_set() or self._session.is_done):
                if corrected := self._session.step(0.02):
                    self._results.put(corrected)
        finally:
            self._results.close()

    def newest(self, timeout: float) -> LiveResult | None:
        return self._session.step(timeout) if self._running is None else self._results.take(timeout)

    @property
    def is_done(self) -> bool:
        """Raises what stopped the pipeline's thread, if anything did."""
        if self._running is None:
            return self._session.is_done
        if self._results.exhausted:
            self._running.result()
            return True
        return False

    def close(self) -> None:
        self._stopping.set()
        self._pool.shutdown()
