"""White balance from highlights (Tan et al. 2004)."""

from pydantic import Field

from realtime.methods.gains import balancing_gain
from realtime.methods.one_light import OneLightSettings, OneLightStage
from realtime.methods.specular.highlights import SpecularEstimate, estimate_from_highlights
from realtime.methods.stage import Analysis, FrameView
from realtime.render.corrections import GainField

ANALYSIS_SIDE = 640
MAX_GAIN = 8.0


class SpecularSettings(OneLightSettings):
    intensity_threshold: float = Field(
        0.6,
        gt=0,
        lt=1,
        description="A highlight is brighter than this share of the brightest unclipped pixel.",
    )
    saturation_threshold: float = Field(
        0.6, gt=0, le=1, description="A highlight is paler than this share of the greatest saturation."
    )
    least_confidence: float = Field(
        0.25, ge=0, le=1, description="Below this, a frame's estimate is dropped and the last good one holds."
    )


def read_highlights(view: FrameView, settings: SpecularSettings) -> SpecularEstimate:
    return estimate_from_highlights(
        view.sampled(ANALYSIS_SIDE),
        intensity=settings.intensity_threshold,
        saturation=settings.saturation_threshold,
    )


class Specular(OneLightStage[SpecularSettings]):
    settings_type = SpecularSettings

    def analyse(self, view: FrameView) -> Analysis:
        settings, found = self.settings, read_highlights(view, self.settings)
        light = self.smoothed(view, found.light if found.confidence >= settings.least_confidence else None)
        gain = balancing_gain(light, strength=settings.strength, max_gain=MAX_GAIN)
        return Analysis(
            GainField(gain[None, None], keep_white=True),
            illuminant=self._light,
            confidence=found.confidence if settings.light is None else 1.0,
            details={"highlight_pixels": len(found.pixels)},
        )
