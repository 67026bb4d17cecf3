"""Pairs the images of a left and a right camera."""

from collections import deque
from typing import Any

from realtime.ros.messages.clock import SECOND

TOLERANCE = SECOND // 200  # between the stamps of a pair; synchronised cameras give the same
PATIENCE = 4  # images that wait for their partners


def stamp_of(message: Any) -> int:
    return message.header.stamp.sec * SECOND + message.header.stamp.nanosec


class Pairing:
    def __init__(self) -> None:
        self._waiting: tuple[deque[Any], ...] = deque(), deque()
        self.unpaired = 0

    def add(self, side: int, message: Any) -> list[Any] | None:
        """The left and the right, if this completes a pair. Older images are given up."""
        own, others = self._waiting[side], self._waiting[1 - side]
        gaps = [abs(stamp_of(each) - stamp_of(message)) for each in others]
        if min(gaps, default=SECOND) > TOLERANCE:
            own.append(message)
            if len(own) > PATIENCE:
                own.popleft()
                self.unpaired += 1
            return None
        *older, partner = (others.popleft() for _ in range(gaps.index(min(gaps)) + 1))
        self.unpaired += len(older) + len(own)
        own.clear()
        return [partner, message] if side else [message, partner]
