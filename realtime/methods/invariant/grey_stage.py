"""The grey shadow-free image (Ebner 2009, sections 4 and 5; Lu 2006, chapter 3)."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np
from pydantic import Field, field_validator

from realtime.methods.camera_profile import CameraProfile
from realtime.methods.invariant.projecting import Projected, Projecting, ProjectingSettings
from realtime.methods.invariant.projection import invariant
from realtime.methods.stage import Analysis, FrameView, Smoothing
from realtime.methods.timeline.follower import Follower
from realtime.support.arrays import Floats

_DEVIATIONS_SHOWN = 3.0
_LEAST_HALF_RANGE = 0.3  # a scene of one surface is not stretched until its noise fills the range
_SLACK = 0.1  # the share of the range by which the scene may differ before the range follows


class InvariantSettings(ProjectingSettings):
    range: Literal["auto"] | tuple[float, float] = Field(
        "auto",
        description="The invariant values shown as black and white, such as [-0.5, 0.5]. auto fits the "
        "scene, and holds still until the scene has clearly changed.",
    )
    smoothing: Smoothing = Field(3.0, description="Time constant of the auto range in seconds; 0 is off.")
    unscaled: bool = Field(
        False,
        description="Also give Python callers `result.invariant`: float32 values with no range and no "
        "denoising. It takes several times as long.",
    )

    @field_validator("range")
    @classmethod
    def _rises(cls, limits: Any) -> Any:
        if limits != "auto" and limits[1] - limits[0] < 1e-3:
            raise ValueError("the second value must be above the first")
        return limits


class Invariant(Projecting[InvariantSettings]):
    settings_type = InvariantSettings
    gives_grey = True

    def __init__(self, settings: InvariantSettings, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._range = Follower()

    def analyse(self, view: FrameView) -> Analysis:
        projected, angle = self.project(view), self._tracker.angle
        wanted = self.settings.range
        self._range.value = self._steady_range(view, projected) if wanted == "auto" else np.array(wanted)
        low, high = self._range.value.tolist()
        analysis = Analysis(
            replace(projected.correction, low=low, high=high), details={"angle": angle, "range": [low, high]}
        )
        if self.settings.unscaled:
            return replace(analysis, invariant=invariant(view.linear(), angle, self._sharpening))
        return analysis

    def _steady_range(self, view: FrameView, projected: Projected) -> Floats:
        half = max(_DEVIATIONS_SHOWN * projected.deviation, _LEAST_HALF_RANGE)
        fitted = np.array([projected.mean - half, projected.mean + half])
        shown, smoothing = self._range.value, self.settings.smoothing
        if shown is not None and smoothing and not view.moment.is_cut:
            slack = _SLACK * (shown[1] - shown[0])
            fitted = np.minimum(np.maximum(shown, fitted - slack), fitted + slack)
        return self._range.follow(view, fitted, smoothing)

    def pinned_settings(self) -> dict[str, Any]:
        shown = {} if self._range.value is None else {"range": tuple(self._range.value.round(4).tolist())}
        return super().pinned_settings() | shown
