"""A shadow mask from the user, which replaces a stage's own."""

from pathlib import Path

import cv2
from pydantic import Field

from realtime.media.stills.reader import read_still
from realtime.methods.stage import FrameView
from realtime.support.arrays import Floats, to_unit
from realtime.support.errors import ConfigError
from realtime.support.settings import Settings

_ASPECT_TOLERANCE = 0.03


class MaskSettings(Settings):
    mask: Path | None = Field(
        None, description="A picture of the frame's shape, white in shadow, to use in place of detection."
    )


def scaled(values: Floats, shape: tuple[int, int]) -> Floats:
    """Averaged when made smaller, and interpolated when made larger."""
    shrinks = values.shape[0] >= shape[0] and values.shape[1] >= shape[1]
    return cv2.resize(values, shape[::-1], interpolation=cv2.INTER_AREA if shrinks else cv2.INTER_LINEAR)


class GivenMask:
    """The caller's mask for this frame, or else the `mask` file, which is read once."""

    def __init__(self) -> None:
        self._files: dict[Path, Floats] = {}
        self._scaled: dict[tuple[Path, tuple[int, int]], Floats] = {}

    def read(self, view: FrameView, settings: MaskSettings, shape: tuple[int, int]) -> Floats | None:
        if view.given_shadow_mask is not None:
            return scaled(view.given_shadow_mask, shape)
        path = settings.mask
        if path is None:
            return None
        if path not in self._files:
            self._files = {path: to_unit(read_still(path).image).mean(-1)}
        height, width = self._files[path].shape
        if abs(width * view.shape[0] / (height * view.shape[1]) - 1) > _ASPECT_TOLERANCE:
            raise ConfigError(
                f"the mask {path} is {width}x{height} and the frame is {view.shape[1]}x{view.shape[0]}; "
                "give a mask of the same shape"
            )
        if (path, shape) not in self._scaled:
            self._scaled = {(path, shape): scaled(self._files[path], shape)}
        return self._scaled[path, shape]
