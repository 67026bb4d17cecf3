"""Packs frames into the form that an encoder takes."""

import av
import numpy as np

from realtime.color.transfer import encode
from realtime.color.video_tags import LINEAR, UNSPECIFIED
from realtime.color.ycbcr import Layout, Planes, from_rgb
from realtime.media.compose import fitted, with_three_channels
from realtime.media.frame import Frame
from realtime.media.video.fields import Filter
from realtime.media.video.pixel_formats import FULL_RANGE, LIMITED_RANGE, planar_layout, plane_arrays
from realtime.media.video.storage import Storage
from realtime.media.video_frame import only_planes
from realtime.support.arrays import Pixels, from_unit, to_unit
from realtime.support.notices import log


class Packer:
    def __init__(self, storage: Storage, name: str) -> None:
        self._storage, self._name = storage, name
        self._shape = storage.shape
        self._has_alpha = len(av.VideoFormat(storage.format).components) == 4
        self._first_shape: tuple[int, ...] = ()
        self._resized = False
        self._markers: list[Filter] | None = None

    def tag(self, target: av.VideoFrame | av.VideoCodecContext) -> None:
        color = self._storage.color
        target.colorspace = UNSPECIFIED if color.matrix_guessed else color.matrix
        target.color_range = FULL_RANGE if color.full_range else LIMITED_RANGE
        target.color_primaries, target.color_trc = color.primaries, color.transfer

    def pack(self, frame: Frame) -> av.VideoFrame:
        packed = self._from_planes(only_planes(frame)) or self._from_image(frame)
        self.tag(packed)
        return self._marked(packed)

    def _from_planes(self, given: Planes | None) -> av.VideoFrame | None:
        """None unless they are stored as they are."""
        if given is None or self._has_alpha or planar_layout(self._storage.format) != given.layout:
            return None
        packed, planes, _ = self._empty(given.layout)
        if not given.is_like(planes):
            return None
        self._first_shape = self._first_shape or given.shape
        for source, target, plane in zip(given.arrays, planes.arrays, packed.planes, strict=True):
            target[:, : plane.width] = source[:, : plane.width]
        return packed

    def _from_image(self, frame: Frame) -> av.VideoFrame:
        rgb, alpha = self._fit(self._rgb(frame)), None
        if self._has_alpha:
            alpha = getattr(frame, "alpha", None)
            alpha = np.ones(self._shape, np.float32) if alpha is None else self._fit(to_unit(alpha))
        layout = planar_layout(self._storage.format)
        return self._as_planar(rgb, alpha, layout, frame) if layout else self._as_rgb(rgb, alpha)

    def _marked(self, packed: av.VideoFrame) -> av.VideoFrame:
        """Encoders read the field order and pixel aspect from each frame, where only a filter sets them."""
        if self._markers is None:
            field, aspect = self._storage.first_field, self._storage.pixel_aspect
            self._markers = [Filter(packed, "setfield", field)] if field else []
            self._markers += (
                [Filter(packed, "setsar", f"{aspect}:max=65535")] if aspect not in (None, 1) else []
            )
        for marker in self._markers:
            (packed,) = marker(packed)
        return packed

    def _rgb(self, frame: Frame) -> Pixels:
        image = frame.image
        dtype = np.uint8 if image.dtype == np.uint8 else np.uint16
        if frame.encoding == "linear" and self._storage.color.transfer != LINEAR:
            image = from_unit(encode(to_unit(image)), dtype)
        elif image.dtype != dtype:
            image = from_unit(to_unit(image), dtype)
        image = with_three_channels(image)
        return image[..., ::-1] if frame.channel_order == "bgr" else image

    def _fit(self, image: Pixels) -> Pixels:
        self._first_shape = self._first_shape or image.shape[:2]
        if image.shape[:2] != self._first_shape and not self._resized:
            self._resized = True
            sizes = (*image.shape[1::-1], *self._shape[::-1])
            log.warning(
                "%s: the size changes to %dx%d; such frames are fitted into %dx%d", self._name, *sizes
            )
        if image.shape[:2] == self._shape:
            return image
        return fitted(image, self._shape, pixel_aspect=self._shape[1] / self._first_shape[1])

    def _empty(self, layout: Layout) -> tuple[av.VideoFrame, Planes, list[Pixels]]:
        """A new frame, with views of its colour and of any alpha."""
        storage, (height, width) = self._storage, self._shape
        packed = av.VideoFrame(width, height, storage.format)
        arrays, is_interlaced = plane_arrays(packed, layout), storage.first_field is not None
        return (
            packed,
            Planes(tuple(arrays[:3]), self._shape, layout, storage.color, is_interlaced),
            arrays[3:],
        )

    def _as_planar(self, rgb: Pixels, alpha: Pixels | None, layout: Layout, frame: Frame) -> av.VideoFrame:
        packed, planes, alphas = self._empty(layout)
        from_rgb(rgb, planes, getattr(frame, "planes", None) if frame.image.ndim == 3 else None)
        if alpha is not None:
            alphas[0][:, : self._shape[1]] = np.rint(alpha.clip(0, 1) * (2**layout.bits - 1))
        return packed

    def _as_rgb(self, rgb: Pixels, alpha: Pixels | None) -> av.VideoFrame:
        pixels = np.ascontiguousarray(rgb) if alpha is None else np.dstack([rgb, from_unit(alpha, rgb.dtype)])
        names = ("rgb24", "rgba") if rgb.dtype == np.uint8 else ("rgb48le", "rgba64le")
        packed = av.VideoFrame.from_ndarray(pixels, names[alpha is not None])
        return packed.reformat(format=self._storage.format, threads=1)
