"""Turns pixels (HxW, or with 2, 3 or 4 channels) and metadata into the bytes of a picture file."""

import io
import struct
import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from PIL import ExifTags, Image, PngImagePlugin, TiffImagePlugin, TiffTags

from realtime.support.arrays import Pixels
from realtime.support.errors import import_extra


@dataclass(frozen=True, eq=False)
class StoredStill:
    pixels: Pixels
    metadata: dict[str, Any]
    linear: bool
    quality: int
    lossless: bool

    @property
    def channels(self) -> int:
        return np.atleast_3d(self.pixels).shape[2]


def with_pillow(picture: StoredStill, name: str) -> bytes:
    options = {
        "JPEG": {"quality": picture.quality, "subsampling": 0 if picture.quality >= 90 else 2},
        "WEBP": {"quality": picture.quality, "lossless": picture.lossless, "exact": True},
        "AVIF": {"quality": picture.quality},
    }.get(name, {})
    return _saved(Image.fromarray(picture.pixels), name, **picture.metadata, **options)


def _saved(image: Image.Image, name: str, **options: Any) -> bytes:
    file = io.BytesIO()
    image.save(file, name, **options)
    return file.getvalue()


def with_opencv(picture: StoredStill, name: str) -> bytes:
    import cv2

    order = {1: [0], 2: [0, 0, 0, 1], 3: [2, 1, 0], 4: [2, 1, 0, 3]}[picture.channels]
    return cv2.imencode(f".{name.lower()}", np.atleast_3d(picture.pixels)[..., order])[1].tobytes()


def as_png(picture: StoredStill, name: str) -> bytes:
    chunks = PngImagePlugin.PngInfo()
    for key, text in picture.metadata.get("text", {}).items():
        chunks.add_text(key, text)
    if "xmp" in picture.metadata:
        chunks.add_itxt("XML:com.adobe.xmp", picture.metadata["xmp"].decode(errors="replace"))
    if picture.linear:
        chunks.add(b"gAMA", struct.pack(">I", 100_000))
    if picture.pixels.dtype == np.uint8:
        return _saved(
            Image.fromarray(picture.pixels), name, pnginfo=chunks, compress_level=3, **picture.metadata
        )
    # Pillow cannot write 16-bit colour, so its chunks go between OpenCV's header and data.
    header = 33
    described = _saved(Image.new("L", (1, 1)), name, pnginfo=chunks, **picture.metadata)
    data = with_opencv(picture, name)
    return data[:header] + described[header : described.rindex(b"IDAT") - 4] + data[header:]


def as_tiff(picture: StoredStill, name: str) -> bytes:
    """Pillow's directory over deflated strips: neither library writes deep colour with metadata."""
    pixels, metadata, tag = np.atleast_3d(picture.pixels), picture.metadata, ExifTags.Base
    height, width, channels = pixels.shape
    floats, rows = pixels.dtype.kind == "f", 64
    if not floats:  # predictor 2: each value less the one to its left
        pixels = np.diff(pixels, axis=1, prepend=np.zeros_like(pixels[:, :1]))
    stored = pixels.astype(pixels.dtype.newbyteorder("<"), copy=False)
    strips = [zlib.compress(stored[top : top + rows].tobytes(), 3) for top in range(0, height, rows)]
    sizes = [len(strip) for strip in strips]
    tags: dict[int, Any] = {
        **_exif_directories(metadata.get("exif", b"")),
        tag.ImageWidth: width,
        tag.ImageLength: height,
        tag.BitsPerSample: (8 * pixels.itemsize,) * channels,
        tag.Compression: 8,
        tag.PhotometricInterpretation: 2 if channels > 2 else 1,
        tag.SamplesPerPixel: channels,
        tag.RowsPerStrip: rows,
        tag.StripOffsets: tuple(int(start) for start in np.cumsum([0, *sizes[:-1]])),
        tag.StripByteCounts: tuple(sizes),
        tag.Predictor: 1 if floats else 2,
        tag.SampleFormat: (3 if floats else 1,) * channels,
        tag.ExtraSamples: 2 if channels in (2, 4) else None,
        tag.InterColorProfile: metadata.get("icc_profile"),
        tag.XMLPacket: metadata.get("xmp"),
        **dict(zip((tag.XResolution, tag.YResolution), metadata.get("dpi", ()), strict=False)),
    }
    directory = TiffImagePlugin.ImageFileDirectory_v2()
    directory.tagtype.update({tag.StripOffsets: TiffTags.LONG, tag.StripByteCounts: TiffTags.LONG})
    directory.update({key: value for key, value in tags.items() if value is not None})
    file = io.BytesIO()
    directory.save(file)  # which moves the strips' offsets past itself
    return b"".join([file.getvalue(), *strips])


def _exif_directories(block: bytes) -> dict[int, Any]:
    exif = Image.Exif()
    exif.load(block)
    tags = {key: exif.get_ifd(key) if key in list(ExifTags.IFD) else value for key, value in exif.items()}
    tags.get(ExifTags.IFD.Exif, {}).pop(ExifTags.IFD.Interop, None)  # an offset into the old file
    return {key: value for key, value in tags.items() if value != {}}


def as_heif(picture: StoredStill, name: str) -> bytes:
    pillow_heif = import_extra("pillow_heif", extra="photos", purpose="writing HEIC")
    mode = ("L", "LA", "RGB", "RGBA")[picture.channels - 1] + (";16" if picture.pixels.itemsize == 2 else "")
    heif = pillow_heif.from_bytes(mode, picture.pixels.shape[1::-1], picture.pixels.tobytes())
    heif.info.update(
        {key: value for key, value in picture.metadata.items() if key in ("icc_profile", "exif", "xmp")}
    )
    file = io.BytesIO()
    heif.save(file, quality=picture.quality)
    return file.getvalue()
