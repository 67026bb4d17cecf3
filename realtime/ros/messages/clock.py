"""Steady times for a stream of messages, whatever their stamps do."""

from typing import Any

SECOND = 10**9
_SHORTEST = SECOND // 1000  # Matroska cannot tell closer frames apart
_JUMP = 10 * SECOND  # a stamp that outruns arrival by this much comes from a clock that was reset


class FrameClock:
    """Follows the header's stamp, which is when the picture was taken.

    Where stamps are unset, repeated or jump, it follows the time of arrival instead.
    """

    def __init__(self) -> None:
        self._last: tuple[int, int] | None = None
        self._elapsed = 0

    def seconds(self, header: Any, arrival: int) -> float:
        """Since the first message, and always later than the last. `arrival` is in nanoseconds."""
        stamp = header.stamp.sec * SECOND + header.stamp.nanosec
        if self._last is not None:
            by_stamp, by_arrival = stamp - self._last[0], arrival - self._last[1]
            trusted = 0 < by_stamp < max(by_arrival, 0) + _JUMP
            self._elapsed += max(by_stamp if trusted else by_arrival, _SHORTEST)
        self._last = stamp, arrival
        return self._elapsed / SECOND
