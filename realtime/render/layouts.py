"""Frames that hold two views, or wrap round."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from realtime.media.frame import Frame
from realtime.render.backend import ROWS_PER_CELL, Image
from realtime.render.corrections import AverageMemory, Correction, LocalAverage, Replacement
from realtime.support.arrays import Encoding, Floats, LinearImage, Pixels, resized
from realtime.support.errors import ConfigError, FrameError

FrameLayout: TypeAlias = Literal["flat", "360", "side-by-side", "over-under"]
VIEW_AXES: dict[str | None, int] = {"side-by-side": 1, "over-under": 0}  # along which two views lie
MapChange: TypeAlias = Callable[[Floats], Floats]
SEAM = 1 / 24  # of the width, on each side: where a 360 picture's maps meet


def wrapped(values: Floats) -> Floats:
    """A map whose left and right edges agree."""
    columns = np.arange(values.shape[1], dtype=np.float32)
    reach = max(SEAM * len(columns), 1.5)
    share = np.maximum(1 - np.minimum(columns, columns[::-1]) / np.float32(reach), 0) / 2
    return values + share.reshape(-1, *[1] * (values.ndim - 2)) * (values[:, ::-1] - values)


def two_views(frame: Frame, axis: int) -> list[Frame]:
    if frame.image.shape[axis] % 2:
        side, size = ("height", "width")[axis], frame.image.shape[axis]
        raise FrameError(f"the frame's {side} is {size}, which two equal views cannot share; check `layout`")
    return [replace(frame, image=half) for half in np.split(frame.image, 2, axis)]


class _Arranged(Image):
    """Stages see only its first view."""

    def __init__(self, first: Image) -> None:
        self._first, self.shape, self.dtype, self.is_grey = first, first.shape, first.dtype, first.is_grey
        self.encoding, self.channel_order = first.encoding, first.channel_order

    def reduced(
        self, shape: tuple[int, int], domain: Encoding = "linear", rows: int = ROWS_PER_CELL
    ) -> Floats:
        return self._first.reduced(shape, domain, rows)

    def sampled(self, shape: tuple[int, int]) -> LinearImage:
        return self._first.sampled(shape)

    def _with_own_maps(self, correction: Correction) -> Correction:
        """A map that the backend would build for itself could be neither wrapped nor shared."""
        if not isinstance(correction, LocalAverage):
            return correction
        from realtime.render.cpu.local_average import as_field

        return as_field(self, correction)


class Panorama(_Arranged):
    def corrected(self, correction: Correction, out: Pixels | None = None) -> Image:
        return Panorama(self._first.corrected(self._with_own_maps(correction).with_maps(wrapped), out))

    def to_array(self, out: Pixels | None = None) -> Pixels:
        return self._first.to_array(out)

    def whole_map(self, values: Floats) -> Floats:
        return wrapped(values)


class StereoPair(_Arranged):
    """The second view gets the first one's correction, with its maps moved `across` to the same things."""

    def __init__(self, first: Image, second: Image, axis: int, across: MapChange) -> None:
        super().__init__(first)
        self._second, self._axis, self._across = second, axis, across

    @property
    def whole_shape(self) -> tuple[int, int]:
        return self.shape[0] * (2 - self._axis), self.shape[1] * (1 + self._axis)

    def whole_map(self, values: Floats) -> Floats:
        return np.concatenate(
            [resized(each, self.shape) for each in (values, self._across(values))], self._axis
        )

    def corrected(self, correction: Correction, out: Pixels | None = None) -> Image:
        if isinstance(correction, Replacement):
            raise ConfigError(
                "this method draws a new picture, which two views cannot share; leave out `layout`"
            )
        correction = self._with_own_maps(correction)
        moved = correction.with_maps(self._across)
        if memory := getattr(correction, "memory", None):
            if memory.value is None or memory.twin is None:
                memory.twin = AverageMemory()
            moved = moved.remembering(memory.twin)
        return StereoPair(
            self._first.corrected(correction), self._second.corrected(moved), self._axis, self._across
        )

    def to_array(self, out: Pixels | None = None) -> Pixels:
        return np.concatenate([self._first.to_array(), self._second.to_array()], self._axis, out)
