"""Reads, processes and writes at the same time, through short queues."""

import contextvars
import queue
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import takewhile
from typing import Any

DEPTH = 6  # items in each queue; the codecs' own threads hold more
_POLL_SECONDS = 0.1
_END = object()


class _Overlap:
    def __init__(self) -> None:
        self._stopped = threading.Event()
        self.errors: list[BaseException] = []

    def start(self, work: Callable[[], None]) -> threading.Thread:
        def guarded() -> None:
            try:
                work()
            except BaseException as error:
                self.errors.append(error)
                self.stop()

        thread = threading.Thread(target=contextvars.copy_context().run, args=(guarded,), daemon=True)
        thread.start()
        return thread

    def stop(self) -> None:
        self._stopped.set()

    def fill(self, items: Iterator, outlet: queue.Queue) -> None:
        while not self._stopped.is_set():
            item = next(items, _END)
            while not self._stopped.is_set():
                with suppress(queue.Full):
                    outlet.put(item, timeout=_POLL_SECONDS)
                    break
            if item is _END:
                return

    def drain(self, inlet: queue.Queue) -> Iterator:
        while not self._stopped.is_set():
            try:
                item = inlet.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if item is _END:
                return
            yield item


class _Reader:
    """Gives the items: on the caller's thread until it is started, and then from a thread of its own."""

    def __init__(self, items: Iterator, overlap: _Overlap) -> None:
        self._items, self._overlap, self._queue = items, overlap, queue.Queue[Any](DEPTH)
        self._read = self._taken = 0
        self.thread: threading.Thread | None = None

    def start(self) -> None:
        self.thread = self.thread or self._overlap.start(
            lambda: self._overlap.fill(self._counted(), self._queue)
        )

    def _counted(self) -> Iterator:
        for item in self._items:
            self._read += 1
            yield item
        self._read += DEPTH + 1

    def __iter__(self) -> Iterator:
        while not self.thread and (item := next(self._items, _END)) is not _END:
            yield item
        for item in self._overlap.drain(self._queue) if self.thread else ():
            self._taken += 1
            yield item

    def settle(self) -> None:
        """Wait until it can read no more. How far it has then read does not depend on the machine."""
        while self.thread and self.thread.is_alive() and self._read <= self._taken + DEPTH:
            self.thread.join(_POLL_SECONDS / 50)


def run_overlapped(
    items: Iterator,
    process: Callable[[Iterator], Iterator],
    write: Callable[[Any], None],
    *,
    is_first_frame: Callable[[Any], bool],
    reads_early: bool,
) -> None:
    """Write what `process` makes of the items, in order. It stays on this thread, as OpenGL needs.

    Nothing is read while the first frame is written, since the header is copied from streams that reading may
    change. Until then, reading runs ahead only if it `reads_early`.
    """
    overlap, processed = _Overlap(), queue.Queue[Any](DEPTH)
    reader = _Reader(items, overlap)
    results = process(iter(reader))

    def write_all() -> None:
        for item in overlap.drain(processed):
            write(item)

    writer = overlap.start(write_all)
    try:
        if reads_early:
            reader.start()
        for item in takewhile(lambda _: not overlap.errors, results):
            if is_first_frame(item):
                reader.settle()
                write(item)
                reader.start()
                break
            write(item)
        overlap.fill(results, processed)
        while writer.is_alive():  # an endless join cannot be interrupted everywhere
            writer.join(_POLL_SECONDS)
    finally:
        overlap.stop()
        writer.join()
        if reader.thread:
            reader.thread.join(1)  # it may be waiting on a silent pipe
    if overlap.errors:
        raise overlap.errors[0]
