"""Writes a picture, with as much of its source's depth, alpha and metadata as the format holds."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from realtime.color.icc import read_matrix_profile
from realtime.color.transfer import decode, encode
from realtime.media.frame import Frame
from realtime.media.stills import exif, xmp
from realtime.media.stills.encoders import (
    Parts,
    StoredStill,
    as_heif,
    as_jpeg,
    as_png,
    as_tiff,
    with_opencv,
    with_pillow,
)
from realtime.media.stills.reader import Still
from realtime.support.arrays import Pixels, from_unit, reduced_shape, to_unit
from realtime.support.atomic import atomic_output
from realtime.support.errors import ConfigError, EvenlightError, nearest_choice
from realtime.support.notices import log

DEFAULT_QUALITY = 95
_THUMBNAIL_SIDE = 160


@dataclass(frozen=True)
class StillFormat:
    name: str
    encoder: Callable[[StoredStill, str], Parts] = with_pillow
    deepest: type = np.uint8
    alpha: bool = True
    metadata: bool = True
    lossless: bool = True  # it can be


_JPEG = StillFormat("JPEG", as_jpeg, alpha=False, lossless=False)
_TIFF = StillFormat("TIFF", as_tiff, np.float32)
_HEIF = StillFormat("HEIC", as_heif, np.uint16, lossless=False)
STILL_FORMATS = {
    ".png": StillFormat("PNG", as_png, np.uint16),
    ".jpg": _JPEG,
    ".jpeg": _JPEG,
    ".tif": _TIFF,
    ".tiff": _TIFF,
    ".webp": StillFormat("WEBP"),
    ".avif": StillFormat("AVIF", lossless=False),
    ".heic": _HEIF,
    ".heif": _HEIF,
    ".gif": StillFormat("GIF", metadata=False, lossless=False),
    ".bmp": StillFormat("BMP", alpha=False, metadata=False),
    ".ppm": StillFormat("PNM", with_opencv, np.uint16, alpha=False, metadata=False),
}


def still_format(path: Path, *, lossless: bool = False) -> StillFormat:
    """The format that a name asks for. Call it early, to refuse a wrong name before the work."""
    kind = STILL_FORMATS.get(path.suffix.lower())
    if kind is None:
        raise ConfigError(f"cannot write a picture as {path}; {nearest_choice(path.suffix, STILL_FORMATS)}")
    if lossless and not kind.lossless:
        raise ConfigError(f"{path}: {kind.name} is not written losslessly; choose .png, .tiff or .webp")
    return kind


def write_still(
    path: Path,
    image: Pixels,
    *,
    like: Frame | None = None,
    overwrite: bool = False,
    quality: int | None = None,
    lossless: bool = False,
    is_scratch: bool = False,
) -> None:
    """Write an HxW or HxWx3 picture. `like` gives its encoding, channel order, alpha and metadata.

    If it `is_scratch`, the array may be changed, which saves a copy.
    """
    kind = still_format(path, lossless=lossless)
    like = like or Frame(image)
    source = like if isinstance(like, Still) else Still(image, 0, like.encoding, like.channel_order)
    picture = _prepared(image, source, kind, path, DEFAULT_QUALITY if quality is None else quality, lossless)
    with atomic_output(path, overwrite=overwrite) as partial:
        try:
            parts = kind.encoder(replace(picture, is_scratch=is_scratch), kind.name)
        except (OSError, ValueError, RuntimeError) as error:
            raise EvenlightError(f"cannot write {path}: {error}; try .png or .tiff") from error
        with partial.open("wb") as file:
            file.writelines(parts)


def _prepared(
    image: Pixels, source: Still, kind: StillFormat, path: Path, quality: int, lossless: bool
) -> StoredStill:
    if image.ndim == 3 and source.channel_order == "bgr":
        image = image[..., ::-1]
    if image.ndim == 3 and source.grey:
        image = image[..., 1]
    metadata = _metadata(image, source) if kind.metadata else {}
    dtype = min(image.dtype, np.dtype(kind.deepest), key=lambda each: each.itemsize)
    if dtype != image.dtype:
        log.warning("%s holds %d bits, not %d; .tiff keeps all", path, 8 * dtype.itemsize, 8 * image.itemsize)
    # Linear values stay so only where the file can say that they are. A float TIFF is taken to be.
    linear = source.encoding == "linear"
    if linear and not (
        dtype == image.dtype and (dtype.kind == "f" or kind.name == "PNG" or "icc_profile" in metadata)
    ):
        space = read_matrix_profile(metadata.pop("icc_profile", b"")) if image.ndim == 3 else None
        image, linear = encode(to_unit(image) @ space.matrix.T if space else to_unit(image)), False
    elif not linear and dtype.kind == "f" and "icc_profile" not in metadata:
        dtype = np.dtype(np.uint16)
    pixels = _as_type(image, dtype)
    if source.alpha is not None and kind.alpha:
        pixels = np.dstack([pixels, _as_type(source.alpha, dtype)])
    elif source.alpha is not None and to_unit(source.alpha).min() < 1:
        log.warning("%s cannot hold transparency, which is dropped; .png keeps it", path)
    if kind.name == "GIF":
        log.warning("%s holds only 256 colours; .png keeps all", path)
    bands = None if source.bands is None else _as_type(source.bands, dtype)
    return StoredStill(np.ascontiguousarray(pixels), metadata, linear, quality, lossless, bands)


def _as_type(pixels: Pixels, dtype: np.dtype) -> Pixels:
    return pixels if pixels.dtype == dtype and dtype.kind != "f" else from_unit(to_unit(pixels), dtype)


def _thumbnail(image: Pixels, source: Still) -> bytes:
    import cv2

    step = max(max(image.shape) // (4 * _THUMBNAIL_SIDE), 1)
    size = reduced_shape(image.shape, _THUMBNAIL_SIDE)[::-1]
    small = cv2.resize(decode(image[::step, ::step], source.encoding), size, interpolation=cv2.INTER_AREA)
    return b"".join(as_jpeg(StoredStill(from_unit(encode(small), np.uint8), {}, False, 70, False), "JPEG"))


def _metadata(image: Pixels, source: Still) -> dict:
    """Made true of this picture."""
    metadata = dict(source.metadata)
    if metadata.get("icc_profile", b"")[16:20] != (b"GRAY" if image.ndim == 2 else b"RGB "):
        metadata.pop("icc_profile", None)
    metadata["exif"] = exif.patched(metadata.get("exif", b""), image.shape, lambda: _thumbnail(image, source))
    metadata["xmp"] = xmp.patched(metadata.get("xmp", b""), image.shape)
    return {key: value for key, value in metadata.items() if value}
