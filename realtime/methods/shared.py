"""Work that several stages of one pipeline need, done once."""

from collections.abc import Callable
from typing import Any, TypeVar

Worker = TypeVar("Worker")


class Shared:
    """One object of each kind, which lives as long as the pipeline's memory."""

    def __init__(self) -> None:
        self._workers: dict[Callable[[], Any], Any] = {}
        self.frame = 0  # counts up, so that a worker can tell a second stage from a new frame

    def get(self, kind: Callable[[], Worker]) -> Worker:
        if kind not in self._workers:
            self._workers[kind] = kind()
        return self._workers[kind]
