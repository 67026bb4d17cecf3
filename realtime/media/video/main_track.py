"""Which of a file's picture tracks is the video: one that moves, and of those the largest."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

import av
import numpy as np

from realtime.support.arrays import Pixels, check_size
from realtime.support.errors import EvenlightError

_SURVEYED_PACKETS, _SURVEYED_FRAMES = 3000, 90
_MOVED = 12  # levels, in a small copy
_SLIDES = 0.1  # a track with this share of another's frames shows stills


def is_cover(stream: av.stream.Stream) -> bool:
    return av.stream.Disposition.attached_pic in stream.disposition


def _survey(container: av.container.InputContainer, indices: list[int]) -> dict[int, tuple[bool, bool]]:
    """For each track, near the start: whether it runs at a video's rate, and whether its picture changes."""
    counts, moving, firsts = Counter[int](), set[int](), dict[int, Pixels]()
    with suppress(av.FFmpegError):
        for packet in islice(
            container.demux([container.streams[each] for each in indices]), _SURVEYED_PACKETS
        ):
            index = packet.stream.index
            counts[index] += packet.size > 0
            for frame in packet.decode() if index not in moving and counts[index] <= _SURVEYED_FRAMES else ():
                small = frame.to_ndarray(width=32, height=32, format="gray", interpolation="AREA").astype(int)
                if np.abs(small - firsts.setdefault(index, small)).max() > _MOVED:
                    moving.add(index)
    most = max(counts.values(), default=0)
    return {index: (counts[index] > max(_SLIDES * most, 1), index in moving) for index in indices}


def main_stream(
    container: av.container.InputContainer,
    name: str,
    reopen: Callable[[], av.container.InputContainer] | None = None,
) -> av.VideoStream:
    """With a way to `reopen` the file, several tracks are looked at. Without, their headers must tell."""
    streams = [each for each in container.streams.video if not is_cover(each)]
    if not streams or container.format.name == "tty":  # FFmpeg would draw a text file
        raise EvenlightError(f"{name} holds no video")
    readable = [each for each in streams if each.codec_context is not None]
    if not readable:
        raise EvenlightError(f"cannot read {name}: there is no decoder for its video")
    areas = {each.index: each.codec_context.width * each.codec_context.height for each in readable}
    largest = max(readable, key=lambda each: areas[each.index]).codec_context
    check_size(largest.width, largest.height, name)
    motion = {each.index: (each.frames != 1, True) for each in readable}
    if len(readable) > 1 and reopen:
        with reopen() as again:
            motion = _survey(again, list(areas))
    return max(readable, key=lambda each: (motion[each.index], areas[each.index]))
