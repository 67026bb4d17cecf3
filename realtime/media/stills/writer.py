"""Writes a picture, with as much of its source's depth, alpha and metadata as the format holds."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from realtime.color.icc import read_matrix_profile
from realtime.color.transfer import encode
from realtime.media.frame import Frame
from realtime.media.stills.encoders import StoredStill, as_heif, as_png, as_tiff, with_opencv, with_pillow
from realtime.media.stills.reader import Still
from realtime.support.arrays import Pixels, from_unit, to_unit
from realtime.support.atomic import atomic_output
from realtime.support.errors import ConfigError, EvenlightError, nearest_choice
from realtime.support.notices import log

DEFAULT_QUALITY = 95


@dataclass(frozen=True)
class StillFormat:
    name: str
    encoder: Callable[[StoredStill, str], bytes] = with_pillow
    deepest: type = np.uint8
    alpha: bool = True
    metadata: bool = True
    lossless: bool = True  # it can be


_JPEG = StillFormat("JPEG", alpha=False, lossless=False)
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
) -> None:
    """Write an HxW or HxWx3 picture. `like` gives its encoding, channel order, alpha and metadata."""
    kind = still_format(path, lossless=lossless)
    like = like or Frame(image)
    source = like if isinstance(like, Still) else Still(image, 0, like.encoding, like.channel_order)
    picture = _prepared(image, source, kind, path, DEFAULT_QUALITY if quality is None else quality, lossless)
    with atomic_output(path, overwrite=overwrite) as partial:
        try:
            data = kind.encoder(picture, kind.name)
        except (OSError, ValueError, RuntimeError) as error:
            raise EvenlightError(f"cannot write {path}: {error}; try .png or .tiff") from error
        partial.write_bytes(data)


def _prepared(
    image: Pixels, source: Still, kind: StillFormat, path: Path, quality: int, lossless: bool
) -> StoredStill:
    if image.ndim == 3 and source.channel_order == "bgr":
        image = image[..., ::-1]
    if image.ndim == 3 and source.grey:
        image = image[..., 1]
    metadata = _metadata(image, source, kind, path)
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
    return StoredStill(np.ascontiguousarray(pixels), metadata, linear, quality, lossless)


def _as_type(pixels: Pixels, dtype: np.dtype) -> Pixels:
    return pixels if pixels.dtype == dtype and dtype.kind != "f" else from_unit(to_unit(pixels), dtype)


def _metadata(image: Pixels, source: Still, kind: StillFormat, path: Path) -> dict:
    if not kind.metadata:
        if source.metadata.keys() & {"exif", "xmp"}:
            log.warning("%s cannot hold the picture's metadata, which is dropped", path)
        return {}
    metadata = dict(source.metadata)
    if metadata.get("icc_profile", b"")[16:20] != (b"GRAY" if image.ndim == 2 else b"RGB "):
        metadata.pop("icc_profile", None)
    return metadata
