"""Reads a picture file as an upright frame, keeping what a writer needs to lose nothing."""

import re
import warnings
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from realtime.color.icc import LEVELS, ColorSpace, from_chromaticities, read_matrix_profile
from realtime.color.transfer import srgb_to_linear
from realtime.color.video_tags import BT2020, HLG, LINEAR, PQ, TO_BT709
from realtime.media.frame import Frame
from realtime.media.orientation import upright
from realtime.media.stills.decoders import Decoded, decode_pages, through_profile
from realtime.support.arrays import Encoding, Pixels, from_unit, to_unit
from realtime.support.errors import ConfigError, EvenlightError
from realtime.support.notices import log

NEAR_SRGB, SAME_AS_SRGB = 0.08, 0.002  # the first admits gammas from 1.8 to 2.6


@dataclass(frozen=True, eq=False)
class Still(Frame):
    alpha: Pixels | None = None
    grey: bool = False  # the file has one channel, repeated here
    metadata: dict[str, Any] = field(default_factory=dict)  # see _metadata
    seconds: float | None = None  # how long a frame of an animation shows
    bands: Pixels | None = None  # further ones, such as near infrared


def read_still(path: Path, *, keep_gamut: bool = False) -> Still:
    """The first picture in a file, with sRGB primaries; its `encoding` says which curve.

    With `keep_gamut`, a picture whose profile has a usable curve stays in its own colour space, and
    `metadata` carries the profile. That is for writing it to a format that can hold one.
    """
    with closing(read_pages(path, keep_gamut=keep_gamut)) as pages:
        return next(pages)


def read_pages(path: Path, *, keep_gamut: bool = False) -> Generator[Still, None, None]:
    """Every picture in an animated or many-paged file."""
    if not path.is_file():
        raise ConfigError(
            f"{path} is a folder; give a picture" if path.is_dir() else f"there is no file {path}"
        )
    warnings.filterwarnings("ignore", module=r"PIL\.")  # about damaged metadata, which is left out
    try:
        yield from map(partial(_as_still, path=path, keep_gamut=keep_gamut), decode_pages(path))
    except (EvenlightError, MemoryError):
        raise
    except Exception as error:  # decoders raise every type there is for a damaged file
        reason = getattr(error, "strerror", None) or (error.args[0] if error.args else type(error).__name__)
        reason = reason.decode(errors="replace") if isinstance(reason, bytes) else reason
        raise EvenlightError(f"cannot read {path}: {str(reason).strip()}") from error


def _as_still(decoded: Decoded, path: Path, keep_gamut: bool) -> Still:
    image, encoding, profile = _managed(decoded, path, keep_gamut)
    if image.dtype.kind == "f" and (image > 1).any():
        log.warning("%s has values above 1, which are clipped", path)
    return Still(
        upright(image, decoded.orientation),
        encoding=encoding,
        alpha=None if decoded.alpha is None else upright(decoded.alpha, decoded.orientation),
        grey=decoded.pixels.ndim == 2,
        metadata=_metadata(decoded, profile),
        seconds=decoded.info.get("duration", 0) / 1000 or None,
        bands=None if decoded.bands is None else upright(decoded.bands, decoded.orientation),
    )


def _managed(decoded: Decoded, path: Path, keep_gamut: bool) -> tuple[Pixels, Encoding, bytes | None]:
    """RGB pixels, their encoding, and the profile that still describes them."""
    pixels, profile = decoded.pixels, decoded.info.get("icc_profile")
    if pixels.ndim == 2:
        pixels = np.dstack([pixels] * 3)
    if decoded.transfer in (PQ, HLG):
        from realtime.color.tone_mapping import tone_mapped

        log.warning("%s is HDR; it is tone-mapped to sRGB", path)
        return tone_mapped(pixels, decoded.transfer, decoded.primaries or BT2020), "srgb", None
    space = read_matrix_profile(profile) if profile else _tagged_space(decoded)
    if profile and not space:
        return _through_tables(pixels, profile, path), "srgb", None
    if pixels.dtype.kind == "f":
        if space and not profile and not space.has_srgb_primaries:
            return pixels @ space.matrix.T.astype(np.float32), "linear", None
        space = space if profile else None
        return pixels, (space and space.nearest_encoding(NEAR_SRGB)) or "linear", profile
    if space is None:
        return pixels, "srgb", None
    encoding = space.nearest_encoding(NEAR_SRGB if keep_gamut and profile else SAME_AS_SRGB)
    if encoding and ((keep_gamut and profile) or space.has_srgb_primaries):
        return pixels, encoding, profile
    return space.to_srgb(pixels), "srgb", None


def _tagged_space(decoded: Decoded) -> ColorSpace | None:
    """What a file with no profile says of itself; None if that amounts to sRGB."""
    info, curve, matrix = decoded.info, srgb_to_linear(LEVELS), TO_BT709.get(decoded.primaries or 0)
    gamma = None if "srgb" in info else info.get("gamma")
    if decoded.transfer == LINEAR:
        gamma = 1.0
    if matrix is None and "srgb" not in info:
        matrix = from_chromaticities(info.get("chromaticity", ()))
    if gamma and abs(gamma - 1 / 2.2) >= 0.01:
        curve = LEVELS ** (1 / gamma)
    elif matrix is None:
        return None
    return ColorSpace(np.stack([curve] * 3), np.eye(3) if matrix is None else matrix)


def _through_tables(pixels: Pixels, profile: bytes, path: Path) -> Pixels:
    if pixels.dtype == np.uint8:
        return through_profile(Image.fromarray(pixels), profile, path)
    log.warning("%s has a profile made of tables, which is applied at 8 bits", path)
    return from_unit(
        to_unit(_through_tables(from_unit(to_unit(pixels), np.uint8), profile, path)), pixels.dtype
    )


def _metadata(decoded: Decoded, profile: bytes | None) -> dict[str, Any]:
    """What can stay true of the corrected picture. The writer patches EXIF and XMP to make it so."""
    info = decoded.info
    dpi = tuple(float(each) for each in info.get("dpi", ()))
    texts = {
        key: info[key].encode() if isinstance(info.get(key), str) else info.get(key)
        for key in ("xmp", "comment")
    }
    found: dict[str, Any] = {
        "icc_profile": profile,
        "exif": decoded.exif,
        "dpi": dpi if len(dpi) == 2 and all(1 < each < 65536 for each in dpi) else None,
        "text": {
            key: text for key, text in info.get("text", {}).items() if not re.match("XML:|Raw profile", key)
        },
        "loop": (info["loop"],) if "loop" in info else None,
        **texts,
        **{key: info.get(key) for key in ("iptc", "png_chunks", "tiff_tags")},
    }
    if comment := found["text"].get("Comment"):
        found["comment"] = comment.encode()
    return {key: value for key, value in found.items() if value}
