"""Turns pixels (HxW, or with 2, 3 or 4 channels) and metadata into the bytes of a picture file."""

import io
import struct
import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PIL import ExifTags, Image, PngImagePlugin

from realtime.media.stills import blocks, exif
from realtime.media.stills.carried import IPTC_TAG
from realtime.media.stills.tiff_directory import (
    BYTE,
    LONG,
    RATIONAL,
    SHORT,
    UNDEFINED,
    Entry,
    Tiff,
    directory_bytes,
    entry,
    header,
)
from realtime.media.stills.tiff_pixels import ALPHA, GREY, RGB, STORAGE_TAGS, UNSPECIFIED
from realtime.support.arrays import Pixels
from realtime.support.errors import import_extra

Parts = list[Any]  # buffers to write one after another, since joining them would copy a large file
_LONGEST_SEGMENT = 65500


@dataclass(frozen=True, eq=False)
class StoredStill:
    pixels: Pixels
    metadata: dict[str, Any]
    linear: bool
    quality: int
    lossless: bool
    bands: Pixels | None = None
    is_scratch: bool = False  # an encoder may change `pixels`

    @property
    def channels(self) -> int:
        return np.atleast_3d(self.pixels).shape[2]


def pillow_options(metadata: dict[str, Any]) -> dict[str, Any]:
    options = {key: metadata[key] for key in ("icc_profile", "xmp", "dpi", "comment") if key in metadata}
    return options | ({"exif": exif.PREFIX + metadata["exif"]} if "exif" in metadata else {})


def with_pillow(picture: StoredStill, name: str) -> Parts:
    options = {
        "WEBP": {"quality": picture.quality, "lossless": picture.lossless, "exact": True},
        "AVIF": {"quality": picture.quality},
    }.get(name, {})
    return [_saved(Image.fromarray(picture.pixels), name, **pillow_options(picture.metadata), **options)]


def _saved(image: Image.Image, name: str, **options: Any) -> bytes:
    file = io.BytesIO()
    image.save(file, name, **options)
    return file.getvalue()


def with_opencv(picture: StoredStill, name: str, *options: int) -> Parts:
    import cv2

    pixels = picture.pixels[..., [0, 0, 0, 1]] if picture.channels == 2 else picture.pixels
    if picture.channels > 2:
        swap = cv2.COLOR_RGB2BGR if picture.channels == 3 else cv2.COLOR_RGBA2BGRA
        pixels = cv2.cvtColor(pixels, swap, dst=pixels if picture.is_scratch else None)
    try:
        written, data = cv2.imencode(f".{name.lower()}", pixels, options)
    except cv2.error:
        written = False
    if not written:
        raise ValueError(f"{name} cannot hold {pixels.shape[1]}x{pixels.shape[0]} pixels")
    return [data.reshape(-1)]


def as_jpeg(picture: StoredStill, name: str) -> Parts:
    """Pillow's segments before OpenCV's data, which needs no copy of the pixels."""
    import cv2

    metadata = dict(picture.metadata)
    if len(metadata.get("exif", b"")) > _LONGEST_SEGMENT + 27:
        metadata["exif"] = exif.from_directories(metadata["exif"], maker_note=False)
    metadata = {
        key: value
        for key, value in metadata.items()
        if key == "icc_profile" or 0 < len(value) <= _LONGEST_SEGMENT + 27 * (key == "exif")
    }
    described = _saved(Image.new("L", (1, 1)), name, **pillow_options(metadata))
    parts: Parts = [
        described[: next(each.start for each in blocks.jpeg_segments(described) if each.kind == b"\xdb")]
    ]
    if iptc := metadata.get("iptc"):
        resource = (
            struct.pack(">4sHHI", b"8BIM", blocks.IPTC_RESOURCE, 0, len(iptc)) + iptc + bytes(len(iptc) % 2)
        )
        parts.append(blocks.jpeg_segment(0xED, blocks.PHOTOSHOP + resource))
    sampling = (
        cv2.IMWRITE_JPEG_SAMPLING_FACTOR_444
        if picture.quality >= 90
        else cv2.IMWRITE_JPEG_SAMPLING_FACTOR_420
    )
    (data,) = with_opencv(
        picture, name, cv2.IMWRITE_JPEG_QUALITY, picture.quality, cv2.IMWRITE_JPEG_SAMPLING_FACTOR, sampling
    )
    return [
        *parts,
        data[next(each.start for each in blocks.jpeg_segments(bytes(data[:256])) if each.kind == b"\xdb") :],
    ]


