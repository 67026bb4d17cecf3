"""A video's planes in textures. They cross the bus in half the bytes of RGB, or less."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from realtime.color.ycbcr import Planes

if TYPE_CHECKING:
    from realtime.render.gpu.image import GpuBackend

_HALVINGS = 1, 2, 2


def fits_textures(planes: Planes, largest_side: int) -> bool:
    is_small = max(planes.arrays[0].shape) <= largest_side
    return planes.layout.bits == 8 and planes.shape[1] % 8 == 0 and is_small


class PlaneTextures:
    def __init__(self, backend: "GpuBackend", planes: Planes) -> None:
        self._backend, self._planes = backend, planes
        self._to_ycbcr = planes.color.rgb_to_ycbcr(8, 255) / [1, 1, 1, 255]
        self._to_ycbcr[3, 3] = 1
        self._textures = [
            backend.upload(f"plane {n}", each, interpolation="nearest")
            for n, each in enumerate(planes.arrays)
        ]
        self._used = [
            planes.shape[1] / n / each.shape[1] for n, each in zip(_HALVINGS, planes.arrays, strict=True)
        ]
        target = backend.target("from planes", planes.shape, "8")
        backend.context.draw(
            "from_planes",
            target,
            **dict(zip(("luma", "blue", "red"), self._textures, strict=True)),
            used=self._used[:2],
            to_rgb=np.linalg.inv(self._to_ycbcr).T,
        )
        self.rgb = target.texture

    def read(self, after: Any) -> Planes:
        """The planes, changed as the texture `after` is from `rgb`."""
        backend, (height, width), targets = self._backend, self._planes.shape, []
        for n, halving in enumerate(_HALVINGS):
            targets.append(backend.target(f"to plane {n}", (height // halving, width // halving // 4), "8"))
            backend.context.draw(
                "to_planes",
                targets[n],
                before=self.rgb,
                after=after,
                plane=self._textures[n],
                used=self._used[n],
                width=width / halving,
                weights=self._to_ycbcr[n, :3],
            )
        arrays = tuple(backend.context.read(each).reshape(each.shape[0], -1) for each in targets)
        return replace(self._planes, arrays=arrays)
