"""A config, once it has been read and checked."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from realtime.media.live_settings import OutputSettings, SourceSettings
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.registry import stage_type
from realtime.methods.stage import Stage
from realtime.render.choice import BackendName
from realtime.render.layouts import FrameLayout
from realtime.support.networks import Accelerator
from realtime.support.settings import Settings


@dataclass(frozen=True)
class StageConfig:
    method: str
    settings: Settings
    is_on: bool = True  # live controls can switch a stage off


@dataclass(frozen=True)
class Config:
    name: str = ""  # the preset's name or the file's path, for messages
    description: str = ""
    stages: tuple[StageConfig, ...] = ()
    backend: BackendName = "auto"
    accelerator: Accelerator = "cpu"  # for the networks
    bits: int | None = None  # of the data in 16-bit frames
    layout: FrameLayout | None = None  # None goes by a file's own tag
    camera: CameraProfile = field(default_factory=CameraProfile)
    camera_profile: Path | None = None
    source: SourceSettings = field(default_factory=SourceSettings.model_construct)
    outputs: OutputSettings = field(default_factory=OutputSettings.model_construct)
    files: tuple[Path, ...] = ()  # every YAML file that it was read from, to watch for edits

    @property
    def gives_grey(self) -> bool:
        return self.stages[-1].is_on and stage_type(self.stages[-1].method).gives_grey

    @cached_property
    def color_method(self) -> str | None:
        """The first method that cannot take a grey frame."""
        return next((each.method for each in self.stages if not stage_type(each.method).takes_grey), None)

    @property
    def can_save_estimate(self) -> bool:
        return any(
            stage_type(each.method).pinned_settings is not Stage.pinned_settings for each in self.stages
        )

    @property
    def numbers(self) -> list[int]:
        """Each stage's N in `stages.N`. `steady` is counted last: programs number presets that lacked it."""
        order = sorted(range(len(self.stages)), key=lambda place: self.stages[place].method == "steady")
        return [order.index(place) for place in range(len(order))]

    def named_settings(self) -> Iterator[tuple[str, Any, str]]:
        """Each setting's shortest key that means it alone, its value as plain data, and its description."""
        keys = Counter(key for stage in self.stages for key in type(stage.settings).model_fields)
        methods = Counter(stage.method for stage in self.stages)
        for place, stage in zip(self.numbers, self.stages, strict=True):
            prefix = stage.method.replace("-", "_") if methods[stage.method] == 1 else f"stages.{place}"
            fields = type(stage.settings).model_fields
            for key, value in stage.settings.model_dump(mode="json").items():
                yield key if keys[key] == 1 else f"{prefix}.{key}", value, fields[key].description or ""

    def has_setting(self, key: str) -> bool:
        return any(key in type(stage.settings).model_fields for stage in self.stages)
