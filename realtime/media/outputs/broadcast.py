"""Sends the live picture as H.264 to an RTMP, SRT or UDP address."""

import shutil
import subprocess
import time
from contextlib import ExitStack, suppress
from fractions import Fraction
from typing import Any

import av

from realtime.color.video_tags import assumed_matrix
from realtime.media.compose import even
from realtime.media.outputs.live_output import Delivery, LiveOutput
from realtime.media.outputs.pipe import as_video_frame
from realtime.media.video.ffmpeg import open_container
from realtime.support.errors import EvenlightError
from realtime.support.notices import log
from realtime.support.redaction import HIDDEN, redacted

RETRY_SECONDS, PATIENCE_SECONDS = 2.0, 5.0
_BITS_A_PIXEL = 0.1
_TICK = Fraction(1, 90000)
_DATAGRAM = "1316"  # seven packets of a transport stream, which fit any network


class Broadcast(LiveOutput):
    """A receiver that is absent at the start is a failure. One that is lost later is tried again for ever."""

    def __init__(self, url: str, shape: tuple[int, ...], *, frame_rate: float, bitrate: int | None) -> None:
        self._url, self._scheme, name = url, url.partition(":")[0].lower(), redacted(url, is_address=True)
        if HIDDEN in url:
            raise EvenlightError(
                f"cannot send to {name}: secrets are never saved; put yours in place of {HIDDEN}"
            )
        # PyAV's own FFmpeg is built without SRT.
        self._relay = shutil.which("ffmpeg") if self._scheme == "srt" else None
        if self._scheme == "srt" and not self._relay:
            raise EvenlightError(
                f"sending to {name} needs the ffmpeg program; install it, or use udp:// or rtmp://"
            )
        self._shape, self._rate = even(shape), Fraction(frame_rate).limit_denominator(1001)
        self._bits = (
            1000 * bitrate
            if bitrate
            else max(round(_BITS_A_PIXEL * shape[0] * shape[1] * frame_rate), 200_000)
        )
        self._connection: ExitStack | None = None
        self._sent, self._next_try, self._is_lost = 0, 0.0, False
        super().__init__(f"the stream to {name}", backlog=8)
        log.info("sending to %s", name)

    def _relayed(self, program: str, connection: ExitStack) -> Any:
        command = [
            program,
            "-v",
            "quiet",
            "-probesize",
            "32768",
            "-f",
            "mpegts",
            "-i",
            "-",
            "-c",
            "copy",
            "-f",
            "mpegts",
            self._url,
        ]
        relay = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, bufsize=0, start_new_session=True
        )

        def end() -> None:
            with suppress(subprocess.TimeoutExpired):
                relay.communicate(timeout=RETRY_SECONDS)
            relay.kill()
            relay.wait()

        connection.callback(end)
        return relay.stdin

    def _connect(self) -> None:
        connection = self._connection = ExitStack()
        is_rtmp = self._scheme.startswith("rtmp")
        options = {"flush_packets": "1", "rw_timeout": str(round(1e6 * PATIENCE_SECONDS))}
        options |= {"flvflags": "no_duration_filesize"} if is_rtmp else {"pkt_size": _DATAGRAM}
        address = self._relayed(self._relay, connection) if self._relay else self._url
        self._container = open_container(
            address, "w", "flv" if is_rtmp else "mpegts", container_options=options
        )
        connection.callback(self._container.close)
        limits = dict.fromkeys(("b", "maxrate", "bufsize"), str(self._bits))
        settings = {
            "preset": "veryfast",
            "tune": "zerolatency",
            "g": str(max(round(self._rate), 1)),
            **limits,
        }
        self._stream = self._container.add_stream("libx264", self._rate, settings, time_base=_TICK)
        context = self._stream.codec_context
        (context.height, context.width), context.pix_fmt = self._shape, "yuv420p"
        context.colorspace, context.color_range = assumed_matrix(*self._shape), 1
        self._container.start_encoding()
        self._began, self._last_pts = time.perf_counter(), -90

    def _write(self, delivery: Delivery) -> None:
        assert delivery.frame is not None
        if time.perf_counter() < self._next_try:
            return
        try:
            if self._connection is None:
                self._connect()
            frame = as_video_frame(delivery.frame, self._shape, "yuv420p")
            self._last_pts = frame.pts = max(
                round((time.perf_counter() - self._began) / _TICK), self._last_pts + 90
            )
            frame.time_base = _TICK
            self._container.mux(self._stream.encode(frame))
        except (av.FFmpegError, OSError) as error:
            self._lose(error)
        else:
            self._sent += 1
            if self._is_lost and time.perf_counter() - self._began > PATIENCE_SECONDS:
                self._is_lost = False
                log.info("%s is back", self.name)

    def _lose(self, error: Exception) -> None:
        self._finish()
        if not self._sent:
            raise EvenlightError(
                f"{getattr(error, 'strerror', error)}; check the address, and that the receiver is running"
            )
        if not self._is_lost:
            log.warning("%s was disconnected; reconnecting", self.name)
        self._is_lost, self._next_try = True, time.perf_counter() + RETRY_SECONDS

    def _finish(self) -> None:
        connection, self._connection = self._connection, None
        with suppress(av.FFmpegError, OSError):
            if connection:
                connection.close()
