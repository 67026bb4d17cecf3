"""Reads, processes and writes at the same time, through short queues."""

import contextvars
import queue
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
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


def run_overlapped(
    items: Iterator, process: Callable[[Iterator], Iterator], write: Callable[[Any], None]
) -> None:
    """Write what `process` makes of the items, in order. It stays on this thread, as OpenGL needs."""
    overlap = _Overlap()
    read, processed = queue.Queue[Any](DEPTH), queue.Queue[Any](DEPTH)

    def write_all() -> None:
        for item in overlap.drain(processed):
            write(item)

    reader, writer = overlap.start(lambda: overlap.fill(items, read)), overlap.start(write_all)
    try:
        overlap.fill(process(overlap.drain(read)), processed)
        while writer.is_alive():  # an endless join cannot be interrupted everywhere
            writer.join(_POLL_SECONDS)
    finally:
        overlap.stop()
        writer.join()
        reader.join(1)  # it may be waiting on a silent pipe
    if overlap.errors:
        raise overlap.errors[0]
