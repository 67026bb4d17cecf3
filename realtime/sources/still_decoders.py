"""Gets the stored pixels and metadata out of a picture file, with the library that reads it whole."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from PIL import ExifTags, Image, ImageSequence

from realtime.arrays import Pixels, check_size
from realtime.errors import import_extra

HEIF_SUFFIXES = {".heic", ".heif", ".hif"}
RAW_SUFFIXES = {".dng", ".cr2", ".cr3", ".nef", ".nrw", ".arw", ".raf", ".orf", ".rw2", ".pef", ".srw"}
PAGED_FORMATS = {"GIF", "PNG", "WEBP", "TIFF", "AVIF"}  # a JPEG's further pictures are previews and gain maps

Image.MAX_IMAGE_PIXELS = None  # check_size is the limit


@dataclass
class Decoded:
    pixels: Pixels  # HxW or HxWx3; HxWx4 for CMYK
    alpha: Pixels | None = None
    info: dict[str, Any] = field(default_factory=dict)  # with Pillow's keys
    exif: Image.Exif = field(default_factory=Image.Exif)
    orientation: int = 1  # the EXIF orientation still to be applied


def decode_pages(path: Path) -> Iterator[Decoded]:
    """Each picture in the file: one, unless it is animated or has pages."""
    if path.suffix.lower() in RAW_SUFFIXES:
        yield _decode_raw(path)
    elif _is_heif(path):
        yield _decode_heif(path)
    else:
        with path.open("rb") as file:
            yield from _decode_common(path, file)


def count_pages(path: Path) -> int:
    """1 for a file that cannot be read too: reading it then says why."""
    with suppress(Exception), Image.open(path) as image:
        if image.format in PAGED_FORMATS and path.suffix.lower() not in RAW_SUFFIXES:
            return getattr(image, "n_frames", 1)
    return 1


def _is_heif(path: Path) -> bool:
    """By content, since exports often leave a HEIC named .jpg and the reverse."""
    with path.open("rb") as file:
        header = file.read(32)
    return header[4:8] == b"ftyp" and b"avi" not in header


def _decode_common(path: Path, file: Any) -> Iterator[Decoded]:
    try:
        opened = Image.open(file)
    except Image.UnidentifiedImageError:  # such as a float TIFF
        yield Decoded(*_deep_pixels(path, 0))
        return
    for page, image in enumerate(
        ImageSequence.Iterator(opened) if opened.format in PAGED_FORMATS else [opened]
    ):
        check_size(*image.size, str(path))
        deep = _is_deep(image)  # before anything loads the pixels, which clears the tiles
        exif = _whole_exif(image)
        pixels, alpha = _deep_pixels(path, page) if deep else _shallow_pixels(image)
        # Both libraries turn a TIFF upright themselves.
        orientation = 1 if image.format == "TIFF" else exif.get(ExifTags.Base.Orientation, 1)
        yield Decoded(
            pixels, alpha, {**image.info, "text": dict(getattr(image, "text", {}))}, exif, orientation
        )


def _whole_exif(image: Image.Image) -> Image.Exif:
    """A copy that no longer needs the file; empty if the block is damaged."""
    exif = Image.Exif()
    with suppress(Exception):
        exif.load(image.getexif().tobytes())
    return exif


def _is_deep(image: Image.Image) -> bool:
    """Whether the file has more than 8 bits, which Pillow would drop or clip."""
    if image.format == "TIFF":
        bits = image.tag_v2.get(ExifTags.Base.BitsPerSample, (1,))  # type: ignore[attr-defined]
        return max(bits) > 8 and image.mode != "CMYK"
    arguments = str([tile.args for tile in image.tile])  # type: ignore[attr-defined]
    return image.mode[0] in "IF" or ";16B" in arguments or (image.format == "PPM" and "65535" in arguments)


def _shallow_pixels(image: Image.Image) -> tuple[Pixels, Pixels | None]:
    if image.mode == "CMYK":
        return np.asarray(image), None
    mode = "L" if image.mode in ("1", "L", "LA") else "RGB"
    if not image.has_transparency_data:
        return np.asarray(image.convert(mode)), None
    return _split_alpha(np.asarray(image.convert(mode + "A")))


def _deep_pixels(path: Path, page: int) -> tuple[Pixels, Pixels | None]:
    import cv2

    cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
    data = np.memmap(path, np.uint8, "r")
    done, pages = cv2.imdecodemulti(data, cv2.IMREAD_UNCHANGED, None, (page, page + 1))
    if not done:
        raise ValueError("it is damaged, or not a picture")
    pixels = pages[0]
    check_size(pixels.shape[1], pixels.shape[0], str(path))
    if pixels.dtype.kind == "f":
        pixels = pixels.astype(np.float32)
    elif pixels.dtype not in (np.uint8, np.uint16):
        raise ValueError(f"its samples are {pixels.dtype}; save it with 8 or 16 unsigned bits, or as floats")
    if pixels.ndim == 2:
        return pixels, None
    return _split_alpha(pixels[..., [2, 1, 0, 3][: pixels.shape[2]]])


def _split_alpha(pixels: Pixels) -> tuple[Pixels, Pixels | None]:
    if pixels.ndim == 2 or pixels.shape[2] == 3:
        return pixels, None
    return pixels[..., 0] if pixels.shape[2] == 2 else pixels[..., :3], pixels[..., -1]


def _decode_heif(path: Path) -> Decoded:
    pillow_heif = import_extra("pillow_heif", extra="photos", purpose=f"reading {path.name}")
    file = pillow_heif.open_heif(path.read_bytes(), convert_hdr_to_8bit=False)
    check_size(*file.size, str(path))
    exif = Image.Exif()
    with suppress(Exception):
        exif.load(file.info.get("exif") or b"")
    return Decoded(*_split_alpha(np.array(file)), dict(file.info), exif)


def _decode_raw(path: Path) -> Decoded:
    """Developed plainly: the camera's white balance, sRGB, 16 bits."""
    rawpy = import_extra("rawpy", extra="photos", purpose=f"reading {path.name}")
    exif = Image.Exif()
    with path.open("rb") as file:
        with rawpy.imread(file) as raw:
            check_size(raw.sizes.width, raw.sizes.height, str(path))
            pixels = raw.postprocess(
                use_camera_wb=True, output_bps=16, gamma=(2.4, 12.92), auto_bright_thr=1e-3
            )
        with suppress(Exception):  # most raw formats are TIFF inside
            file.seek(0)
            tags = Image.Exif()
            tags.load_from_fp(file)
            exif.load(tags.tobytes())
    return Decoded(pixels[..., 0] if pixels.shape[2] == 1 else pixels, exif=exif)
