"""Chooses how to store a video: as its first frame was stored, as far as the codec and container allow."""

from dataclasses import dataclass, replace
from fractions import Fraction

import av
import numpy as np

from realtime.color.video_tags import BT601, VideoColor, assumed_matrix
from realtime.color.ycbcr import Layout
from realtime.media.frame import Frame
from realtime.media.video.pixel_formats import planar_layout, planar_name
from realtime.media.video_formats import Codec, Container
from realtime.media.video_frame import VideoFrame
from realtime.support.arrays import to_unit
from realtime.support.notices import log

# The formats in which each encoder stores RGB without loss: 8 bits and deeper, then the same with alpha.
_RGB_FORMATS = {
    "h264": ("rgb24",),
    "hevc": ("gbrp", "gbrp12le"),
    "vp9": ("gbrp", "gbrp12le"),
    "ffv1": ("bgr0", "gbrp16le", "bgra", "gbrap16le"),
}
_RGB = VideoColor(matrix=0, full_range=True, transfer=13)  # no matrix, and the sRGB curve
_UNTAGGED_MUXERS = ("avi", "nut", "yuv4mpegpipe")
_SELF_TAGGING_CODECS = ("h264", "hevc", "vp9", "av1")
_ASPECT_MUXERS, _ASPECT_CODECS = ("mp4", "mov", "yuv4mpegpipe"), ("h264", "hevc", "mpeg4", "mjpeg", "ffv1")


@dataclass(frozen=True)
class Storage:
    encoder: str
    format: str
    color: VideoColor
    shape: tuple[int, int]
    pixel_aspect: Fraction | None
    first_field: str | None


def choose_storage(first: Frame, container: Container, codec: Codec, *, lossless: bool, name: str) -> Storage:
    """Whatever has to change gets a notice that begins with `name`."""
    if not isinstance(first, VideoFrame):
        first = VideoFrame(first.image, alpha=getattr(first, "alpha", None))
    height, width = first.image.shape[:2]
    stretch = _stretch(first.pixel_aspect, container, codec, lossless, name)
    shape = height, width if stretch == 1 else max(2 * round(width * stretch / 2), 2)
    deep, alpha = first.image.dtype != np.uint8, first.alpha is not None
    wanted = first.layout or Layout(10 if deep else 8, not lossless, not lossless)
    encoder = codec.encoder
    if first.layout is None and (lossless or codec.lossy is None) and codec.name in _RGB_FORMATS:
        formats = _RGB_FORMATS[codec.name]
        pixel_format, color = formats[min(deep + 2 * (alpha and len(formats) > 2), len(formats) - 1)], _RGB
        encoder, wanted = encoder.replace("x264", "x264rgb"), Layout(16 if deep else 8)
    else:
        pixel_format = _planar_format(wanted, shape, alpha, codec, name)
        if lossless and first.layout is None:
            log.warning("%s: %s stores RGB as YCbCr, which rounds it; ffv1 is exact", name, codec.name)
        color = _color(first.color or VideoColor(), shape, container, codec, lossless, name)
    components = av.VideoFormat(pixel_format).components
    if components[0].bits < wanted.bits:
        log.warning("%s: %s holds %d bits here; ffv1 holds more", name, codec.name, components[0].bits)
    if first.alpha is not None and len(components) < 4 and to_unit(first.alpha).min() < 1:
        log.warning("%s: %s cannot hold transparency; ffv1 and prores keep it", name, codec.name)
    aspect = first.pixel_aspect if stretch == 1 else Fraction(1)
    return Storage(encoder, pixel_format, color, shape, aspect, first.first_field)


def _stretch(
    aspect: Fraction | None, container: Container, codec: Codec, lossless: bool, name: str
) -> Fraction:
    """PyAV cannot set the aspect that Matroska and AVI store, so there the codec must carry it."""
    if not aspect or aspect == 1 or container.muxer in _ASPECT_MUXERS or codec.name in _ASPECT_CODECS:
        return Fraction(1)
    outcome = "it is dropped" if lossless else "the width is scaled to square pixels"
    log.warning("%s: %s cannot carry the pixel aspect here, so %s; .mp4 keeps it", name, codec.name, outcome)
    return Fraction(1) if lossless else aspect


def _planar_format(wanted: Layout, shape: tuple[int, int], alpha: bool, codec: Codec, name: str) -> str:
    height, width = shape
    if not codec.odd_sizes and ((wanted.half_width and width % 2) or (wanted.half_height and height % 2)):
        log.warning(
            "%s: %s holds %dx%d only as 4:4:4, which some players lack", name, codec.name, width, height
        )
        wanted = replace(wanted, half_width=False, half_height=False)
    offered = [each.name for each in av.Codec(codec.encoder, "w").video_formats or ()]
    layouts = {each: layout for each in offered or [planar_name(wanted)] if (layout := planar_layout(each))}

    def loss(candidate: str) -> tuple:
        """Least lost first, and then least wasted."""
        layout = layouts[candidate]
        coarser = (layout.half_width + layout.half_height) - (wanted.half_width + wanted.half_height)
        lost = (max(wanted.bits - layout.bits, 0), candidate.startswith("yuva") != alpha, max(coarser, 0))
        return (*lost, -coarser, layout.bits, candidate.startswith("yuvj"))

    return min(layouts, key=loss)


def _color(
    color: VideoColor, shape: tuple[int, int], container: Container, codec: Codec, lossless: bool, name: str
) -> VideoColor:
    if codec.name == "mjpeg":  # JPEG has one matrix and one range
        return replace(color, matrix=BT601, full_range=True, matrix_guessed=False)
    if codec.name == "prores":
        return replace(color, full_range=False)
    if container.muxer not in _UNTAGGED_MUXERS or codec.name in _SELF_TAGGING_CODECS:
        return color
    assumed = replace(color, matrix=assumed_matrix(*shape), full_range=False)
    if lossless and not np.array_equal(assumed.rgb_to_ycbcr(8, 1), color.rgb_to_ycbcr(8, 1)):
        log.warning("%s cannot say its colour matrix and range, so players will guess wrong; .mkv can", name)
    return color if lossless else assumed
