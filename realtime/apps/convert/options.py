"""Checks a conversion's options, whether they come from Python or the command line."""

import math
import numbers
import os
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from realtime.media.clip import TimeRange
from realtime.media.video_formats import SPEEDS, EncoderOptions, named_codec
from realtime.support.errors import ConfigError, nearest_choice
from realtime.support.times import seconds_in


def check_number(name: str, value: Any, least: float, most: float, kind: type = numbers.Real) -> None:
    if value is not None and not (isinstance(value, kind) and least <= value <= most):  # type: ignore[operator]
        raise ConfigError(f"`{name}` cannot be {value!r}; give a number from {least} to {most}")


def rate_of(
    sources: Sequence[str | os.PathLike[str]], fps: float | None = None, topic: str | None = None
) -> Callable[[], float]:
    """For a timecode, whose last number counts frames."""

    @cache
    def rate() -> float:
        from realtime.apps.sources import open_clip

        if fps:
            return fps
        path = Path(sources[0])
        if len(sources) > 1 or str(path) == "-" or path.is_fifo():
            raise ValueError("a timecode needs the frame rate of one file; write seconds")
        with open_clip(path, topic=topic) as clip:
            return clip.rate

    return rate


def _seconds(name: str, given: str | float | None, default: float, rate: Callable[[], float]) -> float:
    if not isinstance(given, str):
        check_number(name, given, 0, math.inf)
        return default if given is None else float(given)
    try:
        # Stored times are rounded, and a timecode must not miss its frame for that.
        return max(seconds_in(given, rate) - 0.001 * (given.count(":") + given.count(";") == 3), 0.0)
    except ValueError as error:
        raise ConfigError(f"`{name}` cannot be '{given}'; {error}") from None


def time_range(start: str | float | None, end: str | float | None, rate: Callable[[], float]) -> TimeRange:
    span = TimeRange(_seconds("start", start, 0.0, rate), _seconds("end", end, math.inf, rate))
    if span.end <= span.start:
        raise ConfigError("`end` must be later than `start`")
    return span


def encoder_options(codec: str | None, quality: int | None, lossless: bool, speed: str) -> EncoderOptions:
    check_number("quality", quality, 0, 100, numbers.Integral)
    if str(speed).lower() not in SPEEDS:
        raise ConfigError(f"`speed` cannot be '{speed}'; {nearest_choice(speed, SPEEDS)}")
    if lossless and quality is not None:
        raise ConfigError("`quality` has no meaning with `lossless`; give one or the other")
    return EncoderOptions(codec and named_codec(str(codec)).name, quality, lossless, speed.lower())
