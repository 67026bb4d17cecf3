"""Hands the newest item from one thread to another, so that a slow reader never falls behind."""

import threading
from collections import deque
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Mailbox(Generic[Item]):
    """Holds the newest `capacity` items. An unread one that is pushed out counts as dropped."""

    def __init__(self, capacity: int = 1) -> None:
        self.dropped = 0
        self.closed = False
        self._items: deque[Item] = deque(maxlen=capacity)
        self._changed = threading.Condition()

    def put(self, item: Item) -> None:
        """Never waits."""
        with self._changed:
            self.dropped += len(self._items) == self._items.maxlen
            self._items.append(item)
            self._changed.notify_all()

    def take(self, timeout: float | None = None) -> Item | None:
        """The oldest item held; None after `timeout` seconds, or once closed and empty."""
        with self._changed:
            self._changed.wait_for(lambda: self._items or self.closed, timeout)
            return self._items.popleft() if self._items else None

    def close(self) -> None:
        """Say that nothing more will come. Unread items can still be taken."""
        with self._changed:
            self.closed = True
            self._changed.notify_all()

    @property
    def exhausted(self) -> bool:
        with self._changed:
            return self.closed and not self._items
