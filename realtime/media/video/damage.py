"""Keeps count while a video is read, to say afterwards how much of it was missing."""

import logging
from collections.abc import Iterator

import av

from realtime.support.notices import log

# FFmpeg's messages are read here and shown nowhere.
logging.getLogger("libav").addHandler(logging.NullHandler())

SLACK_SECONDS = 0.5  # healthy files misstate their length by a frame or two
_AVI_UNKNOWN_LENGTH = 2**30  # what FFmpeg writes to a pipe


def ffmpeg_errors() -> av.logging.Capture:
    """A context that lists what FFmpeg logs on this thread, as (level, part, text)."""
    av.logging.set_level(av.logging.ERROR)
    av.logging.set_skip_repeated(False)
    return av.logging.Capture()


class DamageTally:
    def __init__(self, container: av.container.InputContainer, stream: av.VideoStream, name: str) -> None:
        self._container, self._stream, self._name = container, stream, name
        self._packets = 0
        self._reached = self._video_reached = 0.0
        self._broken = False
        self.bad_frames = 0
        self.whole = True  # the reader went from the start to the end
        self.finished = False

    def packets(self) -> Iterator[av.Packet]:
        """Every packet that can be read. A demuxer that skips or stops short says so only in its log."""
        packets, failures = self._container.demux(), 0
        while failures < 100:
            with ffmpeg_errors() as messages:
                try:
                    packet = next(packets, None)
                except av.FFmpegError:
                    packets, failures, self._broken = self._container.demux(), failures + 1, True
                    continue
            complained = any(name == self._container.format.name for _, name, _ in messages)
            if packet is None or not packet.size:
                # A browser's recording states no length, and it is normal for it to stop in mid-frame.
                if complained and not self._container.duration:
                    log.warning(
                        "%s states no length and stops in mid-frame, at %.2f s", self._name, self._reached
                    )
                elif complained:
                    self._broken = True
                if packet is None:
                    break
                continue
            failures, self._broken = 0, self._broken or complained
            self._count(packet)
            yield packet
        self.finished = True

    def _count(self, packet: av.Packet) -> None:
        ticks = packet.pts if packet.pts is not None else packet.dts
        end = float((ticks + (packet.duration or 0)) * packet.time_base) if ticks is not None else 0.0
        self._reached = max(self._reached, end)
        if packet.stream_index == self._stream.index:
            self._packets += 1
            self._video_reached = max(self._video_reached, end)
        # A transport stream marks each packet after a splice, so there the decoder is the judge.
        self._broken |= packet.is_corrupt and self._container.format.name != "mpegts"

    def summary(self, rate: float) -> str:
        """One line about the damage, or nothing."""
        lost_seconds = self._seconds_lost(rate) if self.finished else 0.0
        parts = []
        if lost_seconds:
            parts.append(
                f"about {max(round(lost_seconds * rate), 1)} frames ({lost_seconds:.2f} s) are missing"
            )
        if self.bad_frames:
            parts.append(f"{self.bad_frames} frames are damaged or could not be decoded")
        if self._broken and not parts:
            parts.append(f"part of its data is missing or unreadable; it reads to {self._reached:.2f} s")
        return ", and ".join(parts)

    def _seconds_lost(self, rate: float) -> float:
        """By what the header promised, where that can be trusted."""
        stream, name = self._stream, self._container.format.name
        start = float((stream.start_time or 0) * stream.time_base)
        stated = (self._container.duration or 0) / av.time_base
        if name.startswith("mov") and self.whole:  # its index lists every frame
            return max(len(stream.index_entries) - self._packets, 0) / rate
        if name.startswith("mov"):
            short = start + float((stream.duration or 0) * stream.time_base) - self._video_reached
        elif name == "avi" and stream.frames < _AVI_UNKNOWN_LENGTH:
            short = float(stream.frames * stream.time_base) - self._video_reached
        elif name.startswith("matroska") and self._broken:  # a healthy one from a pipe may guess its length
            holes = self._video_reached - start - self._packets / rate if self.whole else 0.0
            short = max(stated - self._reached, 0) + max(holes, 0)
        elif name in ("flv", "asf"):
            short = stated - self._reached
        else:
            return 0.0
        return short if short > (0.5 / rate if self._broken else max(SLACK_SECONDS, 3 / rate)) else 0.0
