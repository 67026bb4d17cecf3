"""Checks a conversion's options, whether they come from Python or the command line."""

import math
import numbers
import re
from typing import Any

from realtime.media.clip import TimeRange
from realtime.media.video_formats import SPEEDS, EncoderOptions, named_codec
from realtime.support.errors import ConfigError, nearest_choice


def check_number(name: str, value: Any, least: float, most: float, kind: type = numbers.Real) -> None:
    if value is not None and not (isinstance(value, kind) and least <= value <= most):  # type: ignore[operator]
        raise ConfigError(f"`{name}` cannot be {value!r}; give a number from {least} to {most}")


def _seconds(name: str, given: str | float | None, default: float) -> float:
    if not isinstance(given, str):
        check_number(name, given, 0, math.inf)
        return default if given is None else float(given)
    if not re.fullmatch(r"(\d{1,6}:){0,2}(\d{1,9}([.,]\d*)?|[.,]\d+)", given):
        raise ConfigError(
            f"`{name}` cannot be '{given}'; write seconds such as 12.5, or a time such as 1:02:03.5"
        )
    return sum(
        float(part) * 60**place for place, part in enumerate(reversed(given.replace(",", ".").split(":")))
    )


def time_range(start: str | float | None, end: str | float | None) -> TimeRange:
    span = TimeRange(_seconds("start", start, 0.0), _seconds("end", end, math.inf))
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
