"""The plain values that stages hand to backends.

A correction's `kind` names what applies it: a module of cpu/, and a function of gpu/steps.py or passes.py.
Colours in a correction are always in RGB order, and its fields may have any size: the backend
stretches them bilinearly over the frame.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Literal

import numpy as np

from realtime.color.transfer import SRGB_GAMMA, SRGB_OFFSET
from realtime.support.arrays import Floats


class Correction:
    kind: ClassVar[str]
    maps: ClassVar[tuple[str, ...]] = ()  # the names of its fields of h x w or h x w x N
    stacks: ClassVar[tuple[str, ...]] = ()  # and of N x h x w

    @property
    def gives_grey(self) -> bool:
        return False

    def overall(self) -> "Correction | None":
        """Its average, which treats every place alike. None if it has nothing of the kind."""
        return None

    def with_maps(self, change: Callable[[Floats], Floats]) -> "Correction":
        """With each of its maps put through `change`, which takes and gives h x w or h x w x N."""
        maps = {name: change(getattr(self, name)) for name in self.maps}
        stacks = {name: np.stack([change(plane) for plane in getattr(self, name)]) for name in self.stacks}
        return self._with(**maps, **stacks)

    def remembering(self, memory: "AverageMemory") -> "Correction":
        """With another memory, if it has one."""
        return self._with(memory=memory) if hasattr(self, "memory") else self

    def _with(self: Any, **changes: Any) -> "Correction":
        return replace(self, **changes) if changes else self


class NoChange(Correction):
    """Leave the frame as it is. The pipeline skips it, so no backend applies it."""

    def overall(self) -> Correction:
        return self


@dataclass(frozen=True, eq=False)
class GainField(Correction):
    """Multiply linear light by `gain` (h x w x 3, above 0).

    With `keep_white`, a clipped channel is not pulled below the pixel's other channels: its true
    value is unknown, and scaling it would tint the highlight.
    """

    kind, maps = "gain", ("gain",)
    gain: Floats
    keep_white: bool = False

    def overall(self) -> Correction:
        return replace(self, gain=np.exp(np.log(self.gain).mean((0, 1), keepdims=True)))


@dataclass(frozen=True, eq=False)
class Polynomial(Correction):
    """Map the stored values of an sRGB frame by `terms` (h x w x 3 x 5, float32).

    A channel's terms multiply red, green, blue, its own square, and its own value up to TOE. Cameras run
    their brightest colours together into white, so less of a cast is left there to remove: as a pixel's peak
    nears clipping, each channel may move toward the pixel's grey level, but not past it.
    """

    TOE: ClassVar[float] = 32 / 255
    kind = "polynomial"
    terms: Floats

    def overall(self) -> Correction:
        return Polynomial(self.terms.mean((0, 1), keepdims=True))

    def with_maps(self, change: Callable[[Floats], Floats]) -> Correction:
        return Polynomial(np.stack([change(self.terms[..., n]) for n in range(self.terms.shape[-1])], -1))


@dataclass(frozen=True, eq=False)
class OffsetField(Correction):
    """Add `offset` (h x w x 3) to sRGB-encoded values in 0..1."""

    kind, maps = "offset", ("offset",)
    offset: Floats

    def overall(self) -> Correction:
        return OffsetField(self.offset.mean((0, 1), keepdims=True))


@dataclass(frozen=True, eq=False)
class Replacement(Correction):
    """Replace the frame: h x w x 3 is linear light, and h x w is a grey level shown as it is."""

    kind = "replacement"
    values: Floats

    @property
    def gives_grey(self) -> bool:
        return self.values.ndim == 2


Operation = Literal["divide", "subtract", "shift"]


@dataclass
class AverageMemory:
    """The last frame's average, in the backend's own form, so that it never leaves the GPU."""

    value: Any = None
    twin: "AverageMemory | None" = None  # for the second view of a stereo pair


@dataclass(frozen=True, eq=False)
class LocalAverage(Correction):
    """Ebner's three shaders, whose average each backend builds for itself."""

    kind = "local_average"
    operation: Operation
    reach: float
    strength: float
    weight: float  # of this frame's average against the remembered one
    relit: Floats  # the gain in light since that one
    memory: AverageMemory

    def relighting(self) -> tuple[Floats, Floats]:
        """The scale and offset that bring the remembered average into this frame's light."""
        if self.operation == "divide":
            return self.relit, 0 * self.relit
        scale = self.relit ** (1 / SRGB_GAMMA)
        return scale, SRGB_OFFSET * (scale - 1)


@dataclass(frozen=True, eq=False)
class Matte(Correction):
    """Show a small soft mask as a grey level, enlarged along the frame's own edges.

    A matte is 2 x h x w: an offset and a slope, stretched over the frame like any field. A pixel's cover is
    `offset + slope * level`, clipped to 0..1, where `level` is the mean of its sRGB values.
    """

    kind, stacks = "matte", ("matte",)
    matte: Floats

    gives_grey = True


