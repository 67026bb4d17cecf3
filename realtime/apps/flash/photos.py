"""Reads the two photographs of a pair, with their camera settings."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from PIL import ExifTags, Image

from realtime.color.transfer import decode, encode
from realtime.media.stills.reader import Still, read_still
from realtime.support.arrays import from_unit


@dataclass(frozen=True, eq=False)
class Photos:
    ambient: Still
    flash: Still  # in the ambient picture's encoding

    @property
    def exif(self) -> tuple[dict[str, Any], dict[str, Any]]:
        return _tags(self.ambient), _tags(self.flash)


def _tags(still: Still) -> dict[str, Any]:
    exif = Image.Exif()
    exif.load(still.metadata.get("exif", b""))
    return {ExifTags.TAGS.get(tag, ""): value for tag, value in exif.get_ifd(ExifTags.IFD.Exif).items()}


def read_photos(ambient_path: Path, flash_path: Path, *, linear: bool) -> Photos:
    ambient, flash = read_still(ambient_path), read_still(flash_path)
    if linear:
        return Photos(replace(ambient, encoding="linear"), replace(flash, encoding="linear"))
    if flash.encoding != ambient.encoding:
        image = from_unit(encode(decode(flash.image, flash.encoding), ambient.encoding), "float32")
        flash = replace(flash, image=image, encoding=ambient.encoding)
    return Photos(ambient, flash)
