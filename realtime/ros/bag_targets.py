"""Where a bag may be written, and how it takes its name only when it is complete."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from realtime.ros.bag_names import METADATA, ROS2_ENDINGS, is_bag, is_ros1_bag
from realtime.support.atomic import (
    explaining_failures,
    flush_to_disk,
    partial_path,
    refuse_existing,
    same_file,
)
from realtime.support.errors import ConfigError

_ROS2_FILES = (".mcap", ".db3")


def is_bag_output(source: Path, target: Path) -> bool:
    """Whether converting the bag `source` to `target` means writing a bag, not a video or frames."""
    return target.suffix.lower() in (".bag", *_ROS2_FILES) or is_folder_output(source, target)


def is_folder_output(source: Path, target: Path) -> bool:
    """A ROS 2 bag goes to a folder if the target has no suffix, or that of the source's folder."""
    if is_ros1_bag(source):
        return False
    return not target.suffix or (source.is_dir() and target.suffix == source.absolute().suffix)


def check_bag_target(source: Path, target: Path, *, overwrite: bool) -> None:
    as_folder = is_folder_output(source, target)
    if is_ros1_bag(source) != (target.suffix.lower() == ".bag" and not as_folder):
        own = "a .bag file" if is_ros1_bag(source) else "a folder, or an .mcap or .db3 file"
        raise ConfigError(f"{source} can be written as {own}; rosbags-convert goes between ROS 1 and ROS 2")
    given, wanted = source.resolve(), target.resolve()
    if same_file(target, source) or given.is_relative_to(wanted) or wanted.is_relative_to(given):
        raise ConfigError(f"writing {target} would change the input; choose another name")
    _refuse_existing(target, as_folder=as_folder, overwrite=overwrite)


def _refuse_existing(target: Path, *, as_folder: bool, overwrite: bool) -> None:
    if not (as_folder and target.is_dir()):
        refuse_existing(target, overwrite=overwrite)
    elif entries := list(target.iterdir()):
        strangers = [each for each in entries if not each.name.endswith((METADATA, *ROS2_ENDINGS))]
        if strangers or not is_bag(target):
            raise ConfigError(f"{target} is a folder that holds more than one bag's files; choose a new name")
        if not overwrite:
            raise ConfigError(f"{target} already exists; choose another name, or pass `overwrite=True`")


@contextmanager
def atomic_bag(target: Path, *, as_folder: bool, overwrite: bool) -> Iterator[Path]:
    """Yield a path of the target's name, in a hidden folder beside it, to make a file or a folder at."""
    target = Path(os.path.normpath(target.absolute()))
    hidden = partial_path(target)
    with explaining_failures(target):
        hidden.mkdir(parents=True)
        try:
            partial = hidden / target.name
            yield partial
            for file in partial.iterdir() if as_folder else [partial]:
                flush_to_disk(file)
            _refuse_existing(target, as_folder=as_folder, overwrite=overwrite)
            _take_name(partial, target)
        finally:
            shutil.rmtree(hidden, ignore_errors=True)


def _take_name(partial: Path, target: Path) -> None:
    """No rename puts a folder over another, so the old one first steps aside, and returns on failure."""
    old = partial.with_name(f"{partial.name}.old")
    try:
        if partial.is_dir() and os.path.lexists(target):
            target.rename(old)
        partial.replace(target)
    finally:
        if os.path.lexists(old) and not os.path.lexists(target):
            old.rename(target)
