"""Corrections whose small soft mask is enlarged along the frame's own edges.

A matte is 2 x h x w: an offset and a slope, stretched over the frame like any field. A pixel's
cover is `offset + slope * level`, clipped to 0..1, where `level` is the mean of its sRGB values.
"""

from dataclasses import dataclass

from realtime.render.corrections import Correction
from realtime.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Matte(Correction):
    """Show the cover as a grey level."""

    kind = "matte"
    matte: Floats

    @property
    def gives_grey(self) -> bool:
        return True


@dataclass(frozen=True, eq=False)
class Relight(Correction):
    """Divide sRGB values plus SRGB_OFFSET by `1 - cover * loss`. `loss` is h x w x 3, below 1, of any size.

    That is a gain in linear light, except in the toe, which is raised a little more: a gain alone
    would leave a channel that the camera crushed at 0, and turn deep shadows garish.
    """

    kind = "relight"
    matte: Floats
    loss: Floats
