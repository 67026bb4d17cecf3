"""Frames in main memory."""

from importlib import import_module

import numpy as np

from realtime.render.backend import ROWS_PER_CELL, Image
from realtime.render.corrections import Correction
from realtime.render.cpu.reduce import reduce, sample
from realtime.support.arrays import ChannelOrder, Encoding, Floats, LinearImage, Pixels, aligned_empty


class CpuImage(Image):
    def __init__(self, pixels: Pixels, encoding: Encoding, channel_order: ChannelOrder) -> None:
        self.pixels = np.require(pixels, requirements=["C_CONTIGUOUS", "ALIGNED"])
        self.shape = pixels.shape[0], pixels.shape[1]
        self.dtype = pixels.dtype
        self.encoding = encoding
        self.channel_order = channel_order

    @property
    def rows(self) -> Pixels:
        """H x 3W, and always read-only so that kernels compile once for any caller's arrays."""
        rows = self.pixels.reshape(self.shape[0], -1)
        rows.flags.writeable = False
        return rows

    def in_channel_order(self, colors: Floats) -> Floats:
        """RGB values (..., 3) in the frame's order, or the reverse, as contiguous float32."""
        return np.ascontiguousarray(colors[..., ::-1] if self.channel_order == "bgr" else colors, np.float32)

    def reduced(
        self, shape: tuple[int, int], domain: Encoding = "linear", rows: int = ROWS_PER_CELL
    ) -> Floats:
        return self.in_channel_order(reduce(self.rows, shape, self.encoding, domain, rows))

    def sampled(self, shape: tuple[int, int]) -> LinearImage:
        return self.in_channel_order(sample(self.rows, shape, self.encoding))

    def corrected(self, correction: Correction, out: Pixels | None = None) -> "CpuImage":
        shape = self.shape if correction.gives_grey else (*self.shape, 3)
        if out is None or out.shape != shape or not (out.flags.c_contiguous and out.flags.aligned):
            out = aligned_empty(shape, self.dtype)
        applier = import_module(f"realtime.render.cpu.{correction.kind}")
        applier.apply(self, correction, out.reshape(shape[0], -1))
        return CpuImage(out, self.encoding, self.channel_order)

    def to_array(self, out: Pixels | None = None) -> Pixels:
        if out is None:
            return self.pixels
        if out is not self.pixels:
            out[...] = self.pixels
        return out
