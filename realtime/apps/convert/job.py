"""What there is to convert, and how. Jobs are plain values, so they can go to another process."""

from dataclasses import dataclass, field
from pathlib import Path

from realtime.config.schema import Config
from realtime.media.clip import WHOLE, TimeRange
from realtime.media.turning import UNTURNED
from realtime.media.video_formats import EncoderOptions


@dataclass(frozen=True)
class Conversion:
    """The choices that every file of a run shares."""

    config: Config
    encoder: EncoderOptions = field(default_factory=EncoderOptions)
    span: TimeRange = WHOLE
    side_by_side: bool = False
    fps: float | None = None
    topic: str | None = None
    overwrite: bool = False
    keep_date: bool = False
    orientation: int = UNTURNED  # as in EXIF


@dataclass(frozen=True)
class Job:
    sources: tuple[Path, ...]  # one file, the pictures of a sequence, or none for standard input
    target: Path
    kind: str  # of the target: still, animation, frames, video, pipe (only its suffix counts) or bag

    @property
    def name(self) -> str:
        if len(self.sources) > 1:
            return f"{self.sources[0]} and {len(self.sources) - 1} more"
        return str(self.sources[0]) if self.sources else "standard input"
