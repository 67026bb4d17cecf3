"""Writes a file beside its target and renames it when complete, so no half file bears the name."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from realtime.errors import ConfigError, EvenlightError


def refuse_existing(target: Path, *, overwrite: bool) -> None:
    if target.is_dir():
        raise ConfigError(f"{target} is a folder; give a file name")
    if os.path.lexists(target) and not overwrite:
        raise ConfigError(f"{target} already exists; choose another name, or pass --overwrite")


@contextmanager
def atomic_output(target: Path, *, overwrite: bool) -> Iterator[Path]:
    """Yield a hidden path with the target's suffix to write to. It takes the name only on success."""
    refuse_existing(target, overwrite=overwrite)
    partial = target.with_name(f".{target.stem[:40]}.{secrets.token_hex(4)}.partial{target.suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        refuse_existing(target, overwrite=overwrite)
        partial.replace(target)
    except OSError as error:
        raise EvenlightError(f"cannot write {target}: {error.strerror or error}") from error
    finally:
        if os.path.lexists(partial):
            partial.unlink()
