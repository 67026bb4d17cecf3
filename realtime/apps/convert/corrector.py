"""Puts a file's frames through the pipeline, leaving whatever else they carry attached."""

from dataclasses import replace
from typing import Any

import numpy as np

from realtime.apps.convert.job import Conversion
from realtime.media.compose import side_by_side
from realtime.media.frame import Frame
from realtime.pipeline.pipeline import Pipeline
from realtime.pipeline.unchanged import UnchangedWatch
from realtime.support.notices import log


class Corrector:
    def __init__(self, conversion: Conversion) -> None:
        self._pipeline = Pipeline(conversion.config)
        log.info("backend: %s", self._pipeline.backend)
        self._side_by_side = conversion.side_by_side
        self.unchanged = UnchangedWatch()
        self.frames = 0

    def __call__(self, frame: Frame) -> Frame:
        self.frames += 1
        result = self._pipeline.process(frame)
        self.unchanged.add(frame.image, result)
        changes: dict[str, Any] = {"image": result.image}
        if self._side_by_side:
            changes["image"] = side_by_side(frame.image, changes["image"])
            if (alpha := getattr(frame, "alpha", None)) is not None:
                changes["alpha"] = np.hstack([alpha, alpha])
        return replace(frame, **changes)
