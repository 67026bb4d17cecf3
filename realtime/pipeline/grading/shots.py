"""Says which shot each frame belongs to."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace

from realtime.color.ycbcr import Planes
from realtime.config.schema import Config
from realtime.config.shot_lists import ListedShot
from realtime.media.frame import Frame
from realtime.methods.stage import Analysis
from realtime.methods.timeline.dissolves import DissolveFinder
from realtime.methods.timeline.moment import Moment
from realtime.methods.timeline.thumbnail import Thumbnail
from realtime.methods.timeline.timeline import Timeline

_ROUNDING = 0.002  # seconds by which a typed time may miss its frame


@dataclass(eq=False)
class Shot:
    config: Config
    start: float = math.inf  # on the clock: its first and last frames that are not of a dissolve
    end: float = math.inf


@dataclass(eq=False)
class Held:
    """A frame that waits for later ones."""

    frame: Frame
    planes: Planes | None
    thumbnail: Thumbnail
    moment: Moment
    clock: float  # seconds that never go back
    shot: Shot
    share: float = 1.0  # of its shot, against the one before, in a dissolve
    early: list[Analysis] | None = None  # from a backward run that began soon after it


class ShotFinder:
    """A list of shots has the last word. `origin` is the list's time of the first frame."""

    def __init__(self, config: Config, listed: Sequence[ListedShot], origin: float) -> None:
        self._config, self._listed, self._origin = config, listed, origin
        self._starts = [each.start for each in listed]
        self._timeline, self._dissolves = Timeline(), DissolveFinder()
        self._last: Held | None = None
        self._entry: ListedShot | None = None

    def add(self, frame: Frame, planes: Planes | None, now: Thumbnail, waiting: Sequence[Held]) -> Held:
        """The `waiting` frames, which came just before, may turn out to be a dissolve."""
        seconds, last = self._origin + frame.timestamp + _ROUNDING, self._last
        entry = self._listed_at(seconds)
        if entry is not self._entry:
            self._timeline = Timeline()
        moment = self._timeline.advance_to(now, frame.timestamp, finds_cuts=entry is None)
        clock = last.clock + max(frame.timestamp - last.frame.timestamp, 0) if last else 0.0
        is_new = entry is not self._entry or (entry is None and moment.is_cut)
        shot = last.shot if last and not is_new else Shot(entry.config if entry else self._config)
        held = Held(frame, planes, now, moment, clock, shot)
        if entry and seconds < entry.start + entry.dissolve:
            step = clock - last.clock if last else 0.0  # its first frame is mixed already
            held.share = (seconds - entry.start + step) / (entry.dissolve + step)
        if last and shot is not last.shot:
            last.shot.end = last.clock
        if held.share == 1:
            shot.start = min(shot.start, clock)
        if entry is None:
            self._seek_dissolve([*waiting, held])
        self._last, self._entry = held, entry
        return held

    def _listed_at(self, seconds: float) -> ListedShot | None:
        place = bisect_right(self._starts, seconds)
        return self._listed[place - 1] if place and seconds < self._listed[place - 1].end else None

    def _seek_dissolve(self, frames: list[Held]) -> None:
        """The timeline may have seen a cut within one, as a drawing lost its fills or one side took over."""
        now = frames[-1]
        if now.moment.is_blank or math.isinf(now.moment.elapsed):
            self._dissolves.forget()
            return
        shares = self._dissolves.add(now.thumbnail, now.clock)
        if not shares or len(shares) > len(frames):
            return
        frames, shot = frames[-len(shares) :], Shot(self._config)
        frames[0].shot.end = frames[0].clock
        for held, share in zip(frames, shares, strict=True):
            held.shot, held.share = shot, share
            shot.start = min(shot.start, held.clock if share == 1 else math.inf)


def as_first(moment: Moment) -> Moment:
    return moment if moment.is_cut else replace(moment, is_cut=True, change=None, light=0 * moment.light)
