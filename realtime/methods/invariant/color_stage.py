"""The colour shadow-free image (Lu 2006, section 5.2; Ebner 2009, shader 4)."""

from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from realtime.methods.camera_profile import CameraProfile
from realtime.methods.invariant.projecting import Projecting, ProjectingSettings
from realtime.methods.invariant.relighting import brightest_light, relit
from realtime.methods.stage import Analysis, FrameView, Smoothing, Strength
from realtime.methods.timeline.follower import Follower

_SAMPLE_SIZE = 128
_PALETTE_VALUES = np.linspace(-6, 6, 385, dtype=np.float32)  # every invariant that a frame can hold


class ChromaticitySettings(ProjectingSettings):
    strength: Strength = 1.0
    offset: Literal["auto"] | Annotated[float, Field(ge=-3, le=3)] = Field(
        "auto",
        description="The light to add back. auto takes it from the brightest 1% of pixels, as Lu does. "
        "A number fixes it: 0 is neutral, above 0 is warmer, and Ebner uses 0.5.",
    )
    smoothing: Smoothing = Field(1.0, description="Time constant of the auto offset in seconds; 0 is off.")


class Chromaticity(Projecting[ChromaticitySettings]):
    settings_type = ChromaticitySettings

    def __init__(self, settings: ChromaticitySettings, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._offset = Follower()

    def analyse(self, view: FrameView) -> Analysis:
        projected, angle = self.project(view), self._tracker.angle
        wanted = self.settings.offset
        self._offset.value = self._followed_light(view) if wanted == "auto" else wanted
        offset = self._offset.value or 0.0
        correction = replace(
            projected.correction,
            low=float(_PALETTE_VALUES[0]),
            high=float(_PALETTE_VALUES[-1]),
            palette=relit(_PALETTE_VALUES, angle, offset, self._sharpening),
            strength=self.settings.strength,
        )
        return Analysis(correction, details={"angle": angle, "offset": offset})

    def _followed_light(self, view: FrameView) -> float | None:
        seen = brightest_light(view.sampled(_SAMPLE_SIZE), self._tracker.angle, self._sharpening)
        return self._offset.follow(view, seen, self.settings.smoothing)

    def pinned_settings(self) -> dict[str, Any]:
        offset = self._offset.value
        light = {} if offset is None else {"offset": round(min(max(offset, -3), 3), 4)}
        return super().pinned_settings() | light
