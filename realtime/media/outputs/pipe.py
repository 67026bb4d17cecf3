"""Writes the live picture to standard output, as Y4M or as raw frames."""

import sys
from fractions import Fraction

import av
import numpy as np

from realtime.color.video_tags import BT709, VideoColor, assumed_matrix
from realtime.color.ycbcr import Layout, Planes, from_rgb
from realtime.media.compose import even, fitted
from realtime.media.frame import Frame
from realtime.media.outputs.live_output import Delivery, LiveOutput, as_8_bits, as_bgr8
from realtime.media.video.y4m import aspect_tag, chroma_tag
from realtime.media.video_frame import plain_planes
from realtime.support.arrays import Pixels
from realtime.support.errors import ConfigError
from realtime.support.notices import log

_LONGEST_GAP = 2.0  # seconds that are filled in; a longer one is an outage
_HALVINGS = 1, 2, 2  # of each plane of 4:2:0
_JITTER = 0.75  # frames by which one may be late, and not count as missing


def as_bytes(frame: Frame, shape: tuple[int, int], pixel_format: str) -> bytes:
    """In limited range, by the matrix that readers assume for its size."""
    if pixel_format == "yuv420p":  # the usual one, which FFmpeg takes twice as long over
        planes = plain_planes(frame)
        arrays = (planes if planes and planes.shape == shape else _as_planes(frame, shape)).arrays
        return b"".join(
            np.ascontiguousarray(each[:, : shape[1] // n]).data
            for each, n in zip(arrays, _HALVINGS, strict=True)
        )
    matrix = "ITU709" if assumed_matrix(*shape) == BT709 else "ITU601"
    levels = "JPEG" if pixel_format in ("rgb24", "bgr24", "gray") else "MPEG"
    packed = av.VideoFrame.from_ndarray(_at_size(as_bgr8(frame), shape), "bgr24")
    packed = packed.reformat(format=pixel_format, dst_colorspace=matrix, dst_color_range=levels, threads=1)
    return packed.to_ndarray().tobytes()


def _at_size(image: Pixels, shape: tuple[int, int]) -> Pixels:
    image = image[: shape[0], : shape[1]] if even(image.shape) == shape else image
    return image if image.shape[:2] == shape else fitted(image, shape)


def _as_planes(frame: Frame, shape: tuple[int, int]) -> Planes:
    arrays = tuple(np.empty((shape[0] // n, shape[1] // n), np.uint8) for n in _HALVINGS)
    planes = Planes(arrays, shape, Layout(), VideoColor(assumed_matrix(*shape)))
    from_rgb(_at_size(as_8_bits(frame, "rgb"), shape), planes)
    return planes


class PipeOutput(LiveOutput):
    def __init__(self, kind: str, shape: tuple[int, ...], *, frame_rate: float) -> None:
        if sys.stdout.isatty():
            raise ConfigError("'-' sends video to standard output; pipe it to a program such as ffmpeg")
        self._is_y4m, self._format = kind == "y4m", "yuv420p" if kind == "y4m" else kind
        self._shape = (shape[0], shape[1]) if kind in ("rgb24", "bgr24", "gray") else even(shape)
        self._rate = Fraction(frame_rate).limit_denominator(1001)
        self._last: tuple[bytes, float] | None = None  # the picture, and its timestamp
        self._owed = 0.0  # frames by which the output is behind the source's clock
        self._file = open(1, "wb", buffering=0, closefd=False)  # noqa: SIM115  # nothing is left to flush at exit
        super().__init__("standard output", backlog=4)
        log.info("sending %dx%d %s to standard output", self._shape[1], self._shape[0], kind)

    def _header(self, source: Frame | None) -> bytes:
        (height, width), rate = self._shape, f"F{self._rate.numerator}:{self._rate.denominator}"
        aspect = aspect_tag(getattr(source, "pixel_aspect", None))
        chroma = chroma_tag(getattr(source, "chroma_siting", None))
        return f"YUV4MPEG2 W{width} H{height} {rate} Ip {aspect} {chroma} XCOLORRANGE=LIMITED\n".encode()

    def _write(self, delivery: Delivery) -> None:
        assert delivery.frame is not None
        pixels = as_bytes(delivery.frame, self._shape, self._format)
        if not self._is_y4m:
            self._send(pixels)
            return
        picture, seconds = b"FRAME\n" + pixels, delivery.frame.timestamp
        if self._last is None:
            self._send(self._header(delivery.before))
        elif (gap := seconds - self._last[1]) > 0:  # or a new source has started its own clock
            # Y4M has no times, so the last picture stands in for frames that were dropped.
            self._owed = max(self._owed + min(gap, _LONGEST_GAP) * self._rate - 1, -1)
            while self._owed > _JITTER:
                self._send(self._last[0])
                self._owed -= 1
        self._send(picture)
        self._last = picture, seconds

    def _send(self, data: bytes) -> None:
        rest = memoryview(data)
        while rest:
            rest = rest[self._file.write(rest) :]

    def _finish(self) -> None:
        self._file.close()
