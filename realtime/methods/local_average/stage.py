"""Ebner's three local shaders (2009, section 3)."""

from typing import ClassVar

import numpy as np
from pydantic import Field

from realtime.methods.camera_profile import CameraProfile
from realtime.methods.classic.estimates import gray_world
from realtime.methods.stage import Analysis, FrameView, Smoothing, Stage, Strength
from realtime.methods.timeline.follower import Follower
from realtime.render.corrections import AverageMemory, LocalAverage, Operation
from realtime.render.pyramid import local_average, pyramid_base_shape
from realtime.support.arrays import resized
from realtime.support.settings import Settings

_REPORT_SIZE = 6  # the light is only reported from this copy; the backend builds its own average


class LocalSettings(Settings):
    strength: Strength = 1.0
    reach: float = Field(
        0.3,
        ge=0.02,
        le=1,
        description="Averaging width as a fraction of the longer side. Small values follow nearby lamps "
        "but bleach large coloured objects.",
    )
    smoothing: Smoothing = 0.2


class _Local(Stage[LocalSettings]):
    settings_type = LocalSettings
    operation: ClassVar[Operation]

    def __init__(self, settings: LocalSettings, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._memory = AverageMemory()
        self._colors, self._average = Follower(), Follower()

    def analyse(self, view: FrameView) -> Analysis:
        settings = self.settings
        weight, gain = (
            self._average.weight(view, settings.smoothing),
            np.exp(view.moment.light * (not view.frozen)),
        )
        colors = self._colors.follow(view, view.reduced(_REPORT_SIZE), settings.smoothing, gain=gain)
        base_shape = pyramid_base_shape(view.shape, settings.reach)
        return Analysis(
            LocalAverage(self.operation, settings.reach, settings.strength, weight, gain, self._memory),
            illuminant=gray_world(colors),
            illuminant_map=lambda: local_average(resized(colors, base_shape)),
        )


class LocalDivide(_Local):
    operation = "divide"


class LocalSubtract(_Local):
    operation = "subtract"


class LocalShift(_Local):
    operation = "shift"
