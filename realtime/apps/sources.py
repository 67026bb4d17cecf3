"""Opens whatever a path names as a clip: a video, a picture, numbered pictures or a bag."""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from realtime.media.clip import WHOLE, Clip, TimeRange
from realtime.media.frame import Frame
from realtime.media.kinds import is_still
from realtime.media.stills.sequence_reader import (
    DEFAULT_RATE,
    PictureSequence,
    is_pattern,
    matching_files,
    pictures_in,
)
from realtime.ros.bag_names import is_bag
from realtime.support.errors import ConfigError, EvenlightError
from realtime.support.notices import log


def picture_files(path: Path) -> list[Path] | None:
    """The pictures that a path stands for, in order; None if it names a video or a bag."""
    if path.is_dir() and not is_bag(path):
        files = pictures_in(path)
    elif not path.exists() and is_pattern(path):
        files = matching_files(path)
    elif not path.exists():
        raise ConfigError(f"there is no file {path}")
    else:
        return [path] if is_still(path) else None
    if not files:
        raise ConfigError(f"there are no pictures at {path}")
    return files


def files_of(path: Path) -> list[Path]:
    """What reading a path would open, with a folder or a numbered name spelt out."""
    return picture_files(path) or [path]


def open_clip(
    path: Path, *, fps: float | None = None, topic: str | None = None, span: TimeRange = WHOLE
) -> AbstractContextManager[Clip]:
    """`fps` is the rate of numbered pictures, and `topic` a bag's camera. Only a video heeds `span`."""
    if topic and not is_bag(path):
        raise ConfigError("`topic` applies only to bags; leave it out")
    if files := picture_files(path):
        return nullcontext(PictureSequence(files, fps))
    if is_bag(path):
        from realtime.ros.bags.video import open_bag_video

        return open_bag_video(path, topic)
    from realtime.media.video.reader import VideoFile

    return VideoFile(path, span=span, fps=fps)


def read_frames(
    path: Path,
    *,
    fps: float | None = None,
    topic: str | None = None,
    opened: Callable[[Clip], None] | None = None,
) -> Iterator[Frame]:
    """Every frame that can be read, upright. Damage gets a notice after the last."""
    with open_clip(path, fps=fps, topic=topic) as clip:
        if opened:
            opened(clip)
        frame = None
        for frame in clip.frames():
            yield frame
        if frame is None:
            raise EvenlightError(f"cannot read {path}: no frame of it can be decoded")
        if clip.damage:
            log.warning("%s is damaged: %s", path, clip.damage)


def frames_within(
    path: Path, span: TimeRange, *, fps: float | None = None, topic: str | None = None
) -> Iterator[Frame]:
    """Those of a time range, stamped with their seconds in the whole."""
    if span == WHOLE:
        yield from read_frames(path, fps=fps, topic=topic)
    elif picture_files(path) or is_bag(path):
        frames = takewhile(
            lambda frame: span.locate(frame.timestamp) <= 0, read_frames(path, fps=fps, topic=topic)
        )
        yield from (frame for frame in frames if span.locate(frame.timestamp) == 0)
    else:
        with open_clip(path, fps=fps, topic=topic, span=span) as video:
            yield from (replace(frame, timestamp=span.start + frame.timestamp) for frame in video.frames())
            if video.damage:
                log.warning("%s is damaged: %s", path, video.damage)


class SeekableFrames:
    """A path's frames from any second on, stamped with the seconds from its beginning."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.length: float | None = None  # known once it has been opened, unless it is a pipe or a still

    def __call__(self, start: float) -> Iterator[Frame]:
        path, files = self._path, picture_files(self._path)
        if start and files and len(files) > 1:
            skipped = math.ceil(start * DEFAULT_RATE)
            yield from _from_second(PictureSequence(files[skipped:]).frames(), skipped / DEFAULT_RATE)
        elif start:
            yield from frames_within(path, TimeRange(start))
        else:
            yield from _from_second(read_frames(path, opened=self._measure), 0.0)

    def _measure(self, clip: Clip) -> None:
        if clip.frame_count and clip.frame_count > 1 and not self._path.is_fifo():
            self.length = clip.frame_count / clip.rate


def _from_second(frames: Iterator[Frame], start: float) -> Iterator[Frame]:
    first = None
    for frame in frames:
        first = frame.timestamp if first is None else first
        yield replace(frame, timestamp=start + frame.timestamp - first)
