"""A recording that is playable at every moment, so that a kill or a crash loses only its end."""

from pathlib import Path
from typing import TYPE_CHECKING

from realtime.media.outputs.live_output import Delivery, LiveOutput
from realtime.media.video_formats import EncoderOptions
from realtime.media.video_frame import retimed
from realtime.support.atomic import prepare_to_write, refuse_address
from realtime.support.errors import ConfigError
from realtime.support.notices import log
from realtime.support.text import counted

if TYPE_CHECKING:
    from realtime.media.video.writer import VideoWriter

SUFFIXES = (".mp4", ".mov", ".mkv")
_BACKLOG_FRAMES, _BACKLOG_PIXELS = 150, 100_000_000  # to ride out a busy disk, or a first compilation


class Recording(LiveOutput):
    def __init__(self, path: Path, shape: tuple[int, ...], *, frame_rate: float, overwrite: bool) -> None:
        refuse_address(path)
        if path.suffix.lower() not in SUFFIXES:
            raise ConfigError(f"cannot record to {path}; end the name with {', '.join(SUFFIXES)}")
        prepare_to_write(path, overwrite=overwrite)
        self.seconds = 0.0
        self._path = path
        self._frame_rate = frame_rate
        self._writer: VideoWriter | None = None
        self._last_timestamp = 0.0
        backlog = min(max(_BACKLOG_PIXELS // (shape[0] * shape[1]), 2), _BACKLOG_FRAMES)
        super().__init__(f"the recording {path}", backlog=backlog)
        log.info("recording to %s", path)

    def _write(self, delivery: Delivery) -> None:
        frame = delivery.frame
        assert frame is not None
        if self._writer is None:
            from realtime.media.video.writer import (
                VideoWriter,  # a run that records nothing starts without PyAV
            )

            options = EncoderOptions(speed="veryfast")
            self._writer = VideoWriter(self._path, rate=self._frame_rate, options=options, streaming=True)
        else:
            gap = frame.timestamp - self._last_timestamp
            self.seconds += gap if gap > 0 else 1 / self._frame_rate  # a new source starts its own clock
        self._last_timestamp = frame.timestamp
        self._writer.write(retimed(frame, self.seconds))

    def _finish(self) -> None:
        if self._writer is not None:
            self._writer.close()
            log.info("recorded %s to %s", counted(self.written, "frame"), self._path)
        else:
            log.warning("no frame came while recording, so %s was not written", self._path)
