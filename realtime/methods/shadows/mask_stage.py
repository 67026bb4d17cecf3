"""A soft mask of whole shadows."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from pydantic import Field

from realtime.methods.camera_profile import CameraProfile
from realtime.methods.scene.motion import relative_change, renewal
from realtime.methods.scene.watcher import Scene, find_scene
from realtime.methods.shadows.given_mask import GivenMask, MaskSettings
from realtime.methods.shadows.matte import along_edges, mean_level, soft_mask
from realtime.methods.smoothing import follow, new_weight
from realtime.methods.stage import Analysis, FrameView, Smoothing, Stage
from realtime.render.corrections import Matte, Replacement
from realtime.support.arrays import Floats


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

    picture: Floats  # sRGB
    level: Floats  # the mean of its channels, settled like the odds
    weight: Floats  # of this frame against what is remembered, for each pixel


Regional = TypeVar("Regional", bound=RegionSettings)


class RegionStage(Stage[Regional]):
    """A stage that starts from the odds of shadow. They settle where the picture is still, and only there."""

    def __init__(self, settings: Regional, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self.given = GivenMask()
        self._level: Floats | None = None
        self._odds: Floats | None = None

    def scene(self, view: FrameView) -> Scene:
        return find_scene(view, remembers=self.settings.smoothing > 0)

    def look(self, view: FrameView, picture: Floats) -> Look:
        level = mean_level(picture)
        moved = renewal(relative_change(self._level, level)) * (not view.frozen)
        weight = np.maximum(moved, new_weight(view, self.settings.smoothing))
        self._level = follow(self._level, level, weight)
        return Look(picture, self._level, weight)

    def odds(self, scene: Scene, look: Look) -> Floats:
        self._odds = follow(self._odds, scene.maps.shadow_odds, look.weight)
        return self._odds + np.float32(self.settings.sensitivity)


class ShadowMask(RegionStage[RegionSettings]):
    settings_type = RegionSettings
    gives_grey = True

    def analyse(self, view: FrameView) -> Analysis:
        given = self.given.read(view, self.settings, view.shape)
        if given is not None:
            return Analysis(Replacement(given), shadow_mask=lambda: given)
        scene = self.scene(view)
        look = self.look(view, scene.picture_of(view))
        mask = soft_mask(self.odds(scene, look))
        return Analysis(Matte(along_edges(mask, look.level)), shadow_mask=lambda: mask)
