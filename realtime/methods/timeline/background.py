"""Runs a network beside the frames that follow, so that no one frame waits for it."""

import contextvars
import os
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from typing import Any, Generic, TypeVar

from realtime.compiled.bands import stand_down
from realtime.compiled.threads import pool, thread_count

Value = TypeVar("Value")


class Background(Generic[Value]):
    def __init__(self, work: Callable[[], Value]) -> None:
        self._work, self._process = work, os.getpid()
        self._future: Future[Value] | None = None
        if thread_count() > 1:
            self._future = pool().submit(contextvars.copy_context().run, work)
            stand_down(self._wait)

    def _wait(self) -> None:
        with suppress(CancelledError):
            if self._future:
                self._future.exception()

    def result(self) -> Value:
        if self._future is None or self._process != os.getpid() or self._future.cancel():
            return self._work()
        return self._future.result()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_future": None}
