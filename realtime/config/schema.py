"""A config, once it has been read and checked."""

from dataclasses import dataclass, field
from pathlib import Path

from realtime.media.live_settings import OutputSettings, SourceSettings
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.registry import stage_type
from realtime.methods.stage import Stage
from realtime.render.choice import BackendName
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
    camera: CameraProfile = field(default_factory=CameraProfile)
    camera_profile: Path | None = None
    source: SourceSettings = field(default_factory=SourceSettings.model_construct)
    outputs: OutputSettings = field(default_factory=OutputSettings.model_construct)
    files: tuple[Path, ...] = ()  # every YAML file that it was read from, to watch for edits

    @property
    def gives_grey(self) -> bool:
        return self.stages[-1].is_on and stage_type(self.stages[-1].method).gives_grey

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

    def has_setting(self, key: str) -> bool:
        return any(key in type(stage.settings).model_fields for stage in self.stages)
