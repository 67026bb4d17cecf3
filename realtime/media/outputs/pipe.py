"""Writes the live picture to standard output, as Y4M or as raw frames."""

import sys
from fractions import Fraction
from typing import Any

import av

from realtime.color.video_tags import BT709, assumed_matrix
from realtime.media.compose import even, fitted
from realtime.media.frame import Frame
from realtime.media.outputs.live_output import Delivery, LiveOutput, as_bgr8
from realtime.support.errors import ConfigError
from realtime.support.notices import log

_Y4M_LAYOUT = "Ip A1:1 C420mpeg2 XCOLORRANGE=LIMITED"


def as_video_frame(frame: Frame, shape: tuple[int, int], pixel_format: str) -> Any:
    """In limited range, by the matrix that readers assume for its size."""
    image = as_bgr8(frame)
    image = image[: shape[0], : shape[1]] if even(image.shape) == shape else image
    image = image if image.shape[:2] == shape else fitted(image, shape)
    matrix = "ITU709" if assumed_matrix(*shape) == BT709 else "ITU601"
    levels = "JPEG" if pixel_format in ("rgb24", "bgr24", "gray") else "MPEG"
    packed = av.VideoFrame.from_ndarray(image, "bgr24")
    return packed.reformat(format=pixel_format, dst_colorspace=matrix, dst_color_range=levels, threads=1)


class PipeOutput(LiveOutput):
    def __init__(self, kind: str, shape: tuple[int, ...], *, frame_rate: float) -> None:
        if sys.stdout.isatty():
            raise ConfigError("'-' sends video to standard output; pipe it to a program such as ffmpeg")
        self._is_y4m, self._format = kind == "y4m", "yuv420p" if kind == "y4m" else kind
        self._shape = (shape[0], shape[1]) if kind in ("rgb24", "bgr24", "gray") else even(shape)
        rate, (height, width) = Fraction(frame_rate).limit_denominator(1001), self._shape
        line = f"YUV4MPEG2 W{width} H{height} F{rate.numerator}:{rate.denominator} {_Y4M_LAYOUT}\n"
        self._header = line.encode() if self._is_y4m else b""
        self._file = open(1, "wb", buffering=0, closefd=False)  # noqa: SIM115  # nothing is left to flush at exit
        super().__init__("standard output", backlog=4)
        log.info("sending %dx%d %s to standard output", width, height, kind)

    def _write(self, delivery: Delivery) -> None:
        assert delivery.frame is not None
        pixels = as_video_frame(delivery.frame, self._shape, self._format).to_ndarray().tobytes()
        rest, self._header = memoryview(self._header + b"FRAME\n" * self._is_y4m + pixels), b""
        while rest:
            rest = rest[self._file.write(rest) :]

    def _finish(self) -> None:
        self._file.close()
