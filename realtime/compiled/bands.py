"""Runs a kernel on bands of rows in parallel, and a frame's passes beside the caller's other work.

Numba's own thread pools are not used: one aborts on concurrent calls and another breaks under fork.
Kernels release the GIL, so plain threads do the same work and sleep while a video encoder runs.
A `ThreadPoolExecutor` takes three times as long to hand work over.
"""

import os
import threading
from collections import deque
from collections.abc import Callable
from functools import cache, lru_cache
from itertools import accumulate, pairwise
from queue import SimpleQueue
from typing import Any

from realtime.compiled.threads import thread_count

LEAST_WORK = 200_000  # values a band must have to repay waking a thread
LARGE_WORK = 3_000_000

Work = Callable[[], None]


class _Crew:
    """Helper threads, one fewer than may be used. Whoever asks for help must be able to do without it."""

    def __init__(self) -> None:
        self._inbox, self._size = SimpleQueue[Work](), 0

    def ask(self, work: Work, count: int) -> None:
        while self._size < thread_count() - 1:
            self._size += 1
            threading.Thread(target=self._serve, name="evenlight-kernel", daemon=True).start()
        for _ in range(count):
            self._inbox.put(work)

    def _serve(self) -> None:
        while True:
            self._inbox.get()()


_crew = cache(_Crew)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_crew.cache_clear)


def stand_down(wait: Work) -> None:
    """Other work has a core until `wait` returns. A helper that shared it would hold up whole passes."""
    _crew().ask(wait, 1)


class _OwnThread(threading.local):
    lane: "Lane | None" = None  # that this helper is working through


_own = _OwnThread()


def run_in_bands(kernel: Callable[..., Any], rows: int, *arguments: Any, work: int) -> None:
    """Call `kernel(first_row, end_row, *arguments)` so as to cover `rows` rows.

    `work` is roughly the number of values touched; a small job stays on the calling thread.
    """
    threads = min(thread_count(), rows, work // LEAST_WORK)
    # Between two bands a helper waits for the GIL, and slows a busy owner by more than a small job takes.
    if threads <= 1 or (_own.lane and work < LARGE_WORK):
        kernel(0, rows, *arguments)
        return
    bands = _bands(rows, threads, uneven=work >= LARGE_WORK)
    left, ends, given = iter(bands), SimpleQueue[BaseException | None](), [arguments]

    def take_bands() -> None:
        for first, end in left:
            try:
                kernel(first, end, *given[0])
            except BaseException as error:
                ends.put(error)
            else:
                ends.put(None)

    if _own.lane:
        _own.lane.offer(take_bands)
    _crew().ask(take_bands, threads - 1 - bool(_own.lane))
    take_bands()
    errors = [error for _ in bands if (error := ends.get())]
    given.clear()  # a helper that comes late must not keep the frames alive
    if errors:
        raise errors[0]


@lru_cache(maxsize=256)
def _bands(rows: int, threads: int, *, uneven: bool) -> list[tuple[int, int]]:
    """Threads start at different times and rows differ in cost, so a large job ends with small bands."""
    shares = [share for share in ((6, 2, 1) if uneven else (1,)) for _ in range(threads)]
    edges = sorted({rows * done // sum(shares) for done in accumulate(shares, initial=0)})
    return list(pairwise(edges))


class Lane:
    """Steps that are taken in order: by a helper while their owner is busy, and then by both."""

    def __init__(self) -> None:
        self._steps, self._turn, self._offers = deque[Work](), threading.Lock(), SimpleQueue[Work | None]()
        self._error: BaseException | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        """A stage may keep its last frame, whose lane is over by the time that a pipeline is copied."""
        return Lane, ()

    def add(self, step: Work) -> None:
        self._steps.append(step)

    def start(self) -> None:
        """Ask a helper to take the steps so far."""
        _crew().ask(self._take_as_helper, 1)

    def offer(self, work: Work) -> None:
        """For the owner to join in, if it comes to wait."""
        self._offers.put(work)

    def finish(self) -> None:
        while self._take() or self._turn.locked():
            if work := self._offers.get():
                work()
        if error := self._error:
            self._error = None
            raise error

    def abandon(self) -> None:
        """Once this returns, no step is under way."""
        self._steps.clear()
        with self._turn:
            self._error = None

    def _take(self) -> bool:
        """It gives whether another thread has the turn."""
        while self._steps:
            if not self._turn.acquire(blocking=False):
                return True
            try:
                while self._steps:
                    self._steps.popleft()()
            except BaseException as error:
                self._error = error
                self._steps.clear()
            finally:
                self._turn.release()
                self._offers.put(None)
        return False

    def _take_as_helper(self) -> None:
        _own.lane = self
        self._take()
        _own.lane = None
