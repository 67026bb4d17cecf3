"""Finds the files that the arguments name. A name that exists is never read as a glob or a pattern."""

import glob
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path

from realtime.media.kinds import is_still, is_video
from realtime.media.stills.sequence_reader import is_pattern, matching_files
from realtime.ros.bag_names import is_bag
from realtime.support.errors import ConfigError
from realtime.support.ordering import natural_order


@dataclass
class Inputs:
    files: dict[Path, Path] = field(default_factory=dict)  # each with its place in a mirrored tree
    many: bool = False  # the arguments could have named more than one
    ignored: Counter[str] = field(default_factory=Counter)  # by suffix: what is no picture, video or bag
    unreadable: list[OSError] = field(default_factory=list)  # folders

    def add(self, path: Path, root: Path) -> None:
        if is_bag(path) or (path.is_file() and (is_still(path) or is_video(path))):
            self.files.setdefault(path, path.relative_to(root))
        else:
            self.ignored[path.suffix.lower() or "no suffix"] += 1


def find_inputs(arguments: Sequence[str], output: Path) -> Inputs:
    """Folders are searched in depth, leaving out hidden files and an output folder inside them."""
    inputs = Inputs(many=len(arguments) > 1)
    for argument in arguments:
        path = Path(argument)
        if path.exists() and not _is_folder(path):
            inputs.files.setdefault(path, Path(path.absolute().name))
            continue
        inputs.many = True
        matches, root = _matches(argument, alone=len(arguments) == 1)
        inside = output.resolve() if root.resolve() in output.resolve().parents and output.is_dir() else None
        for match in matches:
            for file in _walk(match, inside, inputs):
                inputs.add(file, root)
    if not inputs.files and not inputs.unreadable:
        others = f", only {named(inputs.ignored)}" if inputs.ignored else ""
        raise ConfigError(f"there are no pictures, videos or bags in {', '.join(arguments)}{others}")
    return inputs


def named(ignored: Counter[str]) -> str:
    return ", ".join(f"{count} {suffix}" for suffix, count in ignored.most_common(12)) + ", ..." * (
        len(ignored) > 12
    )


def _is_folder(path: Path) -> bool:
    return path.is_dir() and not is_bag(path)


def _matches(argument: str, *, alone: bool) -> tuple[list[Path], Path]:
    """What an argument stands for, and the folder from which the tree is mirrored."""
    path = Path(argument)
    if path.is_dir():  # several folders each keep their name
        path = path.resolve() if path.name in ("", "..") and not alone else path
        return [path], path if alone else path.parent
    if is_pattern(path) and (files := matching_files(path)):
        return files, path.parent
    fixed = list(takewhile(lambda each: each.is_dir(), reversed(path.parents)))
    root = fixed[-1] if fixed else Path()
    found = glob.glob(str(path.relative_to(root)), root_dir=root, recursive=True)  # noqa: PTH207
    if not found:
        hint = "; for a stream, use 'evenlight live'" if "://" in argument else ""
        raise ConfigError(f"there is no file {argument}{hint}")
    return sorted((root / each for each in found), key=natural_order), root


def _walk(path: Path, skipped: Path | None, inputs: Inputs) -> Iterator[Path]:
    if skipped and path.resolve().is_relative_to(skipped):
        return
    if not _is_folder(path):
        yield path
        return
    try:
        names = os.listdir(path)  # noqa: PTH208
    except OSError as error:
        inputs.unreadable.append(error)
        return
    for child in sorted((path / name for name in names if not name.startswith(".")), key=natural_order):
        if not (child.is_symlink() and _is_folder(child)):  # which could lead in a circle
            yield from _walk(child, skipped, inputs)