def as_png(picture: StoredStill, name: str) -> Parts:
    """Pillow cannot write 16-bit colour, so its chunks go between OpenCV's header and data."""
    import cv2

    metadata, chunks, header_size = picture.metadata, PngImagePlugin.PngInfo(), 33
    comment = {"Comment": metadata["comment"].decode(errors="replace")} if "comment" in metadata else {}
    for key, text in (comment | metadata.get("text", {})).items():
        chunks.add_text(key, text)
    if "xmp" in metadata:
        chunks.add_itxt("XML:com.adobe.xmp", metadata["xmp"].decode(errors="replace"))
    if picture.linear:
        chunks.add(b"gAMA", struct.pack(">I", 100_000))
    described = _saved(Image.new("L", (1, 1)), name, pnginfo=chunks, **pillow_options(metadata))
    described = described[header_size : described.rindex(b"IDAT") - 4] + metadata.get("png_chunks", b"")
    if picture.channels == 2 and picture.pixels.itemsize == 1:  # which OpenCV lacks
        (data,) = with_pillow(replace(picture, metadata={}), name)
    else:
        (data,) = with_opencv(picture, name, cv2.IMWRITE_PNG_COMPRESSION, 3)
    return [data[:header_size], described, data[header_size:]]


def _strips(picture: StoredStill, order: str, rows: int) -> list[bytes]:
    strips = []
    for top in range(0, len(picture.pixels), rows):
        band = np.dstack(
            [each[top : top + rows] for each in (picture.pixels, picture.bands) if each is not None]
        )
        if band.dtype.kind != "f":  # predictor 2: each value less the one to its left
            band = np.diff(band, axis=1, prepend=np.zeros_like(band[:, :1]))
        strips.append(zlib.compress(band.astype(band.dtype.newbyteorder(order)).tobytes(), 3))  # type: ignore[arg-type]
    return strips


def as_tiff(picture: StoredStill, name: str) -> Parts:
    """An EXIF block is a TIFF with no picture, so the file begins as that, and nothing in it has to move."""
    metadata, tag, rows = picture.metadata, ExifTags.Base, 64
    block = Tiff(metadata.get("exif", b""))
    order, others = metadata.get("tiff_tags", (block.order if block.first else "<", {}))
    (height, width), floats = picture.pixels.shape[:2], picture.pixels.dtype.kind == "f"
    extras = [ALPHA] * (picture.channels in (2, 4)) + [UNSPECIFIED] * (
        0 if picture.bands is None else picture.bands.shape[2]
    )
    count = (3 if picture.channels > 2 else 1) + len(extras)
    lead, strips = bytes(block.data[8:]), _strips(picture, order, rows)
    starts = np.cumsum([8 + len(lead), *map(len, strips)]).tolist()
    if starts[-1] >= 2**32 - 2**24:
        raise ValueError("it would pass 4 GB")
    longs = {
        tag.ImageWidth: [width],
        tag.ImageLength: [height],
        tag.RowsPerStrip: [rows],
        tag.StripOffsets: starts[:-1],
        tag.StripByteCounts: list(map(len, strips)),
    }
    shorts = {
        tag.BitsPerSample: [8 * picture.pixels.itemsize] * count,
        tag.Compression: [8],
        tag.PhotometricInterpretation: [RGB if picture.channels > 2 else GREY],
        tag.SamplesPerPixel: [count],
        tag.Predictor: [1 if floats else 2],
        tag.SampleFormat: [3 if floats else 1] * count,
        tag.ExtraSamples: extras,
    }
    blobs = {
        "icc_profile": (tag.InterColorProfile, UNDEFINED),
        "xmp": (tag.XMLPacket, BYTE),
        "iptc": (IPTC_TAG, UNDEFINED),
    }
    resolutions = zip((tag.XResolution, tag.YResolution), metadata.get("dpi", ()), strict=False)
    entries = {
        **{key: each for key, each in block.directory(block.first).items() if key not in STORAGE_TAGS},
        **others,
        **{key: entry(order, LONG, values) for key, values in longs.items()},
        **{key: entry(order, SHORT, values) for key, values in shorts.items() if values},
        **{key: entry(order, RATIONAL, [round(1000 * dots), 1000]) for key, dots in resolutions},
        **{key: Entry(kind, metadata[each]) for each, (key, kind) in blobs.items() if each in metadata},
    }
    end = starts[-1] + starts[-1] % 2
    return [header(order, end), lead, *strips, bytes(starts[-1] % 2), directory_bytes(order, entries, end)]


def as_heif(picture: StoredStill, name: str) -> Parts:
    pillow_heif = import_extra("pillow_heif", extra="photos", purpose="writing HEIC")
    mode = ("L", "LA", "RGB", "RGBA")[picture.channels - 1] + (";16" if picture.pixels.itemsize == 2 else "")
    heif = pillow_heif.from_bytes(mode, picture.pixels.shape[1::-1], picture.pixels.tobytes())
    options = pillow_options(picture.metadata)
    heif.info.update({key: value for key, value in options.items() if key in ("icc_profile", "exif", "xmp")})
    file = io.BytesIO()
    heif.save(file, quality=picture.quality)
    return [file.getvalue()]
