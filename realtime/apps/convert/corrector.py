"""Puts a file's frames through the pipeline, leaving whatever else they carry attached."""

from dataclasses import replace
from typing import Any

import numpy as np

from realtime.apps.convert.job import Conversion
from realtime.media.compose import side_by_side
from realtime.media.frame import Frame
from realtime.pipeline.pipeline import Pipeline
from realtime.support.arrays import Pixels, to_unit
from realtime.support.notices import log


class Corrector:
    def __init__(self, conversion: Conversion) -> None:
        self._pipeline = Pipeline(conversion.config)
        log.info("backend: %s", self._pipeline.backend)
        self._side_by_side = conversion.side_by_side
        self._saw_colour = False
        self.frames = 0

    def __call__(self, frame: Frame) -> Frame:
        self.frames += 1
        self._saw_colour = self._saw_colour or _has_colour(frame.image)
        changes: dict[str, Any] = {"image": self._pipeline.process(frame).image}
        if self._side_by_side:
            changes["image"] = side_by_side(frame.image, changes["image"])
            if (alpha := getattr(frame, "alpha", None)) is not None:
                changes["alpha"] = np.hstack([alpha, alpha])
        return replace(frame, **changes)

    def notice_if_grey(self, name: str) -> None:
        if self.frames and not self._saw_colour:
            log.warning("%s is grey, so it has no colour to judge the light by", name)


def _has_colour(image: Pixels) -> bool:
    step = max(max(image.shape) // 256, 1)
    sample = to_unit(image[::step, ::step])
    return bool(np.abs(sample[..., ::2] - sample[..., 1:2]).max() > 2.5 / 255)
