"""FFmpeg's planar YCbCr formats, by name and as arrays."""

import re

import av
import numpy as np

from realtime.color.ycbcr import Layout
from realtime.support.arrays import Pixels

LIMITED_RANGE, FULL_RANGE = 1, 2  # FFmpeg's AVColorRange
_SAMPLINGS = {"420": (True, True), "422": (True, False), "444": (False, False)}


def planar_layout(name: str) -> Layout | None:
    """None for a format that the kernels do not read."""
    match = re.fullmatch(r"yuv[aj]?(420|422|444)p(?:(\d+)le)?", name)
    return Layout(int(match[2] or 8), *_SAMPLINGS[match[1]]) if match else None


def planar_name(layout: Layout, *, alpha: bool = False) -> str:
    sampling = "420" if layout.half_height else "422" if layout.half_width else "444"
    return f"yuv{'a' * alpha}{sampling}p" + (f"{layout.bits}le" if layout.bits > 8 else "")


def plane_arrays(frame: av.VideoFrame, layout: Layout) -> list[Pixels]:
    """Views of a frame's own memory, with the padding at the end of each row."""
    return [
        np.frombuffer(plane, layout.dtype).reshape(
            plane.height, abs(plane.line_size) // layout.dtype.itemsize
        )[:: 1 if plane.line_size > 0 else -1]
        for plane in frame.planes
    ]
