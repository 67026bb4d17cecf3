"""Notices edits to a few files."""

from collections.abc import Iterable
from pathlib import Path

Stamp = tuple[int, int, int] | None


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


class FileWatch:
    def __init__(self, paths: Iterable[Path]) -> None:
        self._reported: dict[Path, Stamp] = {}
        self._last_seen: dict[Path, Stamp] = {}
        self.follow(paths)

    def follow(self, paths: Iterable[Path]) -> None:
        self._reported = {path: self._reported.get(path, _stamp(path)) for path in paths}

    def was_edited(self) -> bool:
        """True once for each edit, when two calls running have seen it: editors save in steps."""
        before, self._last_seen = self._last_seen, {path: _stamp(path) for path in self._reported}
        if self._last_seen != before or self._last_seen == self._reported:
            return False
        self._reported = self._last_seen
        return True
