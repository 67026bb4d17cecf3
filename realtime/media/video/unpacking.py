"""Turns FFmpeg's decoded frames into upright RGB, by their own colour tags."""

import struct
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import av
import numpy as np
from av.video.reformatter import VideoReformatter

from realtime.color.tone_mapping import USUAL_PEAK_NITS, tone_mapped
from realtime.color.video_tags import (
    BT709,
    BT2020,
    HLG,
    LINEAR,
    LUMA_WEIGHTS,
    PQ,
    VideoColor,
    assumed_matrix,
)
from realtime.color.ycbcr import Layout, Planes, to_rgb
from realtime.media.mastering import Mastering
from realtime.media.orientation import from_display_matrix, swaps_sides, upright
from realtime.media.video.pixel_formats import FULL_RANGE, planar_layout, planar_name, plane_arrays
from realtime.media.video.siting import chroma_siting
from realtime.media.video_frame import PlanarFrame, VideoFrame
from realtime.support.arrays import Encoding, Pixels, check_size
from realtime.support.notices import log

STEREO, SPHERE = "stereo 3D metadata", "360-degree metadata"
_STEREO_PACKINGS = range(1, 8)  # FFmpeg's AVStereo3DType, less "2D" and "unspecified"


class Unpacker:
    """For the frames of one video, in order. If it `keeps_planes`, ordinary video gives a `PlanarFrame`."""

    def __init__(
        self, name: str, stream: av.VideoStream | None, *, keeps_planes: bool = False, keeps_hdr: bool = False
    ) -> None:
        self._name, self._keeps_planes, self._keeps_hdr = name, keeps_planes, keeps_hdr
        self._mastering = Mastering()
        self._arrangement: str | None = None
        self._pixel_aspect = None if stream is None else stream.sample_aspect_ratio
        self._siting = None if stream is None else chroma_siting(stream)
        self._reformatter = VideoReformatter()
        self._peak_nits: float | None = None
        self._orientation = 1

    def orientation(self, frame: av.VideoFrame) -> int:
        """Some codecs say it on key frames only."""
        if (matrix := _side_data(frame, "DISPLAYMATRIX")) is not None:
            self._orientation = from_display_matrix(matrix)
        return self._orientation

    def unpack(self, frame: av.VideoFrame, timestamp: float, seconds: float, field: str | None) -> VideoFrame:
        check_size(frame.width, frame.height, self._name)
        orientation = self.orientation(frame)
        image: Any
        if frame.format.is_rgb or frame.format.has_palette:
            planes, (image, alpha) = None, self._packed(frame, orientation)
        else:
            planes, alpha = self._planar(frame, orientation, field is not None)
            is_ordinary = planes.is_in_blocks and alpha is None and frame.color_trc not in (PQ, HLG, LINEAR)
            image = None if self._keeps_planes and is_ordinary else to_rgb(planes)
        color, layout = (planes.color, planes.layout) if planes else (None, None)
        self._arrangement, mastering = _arrangement(frame) or self._arrangement, None
        if frame.color_trc in (PQ, HLG) and self._keeps_hdr and planes:
            stated = (
                _side_data(frame, name) for name in ("MASTERING_DISPLAY_METADATA", "CONTENT_LIGHT_LEVEL")
            )
            mastering = self._mastering = self._mastering or Mastering.from_side_data(*stated)
        elif frame.color_trc in (PQ, HLG):
            image, color, planes = self._standard_range(image, frame), VideoColor(), None
        aspect = self._pixel_aspect
        aspect = 1 / aspect if aspect and swaps_sides(orientation) else aspect
        encoding: Encoding = "linear" if frame.color_trc == LINEAR else "srgb"
        return (PlanarFrame if image is None else VideoFrame)(
            image,
            timestamp,
            encoding,
            "rgb",
            seconds,
            color,
            layout,
            planes,
            alpha,
            aspect,
            field,
            mastering,
            self._arrangement,
            self._siting if orientation == 1 else None,
        )

    def _packed(self, frame: av.VideoFrame, orientation: int) -> tuple[Pixels, Pixels | None]:
        names = ("rgb48le", "rgba64le") if _bits(frame) > 8 else ("rgb24", "rgba")
        converted = self._reformatter.reformat(frame, format=names[_has_alpha(frame)], threads=1)
        pixels = upright(converted.to_ndarray(), orientation)
        return np.ascontiguousarray(pixels[..., :3]), pixels[..., 3] if _has_alpha(frame) else None

    def _planar(
        self, frame: av.VideoFrame, orientation: int, interlaced: bool
    ) -> tuple[Planes, Pixels | None]:
        layout = _working_layout(frame, orientation)
        if planar_layout(frame.format.name) != layout:
            full = frame.color_range == FULL_RANGE or frame.format.name.startswith(("yuvj", "gray", "ya"))
            levels = "JPEG" if full else "MPEG"
            name = planar_name(layout, alpha=_has_alpha(frame))
            frame = self._reformatter.reformat(
                frame, format=name, src_color_range=levels, dst_color_range=levels, threads=1
            )
        arrays, shape = plane_arrays(frame, layout), (frame.height, frame.width)
        if orientation != 1:
            arrays = [each[:, : plane.width] for each, plane in zip(arrays, frame.planes, strict=True)]
            shape = (frame.width, frame.height) if swaps_sides(orientation) else shape
        arrays = [upright(each, orientation) for each in arrays]
        planes = Planes(tuple(arrays[:3]), shape, layout, _color(frame), interlaced)
        return planes, _full_scale(arrays[3][:, : shape[1]], layout.bits) if len(arrays) > 3 else None

    def _standard_range(self, image: Pixels, frame: av.VideoFrame) -> Pixels:
        if self._peak_nits is None:
            self._peak_nits = _peak_nits(frame)
            kind = "HLG" if frame.color_trc == HLG else "PQ"
            remedy = "To keep it, convert it to a video with `keep_hdr=True`"
            log.warning("%s is HDR (%s); it is tone-mapped to SDR (BT.709). %s", self._name, kind, remedy)
        return tone_mapped(image, frame.color_trc, frame.color_primaries, self._peak_nits)


