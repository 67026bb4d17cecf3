"""A hidden note beside each archive output that came from a damaged input, so that a rerun still says so."""

from contextlib import suppress
from pathlib import Path

from realtime.support.notices import log


def _note(target: Path) -> Path:
    return target.with_name(f".{target.name}.damaged")


def note_damage(target: Path, message: str) -> None:
    try:
        _note(target).write_text(message, encoding="utf-8", errors="replace")
    except OSError as error:
        log.warning("a rerun will not know that %s is incomplete: %s", target, error.strerror)


def noted_damage(target: Path) -> str:
    """What the run that wrote `target` said of its input, or nothing."""
    try:
        return _note(target).read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def forget_damage(target: Path) -> None:
    with suppress(OSError):
        _note(target).unlink()
