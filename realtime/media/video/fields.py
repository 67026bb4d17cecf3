"""Interlaced video: which field comes first, and FFmpeg's filters for it."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

import av


class Filter:
    """One FFmpeg filter, for frames of one size and format."""

    def __init__(self, like: av.VideoFrame, name: str, arguments: str) -> None:
        self._graph = av.filter.Graph()
        self._graph.threads = 1
        inlet = self._graph.add(
            "buffer",
            video_size=f"{like.width}x{like.height}",
            pix_fmt=like.format.name,
            time_base=str(like.time_base or Fraction(1, 1000)),
            colorspace=str(int(like.colorspace)),
            range=str(int(like.color_range)),
        )
        self._graph.link_nodes(inlet, self._graph.add(name, arguments), self._graph.add("buffersink"))
        self._graph.configure()

    def __call__(self, frame: av.VideoFrame | None) -> list[av.VideoFrame]:
        """The frames that are ready. None ends the input."""
        self._graph.push(frame)
        return list(self._ready())

    def _ready(self) -> Iterator[av.VideoFrame]:
        with suppress(BlockingIOError, EOFError):
            while True:
                yield self._graph.pull()


def first_field(frame: av.VideoFrame) -> str:
    """Of an interlaced frame. PyAV does not show the flag, but a filter can select by it."""
    return "tff" if Filter(frame, "select", "eq(interlace_type,TOPFIRST)")(frame) else "bff"


class Deinterlacer:
    """One progressive frame for each interlaced one, a frame late, across changes of size."""

    def __init__(self) -> None:
        self._filter: Filter | None = None
        self._kind: tuple = ()

    def __call__(self, frame: av.VideoFrame | None) -> list[av.VideoFrame]:
        kind = (frame.width, frame.height, frame.format.name) if frame else ()
        ready = self._filter(None) if self._filter and kind != self._kind else []
        if kind != self._kind:
            self._kind = kind
            self._filter = frame and Filter(frame, "bwdif", "mode=send_frame:deint=interlaced")
        return ready + (self._filter(frame) if self._filter and frame else [])
