"""Gray world and white patch: divide the whole frame by one estimate."""

from abc import abstractmethod
from typing import TypeVar

import numpy as np
from pydantic import Field

from realtime.methods.classic.estimates import gray_world, white_patch
from realtime.methods.gains import balancing_gain
from realtime.methods.one_light import OneLightSettings, OneLightStage
from realtime.methods.stage import Analysis, FrameView
from realtime.render.corrections import GainField
from realtime.support.arrays import Floats

DARKEST_LIGHT = 1e-4


class GrayWorldSettings(OneLightSettings):
    keep_brightness: bool = Field(
        False, description="Remove only the light's colour. The papers divide by its brightness too."
    )


class WhitePatchSettings(GrayWorldSettings):
    percentile: float = Field(
        100.0,
        ge=50,
        le=100,
        description="The level taken for white. Below 100, glints and lamps are passed over.",
    )


ClassicSettings = TypeVar("ClassicSettings", bound=GrayWorldSettings)


class _Classic(OneLightStage[ClassicSettings]):
    @abstractmethod
    def estimate(self, view: FrameView) -> Floats: ...

    def analyse(self, view: FrameView) -> Analysis:
        found = self.estimate(view)
        light = np.maximum(self.smoothed(view, found if found.max() > DARKEST_LIGHT else None), DARKEST_LIGHT)
        strength = self.settings.strength
        gain = balancing_gain(light, strength=strength) if self.settings.keep_brightness else light**-strength
        return Analysis(GainField(gain[None, None]), illuminant=light)


class GrayWorld(_Classic[GrayWorldSettings]):
    settings_type = GrayWorldSettings

    def estimate(self, view: FrameView) -> Floats:
        return gray_world(view.reduced(64))


class WhitePatch(_Classic[WhitePatchSettings]):
    settings_type = WhitePatchSettings

    def estimate(self, view: FrameView) -> Floats:
        return white_patch(view.sampled(256), percentile=self.settings.percentile)
