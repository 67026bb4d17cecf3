"""Reads a video file, or a stream on standard input, through FFmpeg's libraries."""

import re
from collections.abc import Collection, Generator, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from pathlib import Path

import av

from realtime.media.clip import WHOLE, TimeRange
from realtime.media.video.crops import stated_crop
from realtime.media.video.damage import DamageTally, ffmpeg_errors
from realtime.media.video.ffmpeg import open_container, presentation_ticks
from realtime.media.video.fields import Deinterlacer, Filter, first_field
from realtime.media.video.main_track import is_cover, main_stream
from realtime.media.video.timeline import Timeline
from realtime.media.video.unpacking import Unpacker, frame_extras
from realtime.media.video_frame import VideoFrame
from realtime.support.arrays import MAX_PIXELS, check_size
from realtime.support.errors import ConfigError, EvenlightError
from realtime.support.notices import log

INTERLEAVING_SECONDS = 2  # how far sound may be stored from its picture
_FFMPEGS_GUESS = 25


def _open(path: Path | None, name: str) -> av.container.InputContainer:
    """The prefix and the list of protocols keep a name, or a playlist's content, from reaching a network."""
    if path is not None and not path.exists():
        raise ConfigError(f"there is no file {path}")
    address, protocol = ("pipe:0", "pipe") if path is None else (f"file:{path}", "file")
    with ffmpeg_errors() as messages:
        try:
            return open_container(
                address,
                container_options={"protocol_whitelist": protocol, "pattern_type": "none"},
                options={"max_pixels": str(MAX_PIXELS)},
            )
        except av.FFmpegError as error:
            denied = isinstance(error, PermissionError)
            reason = error.strerror if denied else "it is not a video, or its header is damaged"
            raise EvenlightError(f"cannot read {name}: {reason}") from error
        finally:
            for width, height in re.findall(r"Picture size (\d+)x(\d+)", str(messages)):
                check_size(int(width), int(height), name)


def decoder_for(stream: av.VideoStream, threads: int) -> av.VideoCodecContext:
    decoder = stream.codec_context
    with_alpha = {"vp8": "libvpx", "vp9": "libvpx-vp9"}.get(decoder.name)  # FFmpeg's own decoders drop it
    if with_alpha and "alpha_mode" in map(str.lower, stream.metadata):
        decoder = av.CodecContext.create(with_alpha, "r")
        for tag in ("colorspace", "color_range", "color_primaries", "color_trc"):
            setattr(decoder, tag, getattr(stream.codec_context, tag))
    decoder.thread_type, decoder.thread_count = "AUTO", threads
    # Its threads must not log: PyAV's callback needs the GIL, which closing holds as it waits for them.
    decoder.options = {"log_level_offset": "64", "max_pixels": str(MAX_PIXELS)}
    return decoder


def is_bare(container: av.container.InputContainer) -> bool:
    return bool(container.format.flags & av.format.Flags.no_timestamps.value)


def is_bare_stream(path: Path) -> bool:
    """False for a file that cannot be read, too: reading it then says why."""
    with suppress(EvenlightError), _open(path, str(path)) as container:
        return is_bare(container)
    return False


def stream_rate(stream: av.VideoStream) -> Fraction:
    rates = (rate for rate in (stream.guessed_rate, stream.average_rate) if rate and rate < 1000)
    return next((Fraction(rate.numerator, rate.denominator) for rate in rates), Fraction(30))


