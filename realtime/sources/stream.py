"""HTTP, RTSP and the other network streams that FFmpeg reads."""

import os
import time
from typing import Any

import cv2

from realtime.arrays import Pixels
from realtime.redaction import HIDDEN, redacted
from realtime.sources.capture import Capture

# Left alone, FFmpeg studies a stream for up to 5 s before it gives a frame.
_OPTIONS = "analyzeduration;300000|fpsprobesize;0|rtsp_flags;prefer_tcp"
_LEAST_OPENING_SECONDS = 5.0  # enough to wait for a key frame
_FFMPEG_QUIET = "-8"


class Stream(Capture):
    def __init__(self, url: str, timeout: float) -> None:
        super().__init__(redacted(url), timeout)
        self._url = url
        self._opening_seconds = max(timeout, _LEAST_OPENING_SECONDS)
        self._frames_left: float | None = None  # known if the URL names a file with an end
        self._origin = 0.0
        os.environ.setdefault("OPENCV_FFMPEG_CAPTURE_OPTIONS", _OPTIONS)
        if self.name != url or "OPENCV_FFMPEG_LOGLEVEL" not in os.environ:
            os.environ["OPENCV_FFMPEG_LOGLEVEL"] = _FFMPEG_QUIET  # its log quotes URLs and credentials

    def _connect(self) -> Any:
        properties = {
            cv2.CAP_PROP_OPEN_TIMEOUT_MSEC: round(1000 * self._opening_seconds),
            cv2.CAP_PROP_READ_TIMEOUT_MSEC: round(1000 * self.timeout),
            cv2.CAP_PROP_N_THREADS: 1,  # each further decoding thread holds a frame back
        }
        return cv2.VideoCapture(self._url, cv2.CAP_FFMPEG, [n for pair in properties.items() for n in pair])

    def _on_frame(self, capture: Any, image: Pixels, *, index: int, seconds: float) -> None:
        super()._on_frame(capture, image, index=index, seconds=seconds)
        length = capture.get(cv2.CAP_PROP_FRAME_COUNT)
        self._frames_left = length - index - 1 if length > 0 else None
        if length > 0 and index:  # a file downloads as fast as it can, and must be held to its own pace
            if not self._wanted.is_set():
                self._wanted.wait()
                self._origin = time.perf_counter() - index / self.frame_rate
            self._stopping.wait(max(self._origin + index / self.frame_rate - time.perf_counter(), 0))
        else:
            self._origin = time.perf_counter()

    def _has_ended(self) -> bool:
        # Most containers only estimate their length, so allow a second.
        return self._frames_left is not None and self._frames_left < self.frame_rate

    def _why_no_picture(self) -> str:
        """OpenCV gives no reason, so ask again through PyAV, which does."""
        import av

        if HIDDEN in self._url:
            return f"passwords are never saved; put yours in place of {HIDDEN}, or give the URL as SOURCE"
        try:
            av.open(self._url, timeout=self.timeout, options={"rtsp_flags": "prefer_tcp"}).close()
        except (av.error.HTTPUnauthorizedError, av.error.HTTPForbiddenError):
            return "it refused the login; check the user name and password, as in rtsp://USER:PASSWORD@HOST"
        except (av.error.ExitError, TimeoutError):
            return "it did not answer in time; check the address, or raise source.timeout"
        except av.FFmpegError as error:
            return f"{error.strerror}; check the address, and that the stream is running"
        return "it sends no video that can be decoded; check the address"
