"""A soft mask of whole shadows."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from pydantic import Field

from realtime.methods.camera_profile import CameraProfile
from realtime.methods.shadows.evidence import evidence_shape
from realtime.methods.shadows.given_mask import GivenMask, MaskSettings
from realtime.methods.shadows.matte import along_edges, mean_level, soft_mask
from realtime.methods.shadows.motion import relative_change, renewal
from realtime.methods.shadows.network import load_weights, shadow_odds
from realtime.methods.shadows.regions import filled
from realtime.methods.smoothing import follow, new_weight
from realtime.methods.stage import Analysis, FrameView, Smoothing, Stage
from realtime.render.corrections import Matte, Replacement
from realtime.support.arrays import Floats, resized


class RegionSettings(MaskSettings):
    sensitivity: float = Field(
        0.0,
        ge=-5,
        le=5,
        description="Added to the log odds of shadow. Higher finds more shadows, "
        "and takes more dark things for them.",
    )
    smoothing: Smoothing = Field(
        0.3,
        description="Time constant in seconds where the picture is still; 0 treats each frame alone.",
    )


@dataclass(frozen=True, eq=False)
class Look:
    """A small copy of one frame, and how it differs from the frames before."""

    encoded: Floats  # sRGB, half as large again as `small`
    small: Floats  # the size that the network takes
    level: Floats  # the mean of `small`'s channels, settled like the odds
    change: Floats
    weight: Floats  # of this frame against what is remembered, for each pixel of `small`


Regional = TypeVar("Regional", bound=RegionSettings)


class RegionStage(Stage[Regional]):
    """A stage that starts from the odds of shadow. They settle where the picture is still, and only there."""

    def __init__(self, settings: Regional, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self.given = GivenMask()
        self._level: Floats | None = None
        self._odds: Floats | None = None

    def look(self, view: FrameView) -> Look:
        height, width = evidence_shape(view.shape)
        shape = 3 * height // 2, 3 * width // 2
        encoded = view.image.reduced((min(shape[0], view.shape[0]), min(shape[1], view.shape[1])), "srgb")
        small = resized(encoded, (height, width))
        level = mean_level(small)
        change = relative_change(self._level, level)
        weight = np.maximum(renewal(change) * (not view.frozen), new_weight(view, self.settings.smoothing))
        self._level = follow(self._level, level, weight)
        return Look(resized(encoded, shape), small, self._level, change, weight)

    def odds(self, look: Look) -> Floats:
        now = filled(shadow_odds(look.small, load_weights()), look.small)
        self._odds = follow(self._odds, now, look.weight)
        return self._odds + np.float32(self.settings.sensitivity)


class ShadowMask(RegionStage[RegionSettings]):
    settings_type = RegionSettings
    gives_grey = True

    def analyse(self, view: FrameView) -> Analysis:
        given = self.given.read(view, self.settings, view.shape)
        if given is not None:
            return Analysis(Replacement(given), shadow_mask=lambda: given)
        look = self.look(view)
        mask = soft_mask(self.odds(look), look.level)
        return Analysis(Matte(along_edges(mask, look.level)), shadow_mask=lambda: mask)
