"""Moves packets from a file's clock to the output's."""

import math
from fractions import Fraction

import av

from realtime.media.clip import TimeRange

LONGEST_GAP_SECONDS, LONGEST_STEP_BACK_SECONDS = 10, 0.5


class Timeline:
    """Timestamps stay as they are, with two exceptions.

    A time range starts at 0. So does an MPEG transport or program stream, whose clock begins anywhere
    and jumps where recordings were joined; those jumps are closed.
    """

    def __init__(self, container: av.container.InputContainer, span: TimeRange, tick: Fraction) -> None:
        self.may_jump = bool(container.format.flags & av.format.Flags.ts_discont.value)
        first = Fraction(container.start_time or 0, av.time_base)
        first = first if self.may_jump else max(first, Fraction(0))
        origin = first + Fraction(span.start) if self.may_jump or span.start else 0
        self.origin = (
            math.ceil(origin / tick - 0.05) * tick
        )  # a whole `tick`, so the picture moves as the sound does
        self._start = 0.0 if span.start else -math.inf
        self.end = span.end + float(first - self.origin)
        self._joins: list[Fraction] = [self.origin]  # the origin of each joined recording
        self._join_of: dict[int, int] = {}
        self._expected: dict[int, Fraction] = {}

    def locate(self, seconds: float) -> int:
        """For a time on the output's clock: -1 before the range, 0 within it and 1 after it."""
        return TimeRange(self._start, self.end).locate(seconds)

    def shift(self, packet: av.Packet) -> None:
        if self.may_jump and packet.dts is not None and packet.stream.type in ("video", "audio"):
            self._follow(packet)
        ticks = round(self._joins[self._join_of.get(packet.stream_index, -1)] / packet.time_base)
        if packet.pts is not None:
            packet.pts -= ticks
        if packet.dts is not None:
            packet.dts -= ticks

    def _follow(self, packet: av.Packet) -> None:
        """The first stream to reach a join sets its offset, and the others share it to stay in sync."""
        index, time = packet.stream_index, packet.dts * packet.time_base
        jump = time - self._expected.get(index, time)
        join = self._join_of.setdefault(index, len(self._joins) - 1)
        if not -LONGEST_STEP_BACK_SECONDS < jump < LONGEST_GAP_SECONDS:
            self._join_of[index] += 1
            if join + 1 == len(self._joins):
                self._joins.append(self._joins[join] + jump)
        self._expected[index] = time + (packet.duration or 0) * packet.time_base
