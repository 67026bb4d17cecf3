"""Writes frames as an animated GIF, WebP or PNG, each for its own time."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from realtime.color.transfer import decode, encode
from realtime.media.compose import fitted, with_three_channels
from realtime.media.frame import Frame
from realtime.media.stills.writer import DEFAULT_QUALITY
from realtime.media.video_formats import EncoderOptions
from realtime.support.arrays import from_unit, to_unit
from realtime.support.atomic import atomic_output
from realtime.support.errors import EvenlightError
from realtime.support.notices import log

ANIMATED = {".gif": "GIF", ".webp": "WEBP", ".png": "PNG"}
MOST_PIXELS = 500_000_000  # of all the frames, which Pillow holds until the last
_TICKS = {"GIF": 10}  # milliseconds


class AnimationWriter:
    def __init__(self, path: Path, rate: float) -> None:
        self._path, self._rate = path, rate
        self._images: list[Image.Image] = []
        self._times: list[float] = []
        self._end = 0.0
        self._loops: int | None = 0  # 0 is for ever, and None is once

    def write(self, frame: Frame) -> None:
        pixels = with_three_channels(frame.image)[..., :: -1 if frame.channel_order == "bgr" else 1]
        if pixels.dtype != np.uint8 and not self._images:
            log.warning("%s holds 8 bits, not %d", self._path, 8 * pixels.itemsize)
        if pixels.dtype != np.uint8 or frame.encoding != "srgb":
            pixels = from_unit(encode(decode(pixels, frame.encoding)), np.uint8)
        if (alpha := getattr(frame, "alpha", None)) is not None:
            pixels = np.dstack([pixels, from_unit(to_unit(alpha), np.uint8)])
        if not self._images:
            self._loops = frame.metadata.get("loop", (None,))[0] if hasattr(frame, "metadata") else 0
        elif pixels.shape[1::-1] != self._images[0].size:
            pixels = fitted(pixels, self._images[0].size[::-1])
        if pixels.shape[0] * pixels.shape[1] * len(self._images) > MOST_PIXELS:
            raise EvenlightError(
                f"{self._path} would be too long for an animation; write a video, or give `end`"
            )
        self._images.append(Image.fromarray(np.ascontiguousarray(pixels)))
        self._times.append(frame.timestamp)
        self._end = frame.timestamp + (getattr(frame, "seconds", None) or 1 / self._rate)

    def save(self, partial: Path, options: EncoderOptions) -> None:
        name = ANIMATED[self._path.suffix.lower()]
        tick = _TICKS.get(name, 1)
        # Moments are rounded and not lengths, so that the error does not add up.
        lengths = np.diff(np.rint(1000 * np.array([*self._times, self._end]) / tick)).clip(1) * tick
        has_alpha = any(
            image.mode == "RGBA" and np.asarray(image)[..., 3].min() < 255 for image in self._images
        )
        images = [
            image if image.mode == (mode := "RGBA" if has_alpha else "RGB") else image.convert(mode)
            for image in self._images
        ]
        quality = DEFAULT_QUALITY if options.quality is None else options.quality
        settings: dict[str, Any] = {
            "GIF": {"disposal": 2 if has_alpha else 1},
            "WEBP": {"quality": quality, "lossless": options.lossless},
        }.get(name, {})  # type: ignore[assignment]
        if self._loops is not None or name != "GIF":
            settings["loop"] = 1 if self._loops is None else self._loops
        images[0].save(
            partial,
            name,
            save_all=True,
            append_images=images[1:],
            duration=lengths.astype(int).tolist(),
            **settings,
        )


@contextmanager
def write_animation(
    path: Path, *, rate: float, overwrite: bool, options: EncoderOptions
) -> Iterator[AnimationWriter]:
    with atomic_output(path, overwrite=overwrite) as partial:
        writer = AnimationWriter(path, rate)
        yield writer
        writer.save(partial, options)
