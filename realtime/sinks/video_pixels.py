"""Chooses how an encoder stores the frames, and packs RGB into that."""

from dataclasses import replace

import av
import numpy as np

from realtime.arrays import Pixels, from_unit, to_unit
from realtime.color.transfer import encode
from realtime.color.video_tags import BT601, LINEAR, UNSPECIFIED, VideoColor
from realtime.color.ycbcr import Layout, Planes, from_rgb
from realtime.frame import Frame
from realtime.notices import log
from realtime.sinks.compose import fitted, with_three_channels
from realtime.sinks.encoders import Codec
from realtime.sources.fields import Filter
from realtime.sources.pixel_formats import planar_layout, planar_name, plane_arrays

# The formats in which each encoder stores RGB without loss: 8 bits and deeper, then the same with alpha.
_RGB_FORMATS = {
    "h264": ("rgb24",),
    "hevc": ("gbrp", "gbrp12le"),
    "vp9": ("gbrp", "gbrp12le"),
    "ffv1": ("bgr0", "gbrp16le", "bgra", "gbrap16le"),
}
_RGB_MATRIX, _SRGB_TRANSFER = 0, 13


class Packer:
    """Stores frames as the first one was stored, as far as the codec can."""

    def __init__(self, first: Frame, codec: Codec, *, lossless: bool, name: str) -> None:
        self._name, self._codec = name, codec
        self.shape = first.image.shape[0], first.image.shape[1]
        self.first_field = getattr(first, "first_field", None)
        self.color = getattr(first, "color", None) or VideoColor()
        self.encoder = codec.encoder
        self._resized = False
        self._field_marker: Filter | None = None
        deep, alpha = first.image.dtype != np.uint8, getattr(first, "alpha", None) is not None
        stored = getattr(first, "layout", None)
        if stored is None and (lossless or codec.lossy is None) and codec.name in _RGB_FORMATS:
            self._choose_rgb(deep, alpha)
        else:
            self._choose_planar(stored or Layout(10 if deep else 8, not lossless, not lossless), alpha)
        components = av.VideoFormat(self.format).components
        self._alpha = len(components) == 4
        if deep and components[0].bits < (stored.bits if stored else 10):
            log.warning("%s: %s holds %d bits; hevc and ffv1 hold more", name, codec.name, components[0].bits)
        if alpha and not self._alpha and to_unit(first.alpha).min() < 1:  # type: ignore[attr-defined]
            log.warning("%s: %s cannot hold transparency; ffv1 and prores keep it", name, codec.name)

    def _choose_rgb(self, deep: bool, alpha: bool) -> None:
        formats = _RGB_FORMATS[self._codec.name]
        self.format = formats[min(deep + 2 * (alpha and len(formats) > 2), len(formats) - 1)]
        self.encoder = "libx264rgb" if self.encoder == "libx264" else self.encoder
        self.color = VideoColor(_RGB_MATRIX, True, transfer=_SRGB_TRANSFER)

    def _choose_planar(self, wanted: Layout, alpha: bool) -> None:
        height, width = self.shape
        uneven = (wanted.half_width and width % 2) or (wanted.half_height and height % 2)
        if uneven and not self._codec.odd_sizes:
            log.warning(
                "%s: %s holds %dx%d only as 4:4:4, which some players lack",
                self._name,
                self._codec.name,
                width,
                height,
            )
            wanted = replace(wanted, half_width=False, half_height=False)
        if self._codec.name == "mjpeg":  # JPEG has one matrix and one range
            self.color = replace(self.color, matrix=BT601, full_range=True, matrix_guessed=False)
        elif self._codec.name == "prores":
            self.color = replace(self.color, full_range=False)
        offered = [each.name for each in av.Codec(self.encoder, "w").video_formats or ()]
        layouts = {
            name: layout for name in offered or [planar_name(wanted)] if (layout := planar_layout(name))
        }
        self.format = min(layouts, key=lambda name: _loss(name, layouts[name], wanted, alpha))

    def tag(self, target: av.VideoFrame | av.VideoCodecContext) -> None:
        target.colorspace = UNSPECIFIED if self.color.matrix_guessed else self.color.matrix
        target.color_range = 2 if self.color.full_range else 1
        target.color_primaries, target.color_trc = self.color.primaries, self.color.transfer

    def pack(self, frame: Frame) -> av.VideoFrame:
        rgb, alpha = self._fit(self._rgb(frame)), None
        if self._alpha:
            alpha = getattr(frame, "alpha", None)
            alpha = np.ones(self.shape, np.float32) if alpha is None else self._fit(to_unit(alpha))
        layout = planar_layout(self.format)
        packed = self._as_planar(rgb, alpha, layout, frame) if layout else self._as_rgb(rgb, alpha)
        self.tag(packed)
        if self.first_field:
            self._field_marker = self._field_marker or Filter(packed, "setfield", self.first_field)
            (packed,) = self._field_marker(packed)
        return packed

    def _rgb(self, frame: Frame) -> Pixels:
        image = frame.image
        dtype = np.uint8 if image.dtype == np.uint8 else np.uint16
        if frame.encoding == "linear" and self.color.transfer != LINEAR:
            image = from_unit(encode(to_unit(image)), dtype)
        elif image.dtype != dtype:
            image = from_unit(to_unit(image), dtype)
        return (
            image[..., ::-1]
            if image.ndim == 3 and frame.channel_order == "bgr"
            else with_three_channels(image)
        )

    def _fit(self, image: Pixels) -> Pixels:
        if image.shape[:2] == self.shape:
            return image
        if not self._resized:
            self._resized = True
            sizes = (*image.shape[1::-1], *self.shape[::-1])
            log.warning(
                "%s: the size changes to %dx%d; such frames are fitted into %dx%d", self._name, *sizes
            )
        return fitted(image, self.shape)

    def _as_planar(self, rgb: Pixels, alpha: Pixels | None, layout: Layout, frame: Frame) -> av.VideoFrame:
        packed = av.VideoFrame(self.shape[1], self.shape[0], self.format)
        arrays = plane_arrays(packed, layout)
        planes = Planes(tuple(arrays[:3]), self.shape, layout, self.color, self.first_field is not None)
        from_rgb(rgb, planes, getattr(frame, "planes", None) if frame.image.ndim == 3 else None)
        if alpha is not None:
            arrays[3][:, : self.shape[1]] = np.rint(alpha * (2**layout.bits - 1))
        return packed

    def _as_rgb(self, rgb: Pixels, alpha: Pixels | None) -> av.VideoFrame:
        pixels = np.ascontiguousarray(rgb) if alpha is None else np.dstack([rgb, from_unit(alpha, rgb.dtype)])
        names = ("rgb24", "rgba") if rgb.dtype == np.uint8 else ("rgb48le", "rgba64le")
        return av.VideoFrame.from_ndarray(pixels, names[alpha is not None]).reformat(
            format=self.format, threads=1
        )


def _loss(name: str, layout: Layout, wanted: Layout, alpha: bool) -> tuple:
    """Orders formats: least lost first, and then least wasted."""
    coarser = (layout.half_width + layout.half_height) - (wanted.half_width + wanted.half_height)
    lost = (max(wanted.bits - layout.bits, 0), name.startswith("yuva") != alpha, max(coarser, 0))
    return (*lost, -coarser, layout.bits, name.startswith("yuvj"))
