"""Gets the stored pixels and metadata out of a picture file, with the library that reads it whole."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from PIL import ExifTags, Image, ImageSequence, PngImagePlugin

from realtime.media.boxes import Data, mapped
from realtime.media.kinds import RAW_SUFFIXES
from realtime.media.stills import blocks, exif
from realtime.media.stills.carried import carried_blocks, carried_tags
from realtime.media.stills.deep import read_deep, read_unknown
from realtime.media.stills.repairs import repaired
from realtime.media.stills.tiff_directory import Directory, Tiff
from realtime.media.stills.tiff_pixels import is_unusual, read_samples
from realtime.support.arrays import Pixels, check_size, from_unit, to_unit
from realtime.support.errors import import_extra
from realtime.support.notices import log

Tag = ExifTags.Base
_BAND_PIXELS = 2**20

Image.MAX_IMAGE_PIXELS = None  # check_size is the limit
PngImagePlugin.MAX_TEXT_CHUNK = PngImagePlugin.MAX_TEXT_MEMORY  # editors leave megabytes of history in XMP


@dataclass
class Decoded:
    pixels: Pixels  # HxW or HxWx3
    alpha: Pixels | None = None
    info: dict[Any, Any] = field(default_factory=dict)  # with Pillow's keys, and those of carried.py
    exif: bytes = b""
    orientation: int = 1  # the EXIF orientation still to be applied
    primaries: int | None = None  # HEIC, AVIF and PNG can tag colour as video does
    transfer: int | None = None
    bands: Pixels | None = None  # such as near infrared


def decode_pages(path: Path) -> Iterator[Decoded]:
    """Each picture in the file: one, unless it is animated or has pages."""
    with path.open("rb") as file, mapped(path) as data:
        header = bytes(data[:4096])
        if path.suffix.lower() in RAW_SUFFIXES and not header.startswith((blocks.JPEG, blocks.PNG)):
            yield _decode_raw(path, file, data)
        elif header[4:8] == b"ftyp" and b"avi" not in header[:32]:
            yield _decode_heif(path, file)
        elif header[:4] in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"):
            yield from _decode_tiff(path, file, Tiff(data))
        else:
            yield from _decode_any(path, file, data)


def has_pages(path: Path) -> bool:
    """False for a file that cannot be read, too: reading it then says why."""
    if path.suffix.lower() not in RAW_SUFFIXES:
        with suppress(Exception), warnings.catch_warnings(record=True), mapped(path) as data:
            if data[:2] in (b"II", b"MM"):
                return len(list(islice(_tiff_pages(Tiff(data)), 2))) > 1
            with Image.open(path) as image:
                return image.format != "MPO" and getattr(image, "is_animated", False)
    return False


def _tiff_pages(tiff: Tiff) -> Iterator[tuple[int, Directory]]:
    """Without reduced copies and masks."""
    for page, place in enumerate(tiff.places()):
        tags = tiff.directory(place)
        if not (page and int(tiff.numbers(tags, Tag.NewSubfileType, 0)[0]) & 5):
            yield page, tags


def _decode_tiff(path: Path, file: BinaryIO, tiff: Tiff) -> Iterator[Decoded]:
    if not tiff.rows(tiff.first):
        raise ValueError("it is not a picture, or its header is damaged")
    block = exif.from_directories(tiff.data)
    for page, tags in _tiff_pages(tiff):
        check_size(
            *(tiff.numbers(tags, tag, 0)[0] for tag in (Tag.ImageWidth, Tag.ImageLength)), what=str(path)
        )  # type: ignore[misc]
        info, bands, orientation = carried_tags(tiff, tags), None, 1
        if is_unusual(tiff, tags):
            samples, (orientation,) = read_samples(tiff, tags), tiff.numbers(tags, Tag.Orientation, 1)[:1]
            pixels, alpha, bands = samples.color, samples.alpha, samples.bands
            if pixels.shape[2:] == (4,):
                pixels = _from_inks(pixels, info.pop("icc_profile", None), path)
        else:
            file.seek(0)
            with Image.open(file) as image:  # which turns it upright
                image.seek(page)
                deep = read_deep(image, path, b"", page)
                pixels, alpha = _split_alpha(_shallow_pixels(image, path) if deep is None else deep)
                info["icc_profile"] = image.info.get("icc_profile")
            del image
        yield Decoded(pixels, alpha, info, block, orientation, bands=bands)


def _from_inks(inks: Pixels, profile: bytes | None, path: Path) -> Pixels:
    shares = to_unit(inks)
    if not profile:
        return from_unit(
            (1 - shares[..., :3]) * (1 - shares[..., 3:]), np.uint8 if inks.itemsize == 1 else np.uint16
        )
    if inks.itemsize > 1:
        log.warning("%s is CMYK with a profile, which is applied at 8 bits", path)
    return through_profile(
        Image.frombytes("CMYK", inks.shape[1::-1], from_unit(shares, np.uint8).tobytes()), profile, path
    )


def _decode_any(path: Path, file: BinaryIO, data: Data) -> Iterator[Decoded]:
    pages = _decode_common(path, file, data)
    try:
        first = [next(pages)]
    except (OSError, SyntaxError) as error:
        if mended := repaired(bytes(data)):
            pages = _decode_common(path, io.BytesIO(mended[0]), mended[0])
            first = [next(pages)]
            log.warning("%s %s", path, mended[1])
        elif isinstance(error, Image.UnidentifiedImageError):
            first = [_decode_unknown(path, bytes(data[:12]))]
        else:
            raise
    yield first.pop()  # so that nothing here holds on to its pixels
    yield from pages


def _decode_unknown(path: Path, header: bytes) -> Decoded:
    pixels = read_unknown(path)
    if pixels is not None:
        color, alpha = _split_alpha(pixels)
        if alpha is not None and header.startswith(b"v/1\x01"):  # OpenEXR's colour is premultiplied
            color = color / np.maximum(alpha, 1e-6)[..., None]
        return Decoded(color, alpha)
    if header.startswith((b"\xff\x0a", b"\0\0\0\x0cJXL ")):
        raise ValueError("it is JPEG XL, which no installed library decodes; make a PNG of it with djxl")
    raise ValueError("it is not a picture, or its header is damaged")


def _decode_common(path: Path, file: BinaryIO, data: Data) -> Iterator[Decoded]:
    opened = Image.open(file)
    is_single = opened.format == "MPO" or not getattr(opened, "is_animated", False)
    for page, image in enumerate([opened] if is_single else ImageSequence.Iterator(opened)):
        decoded = [_decoded_page(image, path, data, page)]
        if is_single:
            image.close()  # Pillow's copy takes four bytes a pixel
        yield decoded.pop()


def _decoded_page(image: Image.Image, path: Path, data: Data, page: int) -> Decoded:
    check_size(*image.size, str(path))
    deep = read_deep(image, path, bytes(data[:4096]), page)
    pixels, alpha = _split_alpha(_shallow_pixels(image, path) if deep is None else deep)
    text = dict(getattr(image, "text", {}))  # which loads a PNG's last chunks
    info: dict[Any, Any] = {**image.info, "text": text, **(carried_blocks(data) if page == 0 else {})}
    block = info.get("exif") or b""
    with suppress(ValueError):
        block = block or bytes.fromhex("".join(text.get("Raw profile type exif", "").split("\n")[3:]))
    block, orientation = block.removeprefix(exif.PREFIX), 1
    with suppress(Exception):  # XMP may hold it too
        orientation = image.getexif().get(Tag.Orientation, 1)
    found = re.search(rb"colrnclx\0(.)\0(.)", data[:4096], re.DOTALL) if image.format == "AVIF" else None
    primaries, transfer = map(ord, found.groups()) if found else (None, None)
    if len(code_points := info.get("cicp", b"")) == 4:  # which outranks a profile
        primaries, transfer, info["icc_profile"], info["srgb"] = code_points[0], code_points[1], None, 0
        pixels = pixels if code_points[3] else from_unit((to_unit(pixels) * 255 - 16) / 219, pixels.dtype)
    return Decoded(pixels, alpha, info, block, orientation, primaries, transfer)


def _shallow_pixels(image: Image.Image, path: Path) -> Pixels:
    """Copied in bands, since Pillow's own way makes three more copies of the whole."""
    if image.mode == "CMYK":
        return through_profile(image, image.info.pop("icc_profile", None), path)
    image.load()
    mode = ("L" if image.mode in ("1", "L", "LA") else "RGB") + "A" * image.has_transparency_data
    (width, height), rows = image.size, max(_BAND_PIXELS // image.width, 1)
    pixels = np.empty((height, width, len(mode)) if len(mode) > 1 else (height, width), np.uint8)
    for top in range(0, height, rows):
        pixels[top : top + rows] = np.asarray(
            image.crop((0, top, width, min(top + rows, height))).convert(mode)
        )
    return pixels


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
    file.seek(0)
    heif = pillow_heif.open_heif(file, convert_hdr_to_8bit=False)
    check_size(heif.size[0], heif.size[1], str(path))
    block, code_points = (
        (heif.info.get("exif") or b"").removeprefix(exif.PREFIX),
        heif.info.get("nclx_profile", {}),
    )
    primaries, transfer = code_points.get("color_primaries"), code_points.get("transfer_characteristics")
    return Decoded(*_split_alpha(np.array(heif)), dict(heif.info), block, 1, primaries, transfer)


def _decode_raw(path: Path, file: BinaryIO, data: Data) -> Decoded:
    """Developed plainly: the camera's white balance, sRGB, 16 bits."""
    rawpy = import_extra("rawpy", extra="photos", purpose=f"reading {path.name}")
    with rawpy.imread(file) as raw:
        check_size(raw.sizes.width, raw.sizes.height, str(path))
        pixels = raw.postprocess(use_camera_wb=True, output_bps=16, gamma=(2.4, 12.92), auto_bright_thr=1e-3)
    block = exif.from_directories(data)  # most raw formats are TIFF inside
    return Decoded(pixels[..., 0] if pixels.shape[2] == 1 else pixels, exif=block)
