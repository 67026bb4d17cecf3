"""The correction that replaces each pixel by its invariant."""

from dataclasses import dataclass

from realtime.render.corrections import Correction
from realtime.support.arrays import Floats

# Trust in a channel fades from here to full scale, since codecs blur the clipping point.
CLIPPING_STARTS = 0.94


@dataclass(frozen=True, eq=False)
class Projection(Correction):
    """Take `weights` . log2(sRGB value + 0.055) at each pixel, after `sharpening` in linear light.

    Above its toe, sRGB is (value + 0.055) ** 2.4, so the log of light needs no decoding. Within the toe the
    same formula levels off at a light of 0.0008, which does the work of Ebner's added 0.001.

    Sharpened colours are scaled back to their old peak, so that they clip where the camera did.

    A pixel's difference from `surround` (h x w) is dropped where it is within the pixel's own error, and
    kept whole where it is twice that. The error is `noise / (darkest channel + 0.055)`, and a clipped
    pixel's is that of a black one. The result is shown from `low` to `high`, as grey or through `palette`
    (N x 3, linear light).
    """

    kind = "projection"
    weights: Floats
    sharpening: Floats | None
    surround: Floats
    noise: float  # above 0
    low: float
    high: float
    palette: Floats | None = None
    strength: float = 1.0  # of the palette's colour against the frame's

    @property
    def gives_grey(self) -> bool:
        return self.palette is None
