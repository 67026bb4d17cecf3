"""Errors whose message is written for the user: one line with the cause and the remedy."""

import difflib
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from types import ModuleType


class EvenlightError(Exception):
    """Something failed for a reason that the message explains. The command line exits with 1."""


class ConfigError(EvenlightError, ValueError):
    """A wrong call, config or camera profile. The command line exits with 2."""


class FrameError(EvenlightError, ValueError):
    """An array that cannot be taken as a frame."""


class DamagedInput(EvenlightError):
    """What could be read is saved; the message says how much could not."""


_RENAMED = {"config": "preset", "settings": "set", "target": "output"}


def with_flags(message: str) -> str:
    """Messages name Python's arguments, as in `overwrite=True`. On the command line they are flags."""
    pattern = r"(?<![^ ])`([a-z_]+)(?:=True)?`(?![\w./])"
    return re.sub(pattern, lambda name: "--" + _RENAMED.get(name[1], name[1]).replace("_", "-"), message)


def nearest_choice(given: object, choices: Iterable[object]) -> str:
    """The remedy for a name that is not among the choices."""
    names = [str(choice) for choice in choices]
    close = difflib.get_close_matches(str(given).lower(), names, n=1, cutoff=0.5)
    return f"did you mean '{close[0]}'?" if close else f"choose from {', '.join(names)}"


@contextmanager
def explaining_memory(name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if not isinstance(error, MemoryError) and not re.search("Insufficient memory|bad.alloc", str(error)):
            raise
        raise EvenlightError(
            f"there is not enough memory for {name}; a picture takes about 9 bytes a pixel, or 18 at 16 bits"
        ) from None


def how_to_install(extras: str) -> str:
    """In the way that it was installed. Without -e, pip would replace an editable install by a copy."""
    editable = (Path(__file__).parents[2] / "pyproject.toml").exists()
    tools = {"pipx_metadata.json": "pipx install --force", "uv-receipt.toml": "uv tool install --force"}
    command = next((tool for mark, tool in tools.items() if Path(sys.prefix, mark).exists()), "pip install")
    return f'run {command} {"-e " * editable}".[{extras}]" in the Evenlight checkout'


def import_extra(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or name the extra that brings it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise EvenlightError(
            f"{purpose} needs the '{extra}' extra ({error}); {how_to_install(extra)}"
        ) from error
