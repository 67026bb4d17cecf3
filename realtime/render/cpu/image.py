"""Frames in main memory."""

import threading
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from realtime.render.backend import ROWS_PER_CELL, Image
from realtime.render.corrections import Correction
from realtime.render.cpu.reduce import reduce, sample
from realtime.support.arrays import ChannelOrder, Encoding, Floats, LinearImage, Pixels, aligned_empty

Request = tuple[tuple[int, int], Encoding, int]  # the arguments of `reduced`


@cache
def _applier(kind: str) -> Callable[["CpuImage", Correction, Pixels], None]:
    return import_module(f"realtime.render.cpu.{kind}").apply


class CpuImage(Image):
    def __init__(self, pixels: Pixels, encoding: Encoding, channel_order: ChannelOrder) -> None:
        is_ready = pixels.flags.c_contiguous and pixels.flags.aligned
        self.pixels = pixels if is_ready else np.array(pixels, order="C")
        self.shape = pixels.shape[0], pixels.shape[1]
        self.dtype, self.is_grey = pixels.dtype, pixels.ndim == 2
        self.encoding = encoding
        self.channel_order = channel_order
        self.requests: list[Request] = []  # so far
        self._ahead: dict[Request, tuple[threading.Lock, list[Floats]]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_ahead": {}}

    @property
    def rows(self) -> Pixels:
        """H x 3W, or H x W x 1 if grey. Read-only, so that kernels compile once for any caller's arrays."""
        rows = self._as_rows(self.pixels)
        rows.flags.writeable = False
        return rows

    @property
    def has_levels(self) -> bool:
        """Whether it is 8-bit sRGB colour, for which there are paths in integers."""
        return self.dtype == np.uint8 and self.encoding == "srgb" and not self.is_grey

    def _as_rows(self, pixels: Pixels) -> Pixels:
        return pixels.reshape((*self.shape, 1) if self.is_grey else (self.shape[0], -1))

    def in_channel_order(self, colors: Floats) -> Floats:
        """RGB values (..., 3) in the frame's order, or the reverse, as contiguous float32."""
        return np.ascontiguousarray(colors[..., ::-1] if self.channel_order == "bgr" else colors, np.float32)

    def reduced(
        self, shape: tuple[int, int], domain: Encoding = "linear", rows: int = ROWS_PER_CELL
    ) -> Floats:
        self.requests.append(request := (shape, domain, rows))
        if ahead := self._ahead.get(request):
            lock, made = ahead
            with lock:
                self._ahead.pop(request, None)
            if made:
                return made[0]
        return self._reduced(*request)

    def _reduced(self, shape: tuple[int, int], domain: Encoding, rows: int) -> Floats:
        return self.in_channel_order(reduce(self.rows, shape, self.encoding, domain, rows))

    def expect(self, request: Request) -> Callable[[], None]:
        """It gives work for another thread: to make that small copy, unless it has been asked for by then."""
        lock, made = self._ahead[request] = threading.Lock(), list[Floats]()

        def make() -> None:
            with lock:
                if request in self._ahead:
                    made.append(self._reduced(*request))

        return make

    def sampled(self, shape: tuple[int, int]) -> LinearImage:
        return self.in_channel_order(sample(self.rows, shape, self.encoding))

    def corrected(self, correction: Correction, out: Pixels | None = None) -> "CpuImage":
        shape = self.shape if correction.gives_grey or self.is_grey else (*self.shape, 3)
        if out is None or out.shape != shape or not (out.flags.c_contiguous and out.flags.aligned):
            out = aligned_empty(shape, self.dtype)
        _applier(correction.kind)(self, correction, self._as_rows(out))
        return CpuImage(out, self.encoding, self.channel_order)

    def to_array(self, out: Pixels | None = None) -> Pixels:
        if out is None:
            return self.pixels
        if out is not self.pixels:
            out[...] = self.pixels
        return out
