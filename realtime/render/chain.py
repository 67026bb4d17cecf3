"""A frame's full-size passes, which run beside the analysis of later stages.

A later stage mostly wants a small copy of its input. Correcting the frame's own small copy gives that, so it
need not wait for the passes, and a caller that wants only findings need not run them at all.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from realtime.compiled.bands import LEAST_WORK, Lane
from realtime.compiled.threads import thread_count
from realtime.render.backend import ROWS_PER_CELL, Image
from realtime.render.corrections import Correction, Denoise, GainField, Lift, Polynomial
from realtime.render.cpu.image import CpuImage, Request
from realtime.support.arrays import Encoding, Floats, LinearImage, Pixels

# A first pass is expected again if this share of about so many recent frames had the same as the one before.
STEADY, RECENT = 0.75, 10
_SMOOTH = Denoise, GainField, Lift, Polynomial  # these do much the same to a cell's mean as to its pixels


def previewed(picture: Floats, correction: Correction) -> Floats:
    """A small sRGB copy, corrected."""
    if isinstance(correction, Denoise) or not isinstance(correction, _SMOOTH):
        return picture
    return CpuImage(picture, "srgb", "rgb").corrected(correction).pixels


class _Pending(Image):
    """What a pass will give."""

    def __init__(self, source: Image, correction: Correction, out: Pixels | None, lane: Lane) -> None:
        self.shape, self.dtype, self.encoding = source.shape, source.dtype, source.encoding
        self.channel_order, self.is_grey = source.channel_order, source.is_grey or correction.gives_grey
        self.correction: Correction = correction
        self._source, self.out, self._lane = source, out, lane
        self._previews: dict[tuple, Floats] = {}
        self._result: Image | None = None
        self._is_fused = False  # with the next pass, so it needs none of its own unless a stage reads it
        if isinstance(source, _Pending):
            source._is_fused = source.fuses(source.correction)
        lane.add(self._apply)

    def fuses(self, correction: Correction) -> bool:
        return self._source.fuses(correction)

    def _apply(self) -> None:
        if not self._is_fused:
            self._applied()

    def _applied(self) -> Image:
        if self._result is None:
            source, chain = self._source, [self.correction]
            while isinstance(source, _Pending) and source._result is None:
                chain.insert(0, source.correction)
                source = source._source
            source = source._applied() if isinstance(source, _Pending) else source
            self._result = source.corrected_by(chain, self.out)
        return self._result

    def finished(self) -> Image:
        self._lane.finish()
        return self._applied()

    def reduced(
        self, shape: tuple[int, int], domain: Encoding = "linear", rows: int = ROWS_PER_CELL
    ) -> Floats:
        """Several stages may be given one sRGB copy, so none may change it."""
        if domain != "srgb" or self.is_grey or not isinstance(self.correction, _SMOOTH):
            return self.finished().reduced(shape, domain, rows)
        if (shape, rows) not in self._previews:
            before = self._source.reduced(shape, domain, rows)
            self._previews[shape, rows] = previewed(before, self.correction)
        return self._previews[shape, rows]

    def sampled(self, shape: tuple[int, int]) -> LinearImage:
        return self.finished().sampled(shape)

    def corrected(self, correction: Correction, out: Pixels | None = None) -> Image:
        return self.finished().corrected(correction, out)

    def to_array(self, out: Pixels | None = None) -> Pixels:
        return self.finished().to_array(out)


@dataclass
class Habit:
    """What a stream asks of every frame: some small copies, and while the light is steady, one first pass."""

    requests: Sequence[Request] = ()  # of the last frame
    usual_requests: Sequence[Request] = ()  # of the last two, but for the first, which cannot be made sooner
    correction: Correction | None = None
    is_last: bool = False  # it gives the result
    steadiness: float = 0.0

    def note(self, requests: Sequence[Request], correction: Correction | None, is_last: bool) -> None:
        self.requests, self.usual_requests = (
            requests,
            [each for each in requests[1:] if each in self.requests],
        )
        is_same = correction is self.correction and is_last == self.is_last
        self.steadiness += (is_same - self.steadiness) / RECENT
        self.correction, self.is_last = correction, is_last


class Passes:
    """`image` is the input of the next stage. Without a `habit`, no picture is wanted in the end.

    Habitual work begins before a stage has asked for it. If none does, that work is lost, so the result is
    the same either way.
    """

    def __init__(self, frame: Image, habit: Habit | None, out: Pixels | None) -> None:
        self.image = self._frame = frame
        self._habit, self._out, self._lane = habit, out, Lane()
        self._first: tuple[Correction | None, bool] = None, False
        self._guess: _Pending | None = None
        self._shared: CpuImage | None = None  # the frame, if helpers may work on it
        if (
            habit
            and isinstance(frame, CpuImage)
            and frame.pixels.size >= 2 * LEAST_WORK
            and thread_count() > 1
        ):
            self._shared = frame
            self._begin(frame, habit)

    def _begin(self, frame: CpuImage, habit: Habit) -> None:
        for request in habit.usual_requests:
            self._lane.add(frame.expect(request))
        if habit.correction and habit.steadiness > STEADY:
            self._guess = _Pending(frame, habit.correction, self._out if habit.is_last else None, self._lane)
        if self._guess or habit.usual_requests:
            self._lane.start()

    def add(self, corrections: Sequence[Correction], *, is_last: bool) -> None:
        """A stage's own."""
        for each in corrections:
            gives_result, guess, self._guess = is_last and each is corrections[-1], self._guess, None
            out = self._out if gives_result else None
            if self.image is self._frame:
                self._first = each, gives_result
            if guess and guess.correction is each and (guess.out is None or guess.out is out):
                self.image = guess
            else:
                self.image = _Pending(self.image, each, out, self._lane)
                if self._shared and not is_last:
                    self._lane.start()

    def finish(self) -> Image:
        """The frame itself, if nothing was added."""
        result = self.image.finished() if isinstance(self.image, _Pending) else self._frame
        if self._habit and self._shared:
            self._habit.note(self._shared.requests, *self._first)
        return result

    def close(self) -> None:
        """After this, nothing writes to `out`."""
        self._lane.abandon()
