"""A video's frame in main memory, which stays as its planes for as long as it can."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from realtime.color.ycbcr import Planes, to_rgb
from realtime.render.backend import ROWS_PER_CELL, Image
from realtime.render.corrections import Correction, Polynomial
from realtime.render.cpu.image import CpuImage
from realtime.render.cpu.polynomial_planes import map_planes
from realtime.render.cpu.reduce_planes import reduce_planes
from realtime.support.arrays import Encoding, Floats, LinearImage, Pixels


class PlanarImage(Image):
    """Its planes are in blocks, and hold sRGB."""

    def __init__(self, planes: Planes) -> None:
        self.planes, self.shape, self.dtype = planes, planes.shape, planes.layout.dtype
        self.encoding, self.channel_order = "srgb", "rgb"

    @cached_property
    def _whole(self) -> CpuImage:
        return CpuImage(to_rgb(self.planes), "srgb", "rgb")

    def _rgb_at(self, y: Pixels, x: Pixels | None = None) -> CpuImage:
        """Just these rows, and these columns if any are given."""
        luma, *chroma = self.planes.arrays
        arrays, shape = (luma[y], *(each[y // 2] for each in chroma)), (len(y), self.shape[1])
        if x is not None:
            arrays, shape = (
                (arrays[0].take(x, 1), *(each.take(x // 2, 1) for each in arrays[1:])),
                (len(y), len(x)),
            )
        layout = replace(self.planes.layout, half_width=x is None, half_height=False)
        return CpuImage(to_rgb(Planes(arrays, shape, layout, self.planes.color)), "srgb", "rgb")

    def reduced(
        self, shape: tuple[int, int], domain: Encoding = "linear", rows: int = ROWS_PER_CELL
    ) -> Floats:
        is_coarse = domain == "srgb" and rows * shape[0] <= self.shape[0] and 4 * shape[1] <= self.shape[1]
        if not is_coarse and (2 * rows * shape[0] > self.shape[0] or "_whole" in vars(self)):
            return self._whole.reduced(shape, domain, rows)
        edges = np.arange(shape[0] + 1)[:, None] * self.shape[0] // shape[0]
        # The same rows as reduce.py reads.
        read = edges[:-1] + (2 * np.arange(rows) + 1) * np.diff(edges, axis=0) // (2 * rows)
        if is_coarse:
            return reduce_planes(self.planes, read, shape[1])
        return self._rgb_at(read.ravel()).reduced(shape, domain, rows)

    def sampled(self, shape: tuple[int, int]) -> LinearImage:
        if 32 * shape[0] * shape[1] > self.shape[0] * self.shape[1]:
            return self._whole.sampled(shape)
        y, x = ((2 * np.arange(n) + 1) * size // (2 * n) for n, size in zip(shape, self.shape, strict=True))
        return self._rgb_at(y, x).sampled(shape)

    def corrected(self, correction: Correction, out: Pixels | None = None) -> Image:
        if isinstance(correction, Polynomial):
            return PlanarImage(map_planes(self.planes, correction))
        return self._whole.corrected(correction, out)

    def to_array(self, out: Pixels | None = None) -> Pixels:
        return self._whole.to_array(out)

    def to_planes(self) -> Planes:
        return self.planes
