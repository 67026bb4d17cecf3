"""Opens whatever a path names as a clip: a video, a picture, numbered pictures or a bag."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from realtime.media.clip import Clip
from realtime.media.frame import Frame
from realtime.media.stills.reader import is_still
from realtime.media.stills.sequence_reader import PictureSequence, is_pattern, matching_files, pictures_in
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
    path: Path, *, fps: float | None = None, topic: str | None = None
) -> AbstractContextManager[Clip]:
    """`fps` is the rate of numbered pictures, and `topic` the images to take from a bag."""
    if topic and not is_bag(path):
        raise ConfigError("`topic` applies only to bags; leave it out")
    if files := picture_files(path):
        return nullcontext(PictureSequence(files, fps))
    if is_bag(path):
        from realtime.ros.bags.video import open_bag_video

        return open_bag_video(path, topic)
    from realtime.media.video.reader import VideoFile

    return VideoFile(path)


def read_frames(path: Path, *, fps: float | None = None, topic: str | None = None) -> Iterator[Frame]:
    """Every frame that can be read, upright. Damage gets a notice after the last."""
    with open_clip(path, fps=fps, topic=topic) as clip:
        frame = None
        for frame in clip.frames():
            yield frame
        if frame is None:
            raise EvenlightError(f"cannot read {path}: no frame of it can be decoded")
        if clip.damage:
            log.warning("%s is damaged: %s", path, clip.damage)
