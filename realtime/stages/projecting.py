"""What the invariant and chromaticity stages share."""

from typing import Any, NamedTuple, TypeVar

import numpy as np
from pydantic import Field

from realtime.arrays import reduced_shape
from realtime.camera_profile import CameraProfile
from realtime.color.transfer import decode, encode
from realtime.corrections.projection import Projection
from realtime.invariant.projection import sharpened
from realtime.invariant.surround import channel_weights, surround
from realtime.stages.angle import AngleSettings, AngleTracker
from realtime.stages.base import FrameView, Stage

_MOST_CELLS, _SMALLEST_CELL = 128, 4  # of the surround: cells along the longer side, and pixels in each
_ERROR_PER_LEVEL = 2.4 / 255  # d ln(light) = 2.4 d value / (value + 0.055)


class ProjectingSettings(AngleSettings):
    denoise: float = Field(
        4.0,
        ge=0,
        le=32,
        description="Colour detail that an error of this many 8-bit levels could explain is smoothed away. "
        "That hides speckle in dark, clipped and compressed areas, and faint detail with it; 0 is off.",
    )


Own = TypeVar("Own", bound=ProjectingSettings)


class Projected(NamedTuple):
    correction: Projection  # grey, shown from 0 to 1
    mean: float
    deviation: float


class Projecting(Stage[Own]):
    def __init__(self, settings: Own, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._tracker = AngleTracker(camera)
        self._sharpening = None if camera.sharpening is None else np.array(camera.sharpening, np.float32)

    def project(self, view: FrameView) -> Projected:
        weights = channel_weights(self._tracker.update(view, self.settings))
        cells = min(_MOST_CELLS, max(view.shape) // _SMALLEST_CELL + 1)
        small = view.image.reduced(reduced_shape(view.shape, cells), "srgb")
        if self._sharpening is not None:
            small = encode(sharpened(decode(small), self._sharpening))
        field, mean, deviation = surround(small, weights)
        noise = self.settings.denoise * _ERROR_PER_LEVEL
        return Projected(Projection(weights, self._sharpening, field, noise, 0, 1), mean, deviation)

    def pinned_settings(self) -> dict[str, Any]:
        return {"angle": round(self._tracker.angle, 2)}
