"""The frames that a video yields."""

from dataclasses import dataclass
from fractions import Fraction

from realtime.color.video_tags import VideoColor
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
