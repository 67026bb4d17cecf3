"""Gets the stored pixels and metadata out of a picture file, with the library that reads it whole."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from PIL import ExifTags, Image, ImageSequence

from realtime.media.stills.deep import read_deep, read_deep_tiff
from realtime.support.arrays import Pixels, check_size
from realtime.support.errors import import_extra
from realtime.support.notices import log

HEIF_SUFFIXES = {".heic", ".heif", ".hif"}
RAW_SUFFIXES = {".dng", ".cr2", ".cr3", ".nef", ".nrw", ".arw", ".raf", ".orf", ".rw2", ".pef", ".srw"}
PAGED_SUFFIXES = {".gif", ".png", ".webp", ".tif", ".tiff", ".avif"}

Image.MAX_IMAGE_PIXELS = None  # check_size is the limit


@dataclass
class Decoded:
    pixels: Pixels  # HxW or HxWx3
    alpha: Pixels | None = None
    info: dict[Any, Any] = field(default_factory=dict)  # with Pillow's keys
    exif: Image.Exif = field(default_factory=Image.Exif)
    orientation: int = 1  # the EXIF orientation still to be applied
    primaries: int | None = None  # HEIC and AVIF can tag colour as video does
    transfer: int | None = None


def decode_pages(path: Path) -> Iterator[Decoded]:
    """Each picture in the file: one, unless it is animated or has pages."""
    with path.open("rb") as file:
        header = file.read(4096)
        file.seek(0)
        if path.suffix.lower() in RAW_SUFFIXES:
            yield _decode_raw(path, file)
        elif header[4:8] == b"ftyp" and b"avi" not in header[:32]:  # exports often leave a HEIC named .jpg
            yield _decode_heif(path, file)
        else:
            yield from _decode_common(path, file, header)


def has_pages(path: Path) -> bool:
    """False for a file that cannot be read, too: reading it then says why."""
    if path.suffix.lower() in PAGED_SUFFIXES:
        with suppress(Exception), warnings.catch_warnings(record=True), Image.open(path) as image:
            return len(list(islice(_pages(image), 2))) > 1
    return False


def _pages(opened: Image.Image) -> Iterator[tuple[int, Image.Image]]:
    """Without previews: a JPEG's further pictures, and a TIFF's reduced copies."""
    for page, image in enumerate([opened] if opened.format == "MPO" else ImageSequence.Iterator(opened)):
        if not (page and getattr(image, "tag_v2", {}).get(ExifTags.Base.NewSubfileType, 0) & 1):
            yield page, image


def _decode_common(path: Path, file: BinaryIO, header: bytes) -> Iterator[Decoded]:
    try:
        opened = Image.open(file)
    except Image.UnidentifiedImageError:
        if not header.startswith((b"II*\0", b"MM\0*")):
            raise ValueError("it is not a picture, or its header is damaged") from None
        yield _decode_unusual_tiff(path, file)
        return
    for page, image in _pages(opened):
        check_size(*image.size, str(path))
        deep, exif = read_deep(image, path, header, page), _detached(image.getexif)
        pixels, alpha = _split_alpha(_shallow_pixels(image, path) if deep is None else deep)
        info = {**image.info, "text": dict(getattr(image, "text", {}))}
        # A TIFF has been turned upright by now.
        orientation = 1 if image.format == "TIFF" else exif.get(ExifTags.Base.Orientation, 1)
        code_points = re.search(rb"colrnclx\0(.)\0(.)", header, re.DOTALL) if image.format == "AVIF" else None
        primaries, transfer = map(ord, code_points.groups()) if code_points else (None, None)
        yield Decoded(pixels, alpha, info, exif, orientation, primaries, transfer)


def _decode_unusual_tiff(path: Path, file: BinaryIO) -> Decoded:
    """One that Pillow has no mode for, such as float colour."""
    tags, tag = _tiff_tags(file), ExifTags.Base
    check_size(tags.get(tag.ImageWidth, 0), tags.get(tag.ImageLength, 0), str(path))
    info = {"icc_profile": tags.get(tag.InterColorProfile), "xmp": tags.get(tag.XMLPacket)}
    return Decoded(*_split_alpha(read_deep_tiff(path, tags, 0)), info, _detached(lambda: tags))


def _tiff_tags(file: BinaryIO) -> Image.Exif:
    tags = Image.Exif()
    file.seek(0)
    tags.load_from_fp(file)
    return tags


def _detached(read: Callable[[], Image.Exif]) -> Image.Exif:
    """A copy that no longer needs the file; empty if the block is damaged."""
    exif = Image.Exif()
    with suppress(Exception):
        exif.load(read().tobytes())
    return exif


def _shallow_pixels(image: Image.Image, path: Path) -> Pixels:
    if image.mode == "CMYK":
        return through_profile(image, image.info.pop("icc_profile", None), path)
    mode = "L" if image.mode in ("1", "L", "LA") else "RGB"
    return np.asarray(image.convert(mode + "A" * image.has_transparency_data))


def through_profile(image: Image.Image, profile: bytes | None, path: Path) -> Pixels:
    """CMYK or RGB as sRGB, by Little CMS."""
    from PIL import ImageCms

    try:
        if profile:
            srgb = ImageCms.createProfile("sRGB")
            return np.asarray(ImageCms.profileToProfile(image, io.BytesIO(profile), srgb, outputMode="RGB"))
    except ImageCms.PyCMSError:
        log.warning("%s has a damaged colour profile, which is ignored", path)
    return np.asarray(image.convert("RGB"))


def _split_alpha(pixels: Pixels) -> tuple[Pixels, Pixels | None]:
    if pixels.ndim == 2 or pixels.shape[2] == 3:
        return pixels, None
    return pixels[..., 0] if pixels.shape[2] == 2 else pixels[..., :3], pixels[..., -1]


def _decode_heif(path: Path, file: BinaryIO) -> Decoded:
    pillow_heif = import_extra("pillow_heif", extra="photos", purpose=f"reading {path.name}")
    heif = pillow_heif.open_heif(file, convert_hdr_to_8bit=False)
    check_size(heif.size[0], heif.size[1], str(path))
    exif, code_points = Image.Exif(), heif.info.get("nclx_profile", {})
    with suppress(Exception):
        exif.load(heif.info.get("exif") or b"")
    primaries, transfer = code_points.get("color_primaries"), code_points.get("transfer_characteristics")
    return Decoded(*_split_alpha(np.array(heif)), dict(heif.info), exif, 1, primaries, transfer)


def _decode_raw(path: Path, file: BinaryIO) -> Decoded:
    """Developed plainly: the camera's white balance, sRGB, 16 bits."""
    rawpy = import_extra("rawpy", extra="photos", purpose=f"reading {path.name}")
    with rawpy.imread(file) as raw:
        check_size(raw.sizes.width, raw.sizes.height, str(path))
        pixels = raw.postprocess(use_camera_wb=True, output_bps=16, gamma=(2.4, 12.92), auto_bright_thr=1e-3)
    exif = _detached(lambda: _tiff_tags(file))  # most raw formats are TIFF inside
    return Decoded(pixels[..., 0] if pixels.shape[2] == 1 else pixels, exif=exif)
