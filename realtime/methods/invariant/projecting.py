"""What the invariant and chromaticity stages share."""

from typing import Annotated, Any, Literal, NamedTuple, TypeVar

import numpy as np
from pydantic import Field

from realtime.color.transfer import decode
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.invariant.angle import AngleSettings, AngleTracker
from realtime.methods.invariant.surround import channel_weights, color_noise, sharpened_srgb, surround
from realtime.methods.stage import FrameView, Stage
from realtime.methods.timeline.follower import Follower
from realtime.methods.timeline.schedule import Schedule
from realtime.render.corrections import Projection
from realtime.support.arrays import Floats, reduced_shape

_MOST_CELLS, _SMALLEST_CELL = 96, 4  # of the surround: cells along the longer side, and pixels in each
_ERROR_PER_LEVEL = 2.4 / 255  # d ln(light) = 2.4 d value / (value + 0.055)
_LEAST_LEVELS, _MOST_LEVELS = 2.0, 20.0  # of auto denoising; JPEG's blocks need the first, and measure as 0
_DEVIATIONS_HIDDEN = 2.5
_NOISE_ROWS, _NOISE_SECONDS = 6, 0.5  # how much is measured, and how often
_NOISE_SMOOTHING = 2.0  # seconds


class ProjectingSettings(AngleSettings):
    denoise: Literal["auto"] | Annotated[float, Field(ge=0, le=64)] = Field(
        "auto",
        description="Colour detail that an error of this many 8-bit levels could explain is smoothed away. "
        "That hides speckle in dark, clipped and compressed areas, and faint detail with it. auto measures "
        "the footage's noise; 0 is off.",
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
        self._schedule, self._levels = Schedule[float](), Follower()

    def project(self, view: FrameView) -> Projected:
        weights = channel_weights(self._tracker.update(view, self.settings))
        cells = min(_MOST_CELLS, max(view.shape) // _SMALLEST_CELL + 1)
        small = view.image.reduced(reduced_shape(view.shape, cells), "srgb")
        if self._sharpening is not None:
            small = sharpened_srgb(decode(small), self._sharpening)
        field, mean, deviation = surround(small, weights)
        wanted = self.settings.denoise
        levels = self._measured_levels(view, weights) if wanted == "auto" else wanted
        noise = max(levels, 1e-3) * _ERROR_PER_LEVEL
        return Projected(Projection(weights, self._sharpening, field, noise, 0, 1), mean, deviation)

    def _measured_levels(self, view: FrameView, weights: Floats) -> float:
        def measure() -> float:
            rows = view.image.sampled((min(_NOISE_ROWS, view.shape[0]), view.shape[1]))
            noise = color_noise(sharpened_srgb(rows, self._sharpening), weights)
            return min(max(_DEVIATIONS_HIDDEN * noise / _ERROR_PER_LEVEL, _LEAST_LEVELS), _MOST_LEVELS)

        latest = self._schedule.update(view, lambda: measure, _NOISE_SECONDS, waits=True)
        return self._levels.follow(view, latest.value if latest else measure(), _NOISE_SMOOTHING)

    def pinned_settings(self) -> dict[str, Any]:
        return {"angle": round(self._tracker.angle, 2)}
