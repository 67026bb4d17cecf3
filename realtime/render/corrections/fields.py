"""Corrections that multiply by, add or show a field."""

from dataclasses import dataclass

from realtime.render.corrections import Correction
from realtime.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class GainField(Correction):
    """Multiply linear light by `gain` (h x w x 3, above 0).

    With `keep_white`, a clipped channel is not pulled below the pixel's other channels: its true
    value is unknown, and scaling it would tint the highlight.
    """

    kind = "gain"
    gain: Floats
    keep_white: bool = False


@dataclass(frozen=True, eq=False)
class OffsetField(Correction):
    """Add `offset` (h x w x 3) to sRGB-encoded values in 0..1."""

    kind = "offset"
    offset: Floats


@dataclass(frozen=True, eq=False)
class Picture(Correction):
    """Replace the frame: h x w x 3 is linear light, and h x w is a grey level shown as it is."""

    kind = "picture"
    values: Floats

    @property
    def gives_grey(self) -> bool:
        return self.values.ndim == 2
