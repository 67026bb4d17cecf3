"""Corrects a flash pair's files, and reports what was found."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from realtime.apps.flash.photos import Photos, read_photos
from realtime.color.transfer import decode
from realtime.media.stills.writer import still_format, write_still
from realtime.pipeline.flash_pair import FlashResult, correct_flash_pair
from realtime.support.arrays import from_unit
from realtime.support.atomic import refuse_existing, refuse_input
from realtime.support.errors import ConfigError
from realtime.support.notices import log

_SWAMPED = 0.05
_SOURCES = {
    "given": "as given",
    "model": "by the profile's masking model",
    "exif": "by EXIF",
    "shadows": "by the shadows' edges",
    "guess": "by a guess",
}


@dataclass(frozen=True)
class FlashFiles:
    picture: Path
    masks: Path | None  # a folder
    pure_flash: Path | None
    overwrite: bool

    @property
    def mask_files(self) -> list[Path]:
        names = ("ambient-shadows.png", "flash-shadows.png")
        return [self.masks / name for name in names] if self.masks else []

    def check(self, inputs: list[Path]) -> None:
        if self.masks and self.masks.exists() and not self.masks.is_dir():
            raise ConfigError(f"--masks takes a folder, but {self.masks} is a file")
        targets = [self.picture, *self.mask_files, *filter(None, [self.pure_flash])]
        if len({target.resolve() for target in targets}) < len(targets):
            raise ConfigError("two outputs have the same name; give each its own")
        for target in targets:
            refuse_input(target, inputs)
            refuse_existing(target, overwrite=self.overwrite)
            still_format(target)


def _figures(result: FlashResult) -> dict[str, Any]:
    return {
        "illuminant": [round(float(each), 5) for each in result.illuminant],
        "temperature": round(result.temperature),
        "light_name": result.light_name,
        "exposure_gains": [round(float(each), 5) for each in result.exposure_gains],
        "exposure_source": result.exposure_source,
        "movement": round(result.movement, 2),
        "shadow_share": round(float(result.shadow_mask.mean()), 4),
    }


def _as_text(result: FlashResult, flash_temperature: float) -> str:
    light, gains = (
        np.array2string(each, formatter={"all": "{:.3f}".format})[1:-1]
        for each in (result.illuminant, result.exposure_gains)
    )
    if result.exposure_gains.max() < 0.005:
        gains = "too little ambient light to measure in the flash photo,"
    name = f"{result.light_name}, " if result.light_name else ""
    return (
        f"light     {light}  {name}{result.temperature:.0f} K if the flash is {flash_temperature:.0f} K\n"
        f"exposure  {gains}  {_SOURCES[result.exposure_source]}\n"
        f"aligned   by up to {result.movement:.1f} pixels\n"
        f"shadow    {result.shadow_mask.mean():.0%} of the picture"
    )


def _ambient_share(photos: Photos, result: FlashResult) -> float:
    """Of the light in the flash photo."""
    ambient, flash = (decode(each.image[::8, ::8], each.encoding) for each in (photos.ambient, photos.flash))
    return float((ambient * result.exposure_gains).mean() / flash.mean())


def correct_files(
    ambient: Path, flash: Path, outputs: FlashFiles, *, linear: bool, as_json: bool, **options: Any
) -> None:
    """`options` are those of `correct_flash_pair`."""
    outputs.check([ambient, flash])
    photos = read_photos(ambient, flash, linear=linear)
    like = photos.ambient
    result = correct_flash_pair(
        like.image, photos.flash.image, exif=photos.exif, encoding=like.encoding, **options
    )
    if result.exposure_source == "guess":
        log.warning("neither EXIF nor a shadow clearly tells the exposure; if you know it, pass --exposure")
    write_still(outputs.picture, result.image, like=like, overwrite=outputs.overwrite)
    if outputs.pure_flash:
        if _ambient_share(photos, result) < _SWAMPED:
            log.warning(
                "%s shows almost none of the ambient light, so the pure flash is much the same", flash
            )
        write_still(outputs.pure_flash, result.pure_flash, like=like, overwrite=outputs.overwrite)
    for path, mask in zip(outputs.mask_files, (result.shadow_mask, result.flash_mask), strict=False):
        write_still(path, from_unit(mask, np.uint8), overwrite=outputs.overwrite)
    print(json.dumps(_figures(result)) if as_json else _as_text(result, options["flash_temperature"]))
