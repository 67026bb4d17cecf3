"""What the stages that estimate a single light have in common: smoothing, holding and saving it."""

from typing import Any, TypeVar

import numpy as np
from pydantic import Field

from realtime.methods.balance.settings import Color
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.stage import FrameView, Smoothing, Stage, Strength
from realtime.methods.timeline.follower import Follower
from realtime.support.arrays import Floats
from realtime.support.settings import Settings


class OneLightSettings(Settings):
    strength: Strength = 1.0
    smoothing: Smoothing = 0.3
    light: Color | None = Field(
        None, description="A fixed light, as linear [red, green, blue]: a saved estimate."
    )


Own = TypeVar("Own", bound=OneLightSettings)


class OneLightStage(Stage[Own]):
    def __init__(self, settings: Own, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._follower = Follower()

    @property
    def _light(self) -> Floats | None:
        return self._follower.value

    def smoothed(self, view: FrameView, found: Floats | None) -> Floats:
        """The light to remove, given this frame's estimate or None. It is white until one is found."""
        if self.settings.light is not None:
            self._follower.value = np.array(self.settings.light)
        else:
            self._follower.follow(view, found, self.settings.smoothing, gain=np.exp(view.moment.light))
        return np.ones(3) if self._light is None else self._light

    def pinned_settings(self) -> dict[str, Any]:
        return {} if self._light is None else {"light": self._light.astype(np.float64).round(6).tolist()}