class VideoFile:
    """The main video track of a file, or of standard input if `path` is None. It can be read once.

    `fps` is the rate of a bare stream, which stores no times. What it keeps is for `Unpacker`.
    """

    def __init__(
        self,
        path: Path | None,
        *,
        span: TimeRange = WHOLE,
        threads: int = 0,
        fps: float | None = None,
        keeps_planes: bool = False,
        keeps_hdr: bool = False,
    ) -> None:
        self.path = path if path is not None and path.is_file() else None  # if it can be read again
        self.name = "standard input" if path is None else str(path)
        self.container = _open(path, self.name)
        try:
            self.stream = main_stream(
                self.container, self.name, partial(_open, path, self.name) if self.path else None
            )
        except EvenlightError:
            self.container.close()
            raise
        self.span = span
        self.is_bare = is_bare(self.container)
        self._given_rate = fps if self.is_bare else None
        size = self.stream.codec_context.width, self.stream.codec_context.height
        self._crop = self.path and stated_crop(self.path, self.stream.index, *size)
        self._cropper: tuple[tuple[int, int], Filter] | None = None
        self.extras: set[str] = set()  # captions and the like, in the frames read so far
        self.timeline = Timeline(self.container, span, self.stream.time_base)
        self._seekable = path is not None and path.is_file() and not self.timeline.may_jump
        self._tally = DamageTally(self.container, self.stream, self.name)
        self._unpacker = Unpacker(self.name, self.stream, keeps_planes=keeps_planes, keeps_hdr=keeps_hdr)
        self._next_time = -float(self.timeline.origin) if span.start else 0.0
        self._past_end = False
        self._reader: Generator | None = None
        self._decoder = decoder_for(self.stream, threads)

    def __enter__(self) -> "VideoFile":
        return self

    def __exit__(self, *exception: object) -> None:
        if not getattr(self._reader, "gi_running", False):  # or another thread still waits inside FFmpeg
            self.container.close()

    @property
    def rate(self) -> float:
        return self._given_rate or float(stream_rate(self.stream))

    @property
    def frame_count(self) -> int | None:
        return self.stream.frames or round((self.container.duration or 0) / av.time_base * self.rate) or None

    @property
    def damage(self) -> str:
        return self._tally.summary(self.rate)

    def frames(self) -> Iterator[VideoFrame]:
        """Progressive frames, in order."""
        return self.read()

    def read(self, copied_tracks: Collection[int] = (), *, keep_fields: bool = False) -> Iterator:
        """Frames, and between them the packets of the streams numbered in `copied_tracks`.

        Interlaced frames are deinterlaced, unless `keep_fields` is set and they need no turning.
        """
        self._reader = self._read(copied_tracks, keep_fields)
        return self._reader

    def _read(self, copied_tracks: Collection[int], keep_fields: bool) -> Generator:
        deinterlacer, field, started = None, None, False
        if self.is_bare and not self._given_rate and self.rate == _FFMPEGS_GUESS:
            log.warning(
                "%s stores no times, so it is taken as 25 frames a second; `fps` gives another rate",
                self.name,
            )
        for item in self._decoded(copied_tracks):
            if isinstance(item, av.Packet):
                yield item
                continue
            self.extras.update(frame_extras(item))
            if item.interlaced_frame and not (field or deinterlacer):
                if keep_fields and not started and self._unpacker.orientation(item) == 1:
                    field = first_field(item)
                else:
                    log.warning("%s is interlaced; it is deinterlaced, frame for frame", self.name)
                    deinterlacer = Deinterlacer()
            started = True
            yield from self._unpacked(deinterlacer(item) if deinterlacer else [item], field)
        yield from self._unpacked(deinterlacer(None) if deinterlacer else [], field)

    def _unpacked(self, frames: list[av.VideoFrame], field: str | None) -> Iterator[VideoFrame]:
        for frame in frames:
            seconds = float(frame.duration * frame.time_base) or 1 / self.rate
            yield self._unpacker.unpack(
                self._cropped(frame), float(frame.pts * frame.time_base), seconds, field
            )

    def _cropped(self, frame: av.VideoFrame) -> av.VideoFrame:
        if self._crop and self._cropper is None:
            left, top, width, height = self._crop
            log.info("%s asks to be cropped to %dx%d, which is applied", self.name, width, height)
            self._cropper = (
                (frame.width, frame.height),
                Filter(frame, "crop", f"{width}:{height}:{left}:{top}:exact=1"),
            )
        if self._cropper is None or self._cropper[0] != (frame.width, frame.height):
            return frame
        # Cropping only moves the planes' starts, and a copy gives them whole rows again.
        (cropped,) = self._cropper[1](frame)
        return Filter(cropped, "copy", "")(cropped)[0]

    def _decoded(self, copied_tracks: Collection[int]) -> Iterator[av.VideoFrame | av.Packet]:
        self._seek()
        for packet in self._tally.packets():
            self.timeline.shift(packet)
            time = float((packet.pts or packet.dts or 0) * packet.time_base)
            if packet.stream_index == self.stream.index and not self._past_end:
                yield from self._decode(packet)
            elif packet.stream_index in copied_tracks and self._overlaps(packet, time):
                yield packet
            if self._past_end and (
                not copied_tracks or self.timeline.locate(time - INTERLEAVING_SECONDS) > 0
            ):
                return
        yield from self._decode(None)

    def _overlaps(self, packet: av.Packet, time: float) -> bool:
        end = time + float((packet.duration or 0) * packet.time_base)
        return is_cover(packet.stream) or (
            self.timeline.locate(time) <= 0 and self.timeline.locate(max(end - 1e-5, time)) >= 0
        )

    def _seek(self) -> None:
        if self._seekable and self.span.start > INTERLEAVING_SECONDS and self.stream.start_time is not None:
            try:
                self.container.seek(round((self.timeline.origin - INTERLEAVING_SECONDS) * av.time_base))
                self._tally.whole = False
            except av.FFmpegError:
                pass  # with no index, it is read from the beginning

    def _decode(self, packet: av.Packet | None) -> Iterator[av.VideoFrame]:
        try:
            frames = self._decoder.decode(packet)
        except av.FFmpegError:
            self._tally.bad_frames += self.timeline.locate(self._next_time) == 0
            return
        for frame in frames:
            place = self.timeline.locate(self._stamp(frame))
            self._past_end |= place > 0
            if place == 0:
                self._tally.bad_frames += frame.is_corrupt
                yield frame

    def _stamp(self, frame: av.VideoFrame) -> float:
        """Give the frame a time, even in a raw stream that stores none."""
        frame.time_base = tick = self.stream.time_base
        # AVI stores the order of decoding only, and FFmpeg's guess at the rest shuffles B-frames.
        ticks = frame.dts if self.container.format.name == "avi" else presentation_ticks(frame)
        if self._given_rate:
            ticks, frame.duration = None, round(1 / (self._given_rate * tick))
        frame.pts = round(self._next_time / tick) if ticks is None else ticks
        time = float(frame.pts * tick)
        self._next_time = time + (float(frame.duration * tick) or 1 / self.rate)
        return time
