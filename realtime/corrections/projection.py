"""The correction that replaces each pixel by its invariant."""

from dataclasses import dataclass

from realtime.arrays import Floats
from realtime.corrections import Correction

# Above its toe, sRGB is (value + 0.055) ** 2.4, so the log of light needs no decoding. Within the toe the
# same formula levels off at a light of 0.0008, which does the work of Ebner's added 0.001.
SRGB_OFFSET = 0.055

# A channel's error grows by this many times as it nears full scale, since codecs blur the clipping point.
CLIPPING_STARTS, CLIPPING_ERROR = 0.94, 12.0


@dataclass(frozen=True, eq=False)
class Projection(Correction):
    """Take `weights` . log2(sRGB value + 0.055) at each pixel, after `sharpening` in linear light.

    A pixel keeps only as much of its difference from `surround` (h x w) as its own error cannot explain.
    That error is `noise / (darkest channel + 0.055)`, and more near clipping. The result is shown from
    `low` to `high`, as grey or through `palette` (N x 3, linear light).
    """

    kind = "projection"
    weights: Floats
    sharpening: Floats | None
    surround: Floats
    noise: float
    low: float
    high: float
    palette: Floats | None = None
    strength: float = 1.0  # of the palette's colour against the frame's

    @property
    def gives_grey(self) -> bool:
        return self.palette is None
