"""Encodes frames into a video file, or to standard output, each at its own timestamp."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

import av

from realtime.media.frame import Frame
from realtime.media.video.ffmpeg import open_container
from realtime.media.video.movie_boxes import carry_notes
from realtime.media.video.packing import Packer
from realtime.media.video.storage import Storage, choose_storage
from realtime.media.video.y4m import AspectStamp
from realtime.media.video_formats import EncoderOptions, video_format
from realtime.support.atomic import atomic_output
from realtime.support.errors import EvenlightError
from realtime.support.notices import log

if TYPE_CHECKING:
    from realtime.media.video.tracks import Tracks

USUAL = EncoderOptions()
_FIELD_ORDERS = {None: "progressive", "tff": "tt", "bff": "bb"}


class VideoWriter:
    """Writes straight to `path`; see `write_video` for a file that appears only when complete.

    The first frame sets the size, depth and colour tags. With `streaming`, the file can be played at
    any moment, so it survives a kill. With `piped`, it goes to standard output, and `path` gives only
    the format. `tracks` carries a source file's other streams and metadata.
    """

    def __init__(
        self,
        path: Path,
        *,
        rate: float | Fraction = 30,
        options: EncoderOptions = USUAL,
        streaming: bool = False,
        piped: bool = False,
        tracks: "Tracks | None" = None,
        name: str | None = None,
    ) -> None:
        self._kind, self._codec = video_format(path, options)
        self._name = name or ("standard output" if piped else str(path))
        self._options, self._streaming, self._tracks = options, streaming, tracks
        self._rate = Fraction(rate).limit_denominator(1001)
        self._packer: Packer | None = None
        self._last_pts: int | None = None
        self._durations: dict[int, int] = {}
        self.frames = 0
        self._y4m: AspectStamp | None = None
        if self._kind.muxer == "yuv4mpegpipe":
            self._y4m = AspectStamp(open(1 if piped else path, "wb", closefd=not piped))  # noqa: SIM115
        self._container = open_container(
            self._y4m or ("pipe:1" if piped else f"file:{path}"),
            "w",
            self._kind.muxer,
            container_options=self._muxer_options(streaming or piped),
        )

    def _muxer_options(self, streaming: bool) -> dict[str, str]:
        options = {"fflags": "+bitexact", "strict": "unofficial"}  # the same input gives the same bytes
        if self._kind.muxer in ("mp4", "mov"):
            options["movflags"] = "+delay_moov+default_base_moof" if streaming else "+faststart"
            options["movie_timescale"] = "90000"  # the default rounds each track's start to a millisecond
            if self._tracks and self._tracks.has_vendor_tags:
                options["movflags"] += "+use_metadata_tags"
        elif self._kind.muxer in ("matroska", "webm"):
            options["avoid_negative_ts"] = "disabled"  # or the lead-in of a sound codec delays every frame
        if streaming:
            options["flush_packets"] = "1"
            if self._kind.muxer in ("mp4", "mov"):
                options["frag_duration"] = "500000"
            elif self._kind.muxer in ("matroska", "webm"):
                options["cluster_time_limit"] = "500"
        return options

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (av.FFmpegError, OSError) as error:
            cause = error.strerror
            if not isinstance(error, OSError):
                cause = f"{self._codec.name} in {self._kind.muxer} refused it ({cause}); try .mkv with ffv1"
            raise EvenlightError(f"cannot write {self._name}: {cause}") from error

    def write(self, frame: Frame | av.Packet) -> None:
        """Add a frame (HxW or HxWx3, of any supported type), or a packet of one of the `tracks`."""
        with self._explained():
            if not isinstance(frame, Frame):
                assert self._tracks is not None
                self._tracks.write(frame)
                return
            self._packer = self._packer or self._start(frame)
            packed = self._packer.pack(frame)
            self._stamp(packed, frame)
            self._encode(packed)
            self.frames += 1

    def _start(self, first: Frame) -> Packer:
        storage = choose_storage(
            first, self._kind, self._codec, lossless=self._options.lossless, name=self._name
        )
        packer = Packer(storage, self._name)
        self._tick = self._time_base()
        settings = self._codec.settings(self._options) | self._particular_settings(storage)
        if mastering := getattr(first, "mastering", None):
            if added := mastering.parameters(self._codec.name):
                settings[added[0]] += f":{added[1]}"
            else:
                log.warning(
                    "%s: %s does not keep HDR's mastering data here; hevc and av1 do",
                    self._name,
                    self._codec.name,
                )
        if (siting := getattr(first, "chroma_siting", None)) and "420" in storage.format:
            settings["chroma_sample_location"] = siting
        if self._y4m:
            self._y4m.aspect = storage.pixel_aspect
        encoder = "wrapped_avframe" if self._kind.muxer == "yuv4mpegpipe" else storage.encoder
        self._stream = self._container.add_stream(encoder, self._rate, settings, time_base=self._tick)
        context = self._stream.codec_context
        context.height, context.width = storage.shape
        context.pix_fmt = storage.format
        context.thread_type, context.thread_count = "AUTO", self._options.threads
        context.sample_aspect_ratio = storage.pixel_aspect or Fraction(0)  # 0 is unknown
        packer.tag(context)
        if self._codec.name == "hevc" and self._kind.muxer in ("mp4", "mov"):
            context.codec_tag = "hvc1"  # Apple's players take no other
        if self._tracks:
            self._tracks.add_to(self._container, self._stream)
        self._container.start_encoding()
        if self._tracks:
            self._tracks.begin()
        return packer

    def _particular_settings(self, storage: Storage) -> dict[str, str]:
        name, threads = self._codec.name, self._options.threads
        settings = {"field_order": _FIELD_ORDERS[storage.first_field]}
        if storage.first_field and name in ("h264", "mpeg4", "prores"):
            settings["flags"] = "+ildct+ilme"
        if self._kind.muxer == "avi" and name == "h264":
            settings["bf"] = "0"  # AVI stores no presentation times
        if self._streaming:
            settings["g"] = str(max(round(2 * self._rate), 1))
            settings |= {
                "h264": {"tune": "zerolatency"},
                "vp9": {"lag-in-frames": "0", "deadline": "realtime"},
            }.get(name, {})
        if name == "hevc" and threads:
            settings["x265-params"] = self._codec.settings(self._options)["x265-params"] + f":pools={threads}"
        if name == "av1":
            os.environ.setdefault("SVT_LOG", "0")  # or it prints a banner
            settings["svtav1-params"] = f"lp={min(threads, 6)}"
        return settings

    def _time_base(self) -> Fraction:
        """The source's own clock, unless the container or the codec cannot count that finely."""
        steady = self._tracks is None or self._tracks.steady_rate
        if self._kind.muxer == "yuv4mpegpipe" or (self._kind.muxer == "avi" and steady):
            return 1 / self._rate
        if self._kind.muxer in ("matroska", "webm", "avi"):
            return Fraction(1, 1000)
        tick = self._tracks.time_base if self._tracks else Fraction(1, 90000)
        return Fraction(1, 60000) if self._codec.name == "mpeg4" and tick.denominator > 65535 else tick

    def _stamp(self, packed: av.VideoFrame, frame: Frame) -> None:
        """Containers need rising times, so a repeated one moves on by a tick and its frame is kept."""
        pts = round(frame.timestamp / self._tick)
        self._last_pts = pts = pts if self._last_pts is None else max(pts, self._last_pts + 1)
        packed.pts, packed.time_base = pts, self._tick
        self._durations[pts] = max(round((getattr(frame, "seconds", None) or 1 / self._rate) / self._tick), 1)

    def _encode(self, packed: av.VideoFrame | None) -> None:
        for packet in self._stream.encode(packed):
            packet.duration = self._durations.pop(packet.pts, 0)
            self._container.mux(packet)

    def close(self) -> None:
        """Finish the file. With no frame written, there is none."""
        try:
            with self._explained():
                if self._packer:
                    self._packer = None
                    self._encode(None)
                    if self._tracks:
                        self._tracks.finish()
                self._container.close()
        finally:
            self.abandon()

    def abandon(self) -> None:
        """Let go of the file without waiting for the encoder."""
        with suppress(av.FFmpegError, OSError):
            self._container.close()
        with suppress(OSError):
            if self._y4m:
                self._y4m.close()


@contextmanager
def write_video(
    path: Path,
    *,
    rate: float | Fraction = 30,
    overwrite: bool = False,
    options: EncoderOptions = USUAL,
    tracks: "Tracks | None" = None,
) -> Iterator[VideoWriter]:
    """A writer whose file takes its name only when the block ends without an error."""
    video_format(path, options)
    with atomic_output(path, overwrite=overwrite) as partial:
        partial.touch()  # an unwritable place fails now, and not after the first frame
        writer = VideoWriter(partial, rate=rate, options=options, tracks=tracks, name=str(path))
        try:
            yield writer
        except BaseException:
            writer.abandon()
            raise
        writer.close()
        if not writer.frames:
            raise EvenlightError(f"there are no frames to write to {path}")
        if tracks and tracks.source:
            carry_notes(tracks.source, partial, with_projection=tracks.keeps_projection)
