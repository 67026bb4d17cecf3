"""Pictures as the frames of a clip: numbered files, or the pages of an animation."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from realtime.media.kinds import is_still
from realtime.media.stills.reader import Still, read_pages
from realtime.support.errors import EvenlightError
from realtime.support.notices import log
from realtime.support.ordering import natural_order

DEFAULT_RATE = 30.0
NUMBER = re.compile(r"%(0\d{1,2})?d")  # as in frame%04d.png


def is_pattern(path: Path) -> bool:
    return is_still(path) and len(NUMBER.findall(path.name)) == 1


def numbered(pattern: Path, number: int) -> Path:
    return pattern.with_name(NUMBER.sub(lambda match: match[0] % number, pattern.name))


def matching_files(pattern: Path) -> list[Path]:
    """The files that a pattern names, in order. Numbers may start anywhere and have gaps."""
    before, _, after = NUMBER.split(pattern.name)
    name = re.compile(re.escape(before) + r"\d+" + re.escape(after))
    files = pattern.parent.iterdir() if pattern.parent.is_dir() else ()
    return sorted((file for file in files if name.fullmatch(file.name)), key=natural_order)


def pictures_in(folder: Path) -> list[Path]:
    files = (file for file in folder.iterdir() if is_still(file) and not file.name.startswith("."))
    return sorted(files, key=natural_order)


class PictureSequence:
    """A picture that cannot be read leaves a gap in time, and counts as damage."""

    def __init__(self, files: Sequence[Path], rate: float | None = None) -> None:
        self._files = files
        self._given_rate = rate
        self._unread: list[Path] = []
        self.rate = rate or DEFAULT_RATE
        self.frame_count = len(files) if len(files) > 1 else None

    @property
    def damage(self) -> str:
        return f"{len(self._unread)} of {len(self._files)} pictures could not be read" if self._unread else ""

    def frames(self) -> Iterator[Still]:
        time = 0.0
        for file in self._files:
            try:
                for page in read_pages(file):
                    seconds = page.seconds if page.seconds and not self._given_rate else 1 / self.rate
                    yield replace(page, timestamp=time, seconds=seconds)
                    time += seconds
            except EvenlightError as error:
                if len(self._files) == 1 and not time:
                    raise
                log.warning("%s", error)
                self._unread.append(file)
                time += 1 / self.rate
