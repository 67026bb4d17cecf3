"""Guards outputs: none replaces an input, and no half-written file bears its final name."""

import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from realtime.support.errors import ConfigError, EvenlightError

_PARTIAL_NAME = re.compile(r"(\..*\.)\w{8}\.partial(\.[^.]+)?")


def same_file(first: Path, second: Path) -> bool:
    """Under any name or link. A file that does not exist is the same as none."""
    return first.exists() and second.exists() and first.samefile(second)


def refuse_input(target: Path, inputs: Iterable[Path]) -> None:
    if any(same_file(target, each) for each in inputs):
        raise ConfigError(f"{target} is an input, which is never replaced; choose another name")


def refuse_address(target: Path) -> None:
    """As a path, rtmp://host/live would name folders to make."""
    scheme = target.parts[0] if len(target.parts) > 1 else ""
    if re.fullmatch(r"[A-Za-z][A-Za-z0-9+]+:", scheme) and not os.path.lexists(scheme):
        raise ConfigError(
            f"an address that begins {scheme} is not a file; to stream, use 'evenlight live --send'"
        )


def refuse_existing(target: Path, *, overwrite: bool) -> None:
    refuse_address(target)
    if target.is_dir():
        raise ConfigError(f"{target} is a folder; give a file name")
    if os.path.lexists(target) and not overwrite:
        raise ConfigError(f"{target} already exists; choose another name, or pass `overwrite=True`")


def prepare_to_write(target: Path, *, overwrite: bool) -> None:
    """For a file that is written in place: refuse it before anything is lost by trying."""
    refuse_existing(target, overwrite=overwrite)
    with explaining_failures(target):
        target.parent.mkdir(parents=True, exist_ok=True)
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise EvenlightError(f"cannot write {target}: permission denied; choose another folder")


def _partial_prefix(target: Path) -> str:
    return f".{target.stem[:40]}."


def partial_path(target: Path) -> Path:
    """A new hidden name beside the target, with its suffix."""
    return target.with_name(f"{_partial_prefix(target)}{secrets.token_hex(4)}.partial{target.suffix}")


def remove_partials(targets: Sequence[Path]) -> None:
    """What a killed process left for these targets: a file, or for a bag a folder."""
    prefixes = {(target.parent, _partial_prefix(target)) for target in targets}
    for folder in {target.parent for target in targets}:
        for path in folder.glob(".*.partial*"):
            parts = _PARTIAL_NAME.fullmatch(path.name)
            if not parts or (folder, parts[1]) not in prefixes:
                continue
            if path.is_dir():
                shutil.rmtree(path, ignore_errors=True)
            else:
                path.unlink(missing_ok=True)


@contextmanager
def explaining_failures(target: Path) -> Iterator[None]:
    """Turn an OSError into one line. It blames the target, unless the error names an unrelated file."""
    try:
        yield
    except OSError as error:
        named = os.fsdecode(error.filename) if isinstance(error.filename, str | bytes | Path) else ""
        is_own = not named or ".partial" in named or target.is_relative_to(named)
        failure = f"cannot write {target}" if is_own else f"cannot use {named}"
        raise EvenlightError(f"{failure}: {error.strerror or error}") from error


@contextmanager
def atomic_output(target: Path, *, overwrite: bool) -> Iterator[Path]:
    """Yield a hidden path with the target's suffix to write to. It takes the name only on success."""
    refuse_existing(target, overwrite=overwrite)
    partial = partial_path(target)
    try:
        with explaining_failures(target):
            target.parent.mkdir(parents=True, exist_ok=True)
            yield partial
            flush_to_disk(partial)
            refuse_existing(target, overwrite=overwrite)
            partial.replace(target)
    finally:
        if os.path.lexists(partial):
            partial.unlink()


def flush_to_disk(file: Path) -> None:
    with file.open("rb+") as written:
        os.fsync(written.fileno())
