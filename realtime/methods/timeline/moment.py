"""What the timeline tells the stages about a frame."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from realtime.support.arrays import Color, Floats

if TYPE_CHECKING:
    from realtime.methods.timeline.change import Change

Fade = Literal["in", "out"] | None
NO_LIGHT = np.zeros(3, np.float32)  # most frames have this very one, which spares the arithmetic


@dataclass(frozen=True, eq=False)
class Moment:
    elapsed: float = math.inf  # seconds since the last frame; infinite for the first, and if time jumps back
    is_cut: bool = True  # this frame begins a shot
    is_blank: bool = False  # it shows nothing to judge
    is_drawn: bool = False  # a slide, a title card or a screen
    fade: Fade = None
    # The log gain of each channel since the last frame, as far as the stages before have left it.
    light: Color = field(default_factory=lambda: NO_LIGHT)
    trust: float = 1.0  # in estimates from this frame: low while something crosses an otherwise calm view
    cells: Floats = field(default_factory=lambda: np.zeros(0))  # of the thumbnail, to compare with later ones
    change: "Change | None" = None  # the measurement itself, unless this is a cut or a blank

    @property
    def flow(self) -> Floats | None:
        return self.change.flow if self.change else None

    @cached_property
    def largest_change(self) -> float:
        """Of any channel's light."""
        return max(map(abs, self.light.tolist()))

    def after(self, last_gain: Color | None, gain: Color | None) -> "Moment":
        """As the next stage sees it, given a stage's log gains for the last frame and for this one."""
        if self.fade:
            return self
        if last_gain is None or gain is None or self.is_cut:
            return self if self.light is NO_LIGHT else replace(self, light=NO_LIGHT)
        if gain is last_gain:
            return self
        return replace(self, light=self.light + (gain - last_gain))
