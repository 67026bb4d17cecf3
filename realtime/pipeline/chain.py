"""Runs a config's stages over frames, leaving the picture wherever the backend keeps it."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from realtime.config.schema import Config, StageConfig
from realtime.media.frame import Frame
from realtime.methods.registry import stage_type
from realtime.methods.stage import Analysis, FrameView, Stage
from realtime.pipeline.result import Findings, Result
from realtime.render.backend import Backend, Image
from realtime.support.arrays import Floats, Pixels


def _read_picture(path: Path) -> Frame:
    from realtime.media.stills.reader import read_still

    return read_still(path)


@dataclass(frozen=True)
class Rendered:
    """One frame through the chain. On the GPU, its images last only until the next frame."""

    before: Image
    after: Image
    analyses: list[Analysis]

    def findings(self) -> Findings:
        return Findings(self.after.shape, self.analyses)

    def result(self, out: Pixels | None = None) -> Result:
        """On the GPU, this reads the picture back."""
        return Result(self.after.to_array(out), self.analyses)


class StageChain:
    """The one pipeline behind the window, the converter, the ROS node and the Python API."""

    def __init__(self, config: Config, backend: Backend) -> None:
        self.config = config
        self.backend = backend
        self.frozen = False
        self.reset()

    def reset(self) -> None:
        self.stages = [self._build(stage) for stage in self.config.stages]
        self._last_timestamp: float | None = None

    def _build(self, stage: StageConfig) -> Stage[Any]:
        return stage_type(stage.method)(stage.settings, self.config.camera)

    def reconfigure(self, config: Config) -> None:
        """Change settings between frames. A stage keeps its memory if it keeps its place and camera."""
        kept = dict(enumerate(self.stages)) if config.camera == self.config.camera else {}
        self.config = config
        self.stages = []
        for place, wanted in enumerate(config.stages):
            stage = kept[place] if type(kept.get(place)) is stage_type(wanted.method) else self._build(wanted)
            stage.settings = wanted.settings
            self.stages.append(stage)

    def pinned_config(self) -> Config:
        """The config with each stage's present estimate written in as a fixed value."""
        stages = [
            StageConfig(
                wanted.method, stage.settings_type(**{**dict(wanted.settings), **stage.pinned_settings()})
            )
            for wanted, stage in zip(self.config.stages, self.stages, strict=True)
        ]
        return replace(self.config, stages=tuple(stages))

    def run(self, frame: Frame, *, out: Pixels | None = None, shadow_mask: Floats | None = None) -> Rendered:
        last, self._last_timestamp = self._last_timestamp, frame.timestamp
        elapsed = math.inf if last is None or frame.timestamp < last else frame.timestamp - last
        image = before = self.backend.load(frame)
        analyses = []
        for stage in self.stages:
            analyses.append(stage.analyse(FrameView(image, elapsed, _read_picture, self.frozen, shadow_mask)))
            image = image.corrected(analyses[-1].correction, out if stage is self.stages[-1] else None)
        return Rendered(before, image, analyses)
