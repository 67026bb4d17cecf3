"""Puts a file's frames through the pipeline, leaving whatever else they carry attached."""

from dataclasses import replace
from typing import Any

import numpy as np

from realtime.apps.convert.job import Conversion
from realtime.color.ycbcr import Planes
from realtime.media.compose import side_by_side
from realtime.media.frame import Frame
from realtime.media.stills.reader import Still
from realtime.media.turning import turned
from realtime.media.video_frame import only_planes
from realtime.pipeline.depth import at_full_scale
from realtime.pipeline.pipeline import Pipeline
from realtime.pipeline.result import Result
from realtime.pipeline.unchanged import UnchangedWatch
from realtime.render.backend import Image
from realtime.support.notices import log


class _VideoPipeline(Pipeline):
    def process_planes(self, frame: Frame, planes: Planes) -> tuple[Image, Result]:
        _, after, findings = self._run(frame, planes=planes)
        return after, Result(after.shape, findings)


class Corrector:
    def __init__(self, conversion: Conversion) -> None:
        self._pipeline = _VideoPipeline(replace(conversion.config, bits=None))
        self._bits = conversion.config.bits  # a file is written at full scale, so that it shows rightly
        log.info("backend: %s", self._pipeline.backend)
        self._side_by_side, self._orientation = conversion.side_by_side, conversion.orientation
        self.unchanged = UnchangedWatch()
        self.frames = 0

    def __call__(self, frame: Frame) -> Frame:
        self.frames += 1
        frame = turned(frame, self._orientation)
        if planes := only_planes(frame):
            return self._from_planes(frame, planes)
        frame = at_full_scale(frame, self._bits)
        result = self._pipeline.process(frame)
        if self.unchanged.wants(frame.timestamp):
            self.unchanged.add(frame.image, result)
        changes: dict[str, Any] = {"image": result.image}
        if self._side_by_side:
            changes["image"] = side_by_side(frame.image, changes["image"])
            if (alpha := getattr(frame, "alpha", None)) is not None:
                changes["alpha"] = np.hstack([alpha, alpha])
            if isinstance(frame, Still):  # a comparison has no place on the ground, and no use for bands
                changes |= {
                    "bands": None,
                    "metadata": {key: each for key, each in frame.metadata.items() if key != "tiff_tags"},
                }
        return replace(frame, **changes)

    def _from_planes(self, frame: Any, planes: Planes) -> Frame:
        after, result = self._pipeline.process_planes(frame, planes)
        changed = after.to_planes()
        done = (
            replace(frame, image=None, planes=changed) if changed else replace(frame, image=after.to_array())
        )
        if self.unchanged.wants(frame.timestamp):
            result.image = done.image
            self.unchanged.add(frame.image, result)
        return done
