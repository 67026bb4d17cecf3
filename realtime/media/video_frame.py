"""The frames that a video yields."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from realtime.color.video_tags import VideoColor, assumed_matrix
from realtime.color.ycbcr import Layout, Planes, to_rgb
from realtime.media.frame import Frame
from realtime.media.mastering import Mastering
from realtime.support.arrays import Pixels


@dataclass(frozen=True, eq=False)
class VideoFrame(Frame):
    """A frame with what a writer needs to store it as it was stored."""

    seconds: float | None = None  # how long it shows
    color: VideoColor | None = None  # None for RGB
    layout: Layout | None = None
    planes: Planes | None = None  # what the image was made from
    alpha: Pixels | None = None
    pixel_aspect: Fraction | None = None
    first_field: str | None = None  # "tff" or "bff" if interlaced
    mastering: Mastering | None = None  # if it is HDR, and was not tone-mapped
    arrangement: str | None = None  # "360", "side-by-side" or "over-under", if its tags say so
    chroma_siting: str | None = None  # "left", "center" or "topleft", if it is known


class PlanarFrame(VideoFrame):
    """Made with None for its image, it has only its planes until someone reads that."""

    @property
    def image(self) -> Pixels:
        if vars(self)["pixels"] is None and self.planes:
            vars(self)["pixels"] = to_rgb(self.planes)
        return vars(self)["pixels"]

    @image.setter
    def image(self, pixels: Pixels | None) -> None:
        vars(self).update(pixels=pixels, is_from_planes=pixels is None)


def only_planes(frame: Frame) -> Planes | None:
    """A frame's planes, if they are the picture itself."""
    return frame.planes if isinstance(frame, PlanarFrame) and vars(frame)["is_from_planes"] else None


def retimed(frame: Frame, timestamp: float) -> Frame:
    """`replace` alone would read its image, and so leave the planes behind."""
    changes: dict[str, Any] = {"image": None} if only_planes(frame) else {}
    return replace(frame, timestamp=timestamp, **changes)


def shape_of(frame: Frame) -> tuple[int, ...]:
    """Of its image, which is not made for this."""
    return (*planes.shape, 3) if (planes := only_planes(frame)) else frame.image.shape


def plain_planes(frame: Frame) -> Planes | None:
    """`only_planes`, if they are as live outputs send them: 8 bits, limited range and the assumed matrix."""
    planes = only_planes(frame)
    is_plain = planes and planes.layout == Layout() and not planes.color.full_range
    return planes if planes and is_plain and planes.color.matrix == assumed_matrix(*planes.shape) else None
