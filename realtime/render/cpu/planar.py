"""A video's frame in main memory, which stays as its planes for as long as it can."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from realtime.color.ycbcr import Planes, to_rgb
from realtime.render.backend import Image
from realtime.render.corrections import Correction, Polynomial
from realtime.render.cpu.image import CpuImage
from realtime.render.cpu.polynomial_planes import map_planes
from realtime.support.arrays import Encoding, Floats, LinearImage, Pixels


class PlanarImage(Image):
    """Its planes are in blocks, and hold sRGB."""

    def __init__(self, planes: Planes) -> None:
        self.planes, self.shape, self.dtype = planes, planes.shape, planes.layout.dtype
        self.encoding, self.channel_order = "srgb", "rgb"

    @cached_property
    def _whole(self) -> CpuImage:
        return CpuImage(to_rgb(self.planes), "srgb", "rgb")

    def reduced(self, shape: tuple[int, int], domain: Encoding = "linear") -> Floats:
        return self._whole.reduced(shape, domain)

    def sampled(self, shape: tuple[int, int]) -> LinearImage:
        if 32 * shape[0] * shape[1] > self.shape[0] * self.shape[1]:
            return self._whole.sampled(shape)
        y, x = ((2 * np.arange(n) + 1) * size // (2 * n) for n, size in zip(shape, self.shape, strict=True))
        luma, *chroma = self.planes.arrays
        arrays = luma[y].take(x, 1), *(each[y // 2].take(x // 2, 1) for each in chroma)
        layout = replace(self.planes.layout, half_width=False, half_height=False)
        return CpuImage(to_rgb(Planes(arrays, shape, layout, self.planes.color)), "srgb", "rgb").sampled(
            shape
        )

    def corrected(self, correction: Correction, out: Pixels | None = None) -> Image:
        if isinstance(correction, Polynomial):
            return PlanarImage(map_planes(self.planes, correction))
        return self._whole.corrected(correction, out)

    def to_array(self, out: Pixels | None = None) -> Pixels:
        return self._whole.to_array(out)

    def to_planes(self) -> Planes:
        return self.planes
