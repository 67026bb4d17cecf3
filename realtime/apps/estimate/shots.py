"""Sums a clip up shot by shot, for an editor."""

import glob
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from realtime.apps.estimate.contact_sheet import small_picture, write_contact_sheet
from realtime.apps.estimate.history import History
from realtime.config.shot_lists import write_shots
from realtime.media.frame import Frame
from realtime.pipeline.result import Result, overall_corrections
from realtime.render.corrections import Correction
from realtime.support.arrays import Pixels
from realtime.support.notices import log
from realtime.support.text import counted
from realtime.support.times import as_clock


def sheet_path(shots: Path) -> Path:
    return shots.with_suffix(".png")


def shot_lut(lut: Path, number: int) -> Path:
    return lut.with_stem(f"{lut.stem}-{number:03}")


def older_luts(lut: Path) -> list[Path]:
    return sorted(lut.parent.glob(f"{glob.escape(lut.stem)}-[0-9][0-9][0-9]*{lut.suffix}"))


@dataclass
class ShotSummary:
    start: float
    dissolve: float = 0.0
    found: dict[str, Any] = field(default_factory=dict)
    corrections: list[Correction | None] = field(default_factory=list)  # of its most typical frame
    pictures: list[tuple[Pixels, Pixels]] = field(default_factory=list)


class ShotSummaries:
    def __init__(self) -> None:
        self.shots: list[ShotSummary] = []
        self._history, self._corrections = History(), list[list[Correction | None]]()
        self._seconds = self._step = 0.0

    def add(self, before: Frame, after: Frame, result: Result, share: float) -> None:
        seconds = before.timestamp
        self._seconds, self._step = seconds, seconds - self._seconds if self.shots else 0.0
        if result.is_cut:
            self.close()
            self.shots.append(ShotSummary(seconds))
        shot = self.shots[-1]
        if share < 1 and shot.pictures:
            return
        if share == 1 and not self._history:
            shot.dissolve, shot.pictures = seconds - shot.start, []
        if share == 1:
            self._history.add(seconds, result)
            self._corrections.append(overall_corrections(result))
        if (count := len(self._history)) & (count - 1) == 0:  # the older of the last two is well inside
            shot.pictures = [*shot.pictures[-1:], (small_picture(before), small_picture(after))]

    def close(self) -> None:
        """The shot that is open."""
        if self._history:
            shot = self.shots[-1]
            shot.found, shot.corrections = (
                self._history.medians(),
                self._corrections[self._history.typical_frame()],
            )
        self._history, self._corrections = History(), []

    def write(self, path: Path, *, overwrite: bool) -> None:
        ends = [*(each.start for each in self.shots[1:]), self._seconds + max(self._step, 0.01)]
        entries, tiles = [], []
        for number, (shot, end) in enumerate(zip(self.shots, ends, strict=True), 1):
            times = {"start": as_clock(shot.start), "end": as_clock(end)}
            dissolve = {"dissolve": round(shot.dissolve, 3)} if shot.dissolve else {}
            entries.append({**times, **dissolve, "enabled": True, "settings": {}, "found": shot.found})
            figures = [
                f"{shot.found[key]:{form}} {unit}" for key, form, unit in _FIGURES if key in shot.found
            ]
            tiles.append(("    ".join([f"{number}", times["start"], *figures]), *shot.pictures[0]))
        write_shots(path, entries, overwrite=overwrite)
        write_contact_sheet(sheet_path(path), tiles, overwrite=overwrite)
        log.info(
            "wrote %s, which lists %s, and a picture of each in %s",
            path,
            counted(len(entries), "shot"),
            sheet_path(path),
        )


_FIGURES = ("temperature", "d", "K"), ("stops", "+.1f", "stops")
