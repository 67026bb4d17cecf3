"""What there is to convert, and how. Jobs are plain values, so they can go to another process."""

from dataclasses import dataclass, field
from pathlib import Path

from realtime.color.curves import Curve
from realtime.config.schema import Config
from realtime.config.shot_lists import ListedShot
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
    look_ahead: bool | None = None  # None does so for all but bags
    shots: tuple[ListedShot, ...] = ()
    keep_hdr: bool = False
    curve: Curve | None = None
    has_start: bool = False  # one was given, if only 0
    other_inputs: tuple[Path, ...] = ()  # files that were read for these choices


@dataclass(frozen=True)
class Job:
    sources: tuple[Path, ...]  # one file, the pictures of a sequence, or none for standard input
    target: Path
    kind: str  # of the target: still, frame (of a clip), animation, frames, video, pipe or bag

    @property
    def name(self) -> str:
        if len(self.sources) > 1:
            return f"{self.sources[0]} and {len(self.sources) - 1} more"
        return str(self.sources[0]) if self.sources else "standard input"
