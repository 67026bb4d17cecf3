"""A soft mask of whole shadows."""

from typing import TypeVar

import numpy as np
from pydantic import Field

from realtime.methods.camera_profile import CameraProfile
from realtime.methods.scene.watcher import Scene, find_scene
from realtime.methods.shadows.given_mask import GivenMask, MaskSettings
from realtime.methods.shadows.matte import along_edges, mean_level, soft_mask
from realtime.methods.shadows.tuning import TUNING
from realtime.methods.stage import Analysis, FrameView, Smoothing, Stage
from realtime.methods.timeline.follower import MapFollower
from realtime.render.corrections import Matte, Replacement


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
        description="Time constant in seconds, along the picture's motion; 0 treats each frame alone.",
    )


Regional = TypeVar("Regional", bound=RegionSettings)


class RegionStage(Stage[Regional]):
    """A stage that starts from the odds of shadow."""

    def __init__(self, settings: Regional, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self.given, self.follower = GivenMask(), MapFollower()

    def scene(self, view: FrameView) -> Scene:
        return find_scene(view) if self.settings.smoothing else find_scene(view, 0)


class ShadowMask(RegionStage[RegionSettings]):
    settings_type = RegionSettings
    gives_grey = True

    def analyse(self, view: FrameView) -> Analysis:
        given = self.given.read(view, self.settings, view.shape)
        if given is not None:
            return Analysis(Replacement(given), shadow_mask=lambda: given)
        scene = self.scene(view)
        level = mean_level(scene.picture_of(view))
        odds = self.follower.follow_map(
            view, scene.maps.shadow_odds, level, self.settings.smoothing, TUNING.odds_per_level
        )
        mask = soft_mask(odds + np.float32(self.settings.sensitivity))
        return Analysis(Matte(along_edges(mask, level)), shadow_mask=lambda: mask)
