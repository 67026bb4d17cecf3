"""Writes frames as numbered pictures."""

from pathlib import Path

from realtime.media.frame import Frame
from realtime.media.stills.reader import Still
from realtime.media.stills.sequence_reader import matching_files, numbered
from realtime.media.stills.writer import still_format, write_still
from realtime.media.video_formats import EncoderOptions
from realtime.support.atomic import refuse_existing
from realtime.support.notices import log


class FrameWriter:
    """Numbers start at 1, as FFmpeg's do. Each picture appears only when it is complete."""

    def __init__(self, pattern: Path, *, overwrite: bool, options: EncoderOptions) -> None:
        still_format(pattern, lossless=options.lossless)
        for existing in matching_files(pattern):
            refuse_existing(existing, overwrite=overwrite)
        self._pattern, self._overwrite, self._options = pattern, overwrite, options
        self.frames = 0

    def write(self, frame: Frame) -> None:
        alpha = getattr(frame, "alpha", None)
        like = (
            frame
            if isinstance(frame, Still)
            else Still(frame.image, 0, frame.encoding, frame.channel_order, alpha)
        )
        write_still(
            numbered(self._pattern, self.frames + 1),
            frame.image,
            like=like,
            overwrite=self._overwrite,
            quality=self._options.quality,
            lossless=self._options.lossless,
        )
        self.frames += 1

    def notice_older_files(self) -> None:
        """Call at the end. Nothing is deleted, but a reader of the pattern would take these for frames."""
        if older := len(matching_files(self._pattern)) - self.frames:
            log.warning("%d older files also match %s; delete them before using it", older, self._pattern)
