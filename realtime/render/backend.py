"""What both backends offer."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from realtime.color.ycbcr import Planes
from realtime.media.frame import Frame
from realtime.render.corrections import Correction
from realtime.support.arrays import ChannelOrder, Encoding, Floats, LinearImage, Pixels

ROWS_PER_CELL = 4  # a reduced copy averages every column of a cell, but only this many of its rows


class Image(ABC):
    """A frame, or a stage's output, where its backend keeps it."""

    shape: tuple[int, int]
    dtype: np.dtype[Any]
    encoding: Encoding
    channel_order: ChannelOrder
    is_grey = False  # it has one channel, which its small copies repeat

    @abstractmethod
    def reduced(
        self, shape: tuple[int, int], domain: Encoding = "linear", rows: int = ROWS_PER_CELL
    ) -> Floats:
        """Cell averages of the values in `domain`, as float32 RGB, from that many `rows` of each cell."""

    @abstractmethod
    def sampled(self, shape: tuple[int, int]) -> LinearImage:
        """The pixel at the centre of each cell, unmixed, as linear RGB."""

    @abstractmethod
    def corrected(self, correction: Correction, out: Pixels | None = None) -> "Image":
        """Apply a correction. A backend that can write straight into `out` does."""

    def fuses(self, correction: Correction) -> bool:
        """Whether `corrected_by` can apply it in one pass with the next."""
        return False

    def corrected_by(self, chain: Sequence[Correction], out: Pixels | None = None) -> "Image":
        image = self
        for place, each in enumerate(chain, 1):
            image = image.corrected(each, out if place == len(chain) else None)
        return image

    @abstractmethod
    def to_array(self, out: Pixels | None = None) -> Pixels:
        """The pixels in the frame's own type and channel order; HxW if grey."""

    @property
    def whole_shape(self) -> tuple[int, int]:
        """Of the frame, if `shape` is that of one of its views."""
        return self.shape

    def whole_map(self, values: Floats) -> Floats:
        """A stage's map, laid out as the frame is."""
        return values

    def to_planes(self) -> Planes | None:
        """If it was loaded from planes, and giving it back so is cheaper than as an array."""
        return None


class Backend(ABC):
    name: str
    description: str

    @property
    def twin(self) -> "Backend":
        """One that can hold a second frame at the same time."""
        return self

    @abstractmethod
    def load(self, frame: Frame) -> Image: ...

    @abstractmethod
    def load_planes(self, planes: Planes) -> Image:
        """Of sRGB video, in blocks."""
