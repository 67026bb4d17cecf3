"""Live video from standard input or a named pipe: Y4M, any stream that FFmpeg reads, or raw frames."""

import os
import stat
import sys
from collections.abc import Generator, Iterator
from contextlib import suppress
from pathlib import Path

import av

from realtime.color.video_tags import BT601, BT709, BT2020
from realtime.media.cameras.live_source import LiveSource
from realtime.media.frame import Frame
from realtime.media.live_settings import SourceSettings
from realtime.media.video.ffmpeg import open_container
from realtime.media.video.main_track import main_stream
from realtime.media.video.pixel_formats import FULL_RANGE, LIMITED_RANGE
from realtime.media.video.reader import decoder_for, is_bare, stream_rate
from realtime.media.video.unpacking import Unpacker
from realtime.media.video_frame import retimed
from realtime.support.errors import ConfigError, EvenlightError
from realtime.support.notices import log

_PROMPTLY = {"analyzeduration": "300000", "fpsprobesize": "0", "probesize": "65536"}
_RANGES: dict[str | None, int] = {"limited": LIMITED_RANGE, "full": FULL_RANGE}
_MATRICES: dict[str | None, int] = {"bt601": BT601, "bt709": BT709, "bt2020": BT2020}


def known_pixel_format(name: str) -> av.VideoFormat:
    try:
        return av.VideoFormat(name)
    except ValueError:
        raise ConfigError(
            f"'{name}' is no pixel format of FFmpeg's; try yuv420p, nv12, rgb24 or bgr24"
        ) from None


class Pipe(LiveSource):
    """As from a camera, only the newest frame is kept. A file on standard input plays at its own pace."""

    closing_seconds = 0.2  # the reader may be waiting on a silent pipe

    def __init__(self, path: Path | None, settings: SourceSettings) -> None:
        super().__init__("standard input" if path is None else path.name)
        if path is None and sys.stdin.isatty():
            raise ConfigError("'-' reads video from a pipe; give it after a program that writes one, and a |")
        self._address, self._options = "pipe:0" if path is None else f"file:{path}", dict(_PROMPTLY)
        self._is_file = path is None and stat.S_ISREG(os.fstat(0).st_mode)
        self._format, self._rate = "rawvideo" if settings.pixel_format else None, settings.fps
        self._range, self._matrix = _RANGES.get(settings.color_range), _MATRICES.get(settings.color_matrix)
        if settings.pixel_format:
            if not (settings.width and settings.height):
                raise ConfigError("raw frames state no size; give it, as in --size 1280x720")
            name = known_pixel_format(settings.pixel_format).name
            self._options |= {"pixel_format": name, "video_size": f"{settings.width}x{settings.height}"}

    def _frames(self) -> Generator[Frame, None, None]:
        options = {"protocol_whitelist": self._address.partition(":")[0], **self._options}
        with open_container(self._address, "r", self._format, container_options=options) as container:
            stream = main_stream(container, self.name)
            decoder, unpacker = decoder_for(stream, threads=1), Unpacker(self.name, stream, keeps_planes=True)
            is_timed = not (self._format or is_bare(container))
            self.frame_rate = float(stream_rate(stream)) if is_timed else self._rate or 30.0
            for packet in container.demux(stream):
                frames: list[av.VideoFrame] = []
                with suppress(av.FFmpegError):  # a damaged picture costs only itself
                    frames = decoder.decode(packet)
                if self._format and packet.size and not frames:
                    log.warning("%s ended in mid-frame; check the size and the pixel format", self.name)
                for frame in frames:
                    frame.color_range = self._range or frame.color_range
                    frame.colorspace = self._matrix or frame.colorspace
                    seconds = (
                        frame.time if is_timed and frame.time is not None else self.count / self.frame_rate
                    )
                    yield unpacker.unpack(frame, seconds, 1 / self.frame_rate, None)

    def _paced(self, frames: Iterator[Frame]) -> Iterator[Frame]:
        for frame in frames:
            yield frame
            self._wanted.wait()
            self._stopping.wait(1 / self.frame_rate)

    def _read(self) -> None:
        first = None
        try:
            for frame in self._paced(self._frames()) if self._is_file else self._frames():
                first = frame.timestamp if first is None else first
                self._deliver(retimed(frame, frame.timestamp - first))
                if self._stopping.is_set():
                    return
        except av.FFmpegError as error:
            if self.count:
                raise EvenlightError(f"{self.name} broke off: {error.strerror}") from None
        if not self.count:
            raise EvenlightError(f"{self.name} gave no video; for raw frames, give --size and --pixel-format")
