"""HTTP, RTSP and the other network streams that FFmpeg reads."""

import errno
import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from typing import Any

import av

from realtime.media.cameras.capture import Capture, Lost
from realtime.media.frame import Frame
from realtime.media.video.certificates import certificate_advice, is_secure, tls_options
from realtime.media.video.ffmpeg import open_container
from realtime.media.video.main_track import main_stream
from realtime.media.video.reader import decoder_for, stream_rate
from realtime.media.video.unpacking import Unpacker
from realtime.support.redaction import HIDDEN, redacted

# Left alone, FFmpeg studies a stream for up to 5 s before it gives a frame.
_OPTIONS = {"analyzeduration": "300000", "fpsprobesize": "0", "rtsp_flags": "prefer_tcp"}
_LEAST_OPENING_SECONDS = 5.0  # enough to wait for a key frame
_NO_VIDEO = "it sends no video that can be decoded; check the address"


class Stream(Capture):
    def __init__(self, url: str, timeout: float, *, verifies: bool = True) -> None:
        super().__init__(redacted(url, is_address=True), timeout)
        self._url, self._verifies = url, verifies

    def _connection(self) -> Generator[Frame, None, None]:
        patience = max(self.timeout, _LEAST_OPENING_SECONDS), self.timeout
        options = _OPTIONS | tls_options(verifies=self._verifies)
        try:
            with open_container(self._url, container_options=options, timeout=patience) as container:
                if not container.streams.video:
                    raise Lost("has lost its picture", _NO_VIDEO)
                seconds = (container.duration or 0) / av.time_base
                if seconds > 0:
                    reached = yield from self._paced(self._frames(container))
                else:
                    yield from self._frames(container)
        except av.FFmpegError as error:
            raise self._explained(error) from None
        # Most containers only estimate their length, so allow a second.
        if not (self.count and seconds > 0 and reached > seconds - 1):
            raise Lost("was disconnected", _NO_VIDEO)

    def _frames(self, container: Any) -> Iterator[Frame]:
        stream = main_stream(container, self.name)
        decoder = decoder_for(stream, threads=1)  # each further thread would hold a frame back
        unpacker, deadline = Unpacker(self.name, stream, keeps_planes=True), None
        self.frame_rate = float(stream_rate(stream))
        for packet in container.demux(stream):
            deadline = deadline or time.perf_counter() + max(self.timeout, _LEAST_OPENING_SECONDS)
            frames = []
            with suppress(av.FFmpegError):  # a damaged picture costs only itself
                frames = decoder.decode(packet)
            for frame in frames:
                yield unpacker.unpack(frame, frame.time or 0.0, 1 / self.frame_rate, None)
                deadline = None
            if self._stopping.is_set() or (deadline and time.perf_counter() > deadline):
                raise Lost("sends nothing that can be decoded", _NO_VIDEO)

    def _paced(self, frames: Iterator[Frame]) -> Generator[Frame, None, float]:
        """A file downloads as fast as it can, and must be held to its own pace. Returns the time reached."""
        first, origin, seconds = None, time.perf_counter(), 0.0
        for frame in frames:
            if first is None:
                first = frame.timestamp
            elif not self._wanted.is_set():
                self._wanted.wait()
                origin = time.perf_counter() - (frame.timestamp - first)
            seconds = frame.timestamp - first
            origin = origin if seconds else time.perf_counter()
            self._stopping.wait(max(origin + seconds - time.perf_counter(), 0))
            yield frame
        return seconds + 1 / self.frame_rate

    def _explained(self, error: av.FFmpegError) -> Lost:
        if isinstance(error, av.error.ExitError | TimeoutError):
            return Lost("stalled", "it did not answer in time; check the address, or raise source.timeout")
        if HIDDEN in self._url:
            why = f"secrets are never saved; put yours in place of {HIDDEN}, or give the URL as SOURCE"
        elif isinstance(error, av.error.HTTPUnauthorizedError | av.error.HTTPForbiddenError):
            why = "it refused the login; check the user name and the password in its URL"
        elif error.errno == errno.EIO and self._verifies and is_secure(self._url):
            why = certificate_advice("source")
        else:
            why = f"{error.strerror}; check the address, and that the stream is running"
        return Lost("was disconnected", why)