@dataclass(frozen=True, eq=False)
class Relight(Correction):
    """Divide sRGB values plus SRGB_OFFSET by `1 - cover * loss`. `loss` is h x w x 3, below 1, of any size.

    That is a gain in linear light, except in the toe, which is raised a little more: a gain alone
    would leave a channel that the camera crushed at 0, and turn deep shadows garish.

    The cover is the lesser of those that `matte` and `limit` give. They may differ in size.
    """

    kind, maps, stacks = "relight", ("loss",), ("matte", "limit")
    matte: Floats
    loss: Floats
    limit: Floats = field(default_factory=lambda: np.array([[[1]], [[0]]], np.float32))


OWN_LEVEL = np.array([[[0]], [[1]]], np.float32)  # the offset and slope that leave a level as it is


@dataclass(frozen=True, eq=False)
class Lift(Correction):
    """Multiply sRGB values plus SRGB_OFFSET by a gain, which is a gain in linear light: a local tone map.

    The gain starts as `field` (h x w). Above 1 it is divided by `sqrt(1 + hold * (gain^2 - 1) * region^2)`,
    but stays 1 or more; `region` is the pixel's peak through `base`, an offset and a slope as in a matte. So
    bright regions roll off, and the texture within them keeps its contrast. Below 1, `hold` is 1 and `region`
    is the pixel's mean, so white stays white. The gain is then multiplied by `plain`, and by `subject`
    (3 x h x w) as far as `matte` covers the pixel. Unless that covers nothing, all three maps have one size.

    All channels are held back alike, so that a pixel's peak stays under `KNEE + (1 - KNEE) * peak`: nothing
    new clips, and no hue changes. In the toe, where a gain would move black, its square is the factor.
    """

    KNEE: ClassVar[float] = 0.85
    kind, maps, stacks = "lift", ("field",), ("base", "matte", "subject")
    field: Floats
    base: Floats
    hold: float
    plain: float
    matte: Floats
    subject: Floats

    def overall(self) -> Correction:
        return replace(self, field=self.field.mean(keepdims=True), base=OWN_LEVEL, matte=0 * OWN_LEVEL)


@dataclass(frozen=True, eq=False)
class Denoise(Correction):
    """Average each sRGB pixel with like neighbours, and with the last result where that is like it too.

    `noise` (h x w, above 0, up to MOST) is a channel's deviation. A difference is
    `level^2 + COLOR * colour^2`. Its weight falls from 1 to 0 as it rises to `(ALIKE * noise)^2`, or to
    `(STILL * noise)^2` for the last result.

    The level is averaged over the eight nearest pixels, by their levels alone. Colour is averaged in blocks
    of two pixels by two, over eight that are `reach` away. The more a last result counts, the less either is
    smoothed, so what stands still keeps its detail. A pixel takes the blocks' colour, interpolated along its
    row, by twice the weight that this would have as a last result, up to 1.
    """

    MOST: ClassVar[float] = 0.1
    MOST_REACH: ClassVar[int] = 4
    ALIKE: ClassVar[float] = 4.5
    STILL: ClassVar[float] = 2.2
    COLOR: ClassVar[float] = (26 / 128) ** 2  # its root is whole in the 8-bit kernel's units
    # The most of its smoothing that the level gets; the rest keeps skin from wax.
    LEVEL: ClassVar[float] = 0.9
    YIELD: ClassVar[float] = 0.6  # how much of its smoothing colour gives up to a last result
    kind, maps = "denoise", ("noise", "kept")
    noise: Floats
    kept: Floats  # of the same size: the share of a last result that is just like this frame
    memory: AverageMemory

    @staticmethod
    def reach(shape: tuple[int, ...]) -> int:
        """In blocks. Blotches of colour are larger in a larger picture."""
        return min(1 + max(shape) // 960, Denoise.MOST_REACH)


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

    kind, maps = "projection", ("surround",)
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


@dataclass(frozen=True, eq=False)
class RangeNormalisation(Correction):
    """Map `(light - average) * scale` into 0..1: by a sigmoid, or else by adding a half and clipping."""

    kind, maps = "range_normalisation", ("average", "scale")
    average: Floats  # h x w x 3
    scale: Floats  # h x w x 3
    sigmoid: bool
    strength: float


@dataclass(frozen=True, eq=False)
class ContrastNormalisation(Correction):
    """Show each pixel's difference from its surround, over the surround's own deviation, at several scales.

    A pixel's tone is `luma / (luma + knee)`, from its sRGB values. Each backend takes the mean tone and the
    mean square in cells, and contrast.py makes a slope and an offset of them. Applied to the tone, those give
    `z`, which is shown as the luma `(1 + z / sqrt(1 + z^2)) / 2`. Colours keep their hue, and their
    saturation as far as it fits.
    """

    LUMA: ClassVar[Floats] = np.array([0.299, 0.587, 0.114], np.float32)  # as trackers turn colour to grey
    kind, maps = "contrast_normalisation", ("gain",)
    knee: float
    noise: float  # the deviation of an sRGB value; above 0
    gain: Floats  # h x w, of the result's contrast
    strength: float