def _side_data(frame: av.VideoFrame, name: str) -> bytes | None:
    # A container of our own: `frame.side_data` ties the frame into a cycle, which holds its pixels.
    found = av.sidedata.sidedata.SideDataContainer(frame).get(name)
    return None if found is None else bytes(found)


def frame_extras(frame: av.VideoFrame) -> Iterator[str]:
    """What travels with a frame besides its picture, and that no writer here passes on."""
    if _side_data(frame, "A53_CC"):
        yield "closed captions"
    if _side_data(frame, "SPHERICAL"):
        yield SPHERE
    if (stereo := _side_data(frame, "STEREO3D")) and struct.unpack_from("i", stereo)[0] in _STEREO_PACKINGS:
        yield STEREO


def _arrangement(frame: av.VideoFrame) -> str | None:
    """By the first field of FFmpeg's AVStereo3D or AVSphericalMapping."""
    stereo, sphere = (_side_data(frame, name) for name in ("STEREO3D", "SPHERICAL"))
    views = stereo and {1: "side-by-side", 2: "over-under"}.get(struct.unpack_from("i", stereo)[0])
    return views or ("360" if sphere and struct.unpack_from("i", sphere)[0] == 0 else None)


def _bits(frame: av.VideoFrame) -> int:
    return max(component.bits for component in frame.format.components)


def _has_alpha(frame: av.VideoFrame) -> bool:
    return len(frame.format.components) in (2, 4)


def _full_scale(alpha: Pixels, bits: int) -> Pixels:
    return alpha if bits == 8 else (alpha << (16 - bits)) | (alpha >> (2 * bits - 16))


def _working_layout(frame: av.VideoFrame, orientation: int) -> Layout:
    """The frame's own layout where the kernels read it and it can be turned; else the nearest finer one."""
    layout = planar_layout(frame.format.name)
    if layout is None:
        grey = len(frame.format.components) < 3
        narrow, short = grey or frame.format.chroma_width(4) < 4, grey or frame.format.chroma_height(4) < 4
        layout = Layout(
            next(bits for bits in (8, 10, 16) if bits >= min(_bits(frame), 16)), narrow, narrow and short
        )
    uneven = frame.width % 2 or frame.height % 2
    if (orientation != 1 and uneven) or (swaps_sides(orientation) and not layout.half_height):
        return replace(layout, half_width=False, half_height=False)
    return layout


def _color(frame: av.VideoFrame) -> VideoColor:
    full = frame.color_range == FULL_RANGE or frame.format.name.startswith("yuvj")
    color = VideoColor(frame.colorspace, full, frame.color_primaries, frame.color_trc)
    if color.matrix in LUMA_WEIGHTS:
        return color
    if color.primaries == BT2020:
        return replace(color, matrix=BT2020)
    matrix = assumed_matrix(frame.height, frame.width)
    return replace(color, matrix=matrix, matrix_guessed=matrix == BT709)


def _peak_nits(frame: av.VideoFrame) -> float:
    """The content's brightest level (MaxCLL) if it is stated and credible."""
    level = _side_data(frame, "CONTENT_LIGHT_LEVEL")
    stated = struct.unpack_from("I", level)[0] if level else 0
    return stated if 100 <= stated <= 10000 else USUAL_PEAK_NITS
