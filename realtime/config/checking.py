"""Turns a failed check into one line that names the file, the key and the nearest valid choice."""

import re
from collections.abc import Mapping
from typing import Any, TypeVar, get_args

from pydantic import ValidationError

from realtime.support.errors import ConfigError, nearest_choice
from realtime.support.redaction import redacted
from realtime.support.settings import Settings

Checked = TypeVar("Checked", bound=Settings)
_DECIMAL_COMMA = "write numbers with a decimal point and no comma"


def _block_within(annotation: Any) -> type[Settings] | None:
    if isinstance(annotation, type) and issubclass(annotation, Settings):
        return annotation
    return next(filter(None, map(_block_within, get_args(annotation))), None)


def _walk(block: type[Settings], location: tuple[int | str, ...]) -> tuple[list[str], type[Settings]]:
    """The keys along an error's location, less pydantic's names for union members, and the last block."""
    keys = []
    for part in location:
        if part in block.model_fields:
            keys.append(str(part))
            block = _block_within(block.model_fields[str(part)].annotation) or block
    return keys, block


def _explain(block: type[Settings], problems: list[Any], prefix: str) -> str:
    problem = next((each for each in problems if each["type"] == "extra_forbidden"), problems[0])
    keys, inner = _walk(block, problem["loc"])
    if problem["type"] == "extra_forbidden":
        unknown = problem["loc"][-1]
        name = prefix + ".".join([*keys, str(unknown)])
        if str(unknown).isdecimal():  # {strength: 0,5} reads as a second key, 5
            return f"unknown key '{name}'; {_DECIMAL_COMMA}"
        return f"unknown key '{name}'; {nearest_choice(unknown, inner.model_fields)}"
    name, given = (prefix + ".".join(keys)).rstrip("."), problem["input"]
    if problem["type"] == "missing":
        return f"'{name}' is missing a value"
    reasons = [each for each in problems if _walk(block, each["loc"])[0] == keys]
    reason = ", or ".join(
        dict.fromkeys(re.sub("^(Value error, |Input )", "", each["msg"]) for each in reasons)
    )
    if not keys:
        return f"{name}: {reason}" if name else reason
    if isinstance(given, str) and re.fullmatch(r"[-+]?\d*,\d+", given):
        reason = _DECIMAL_COMMA
    elif isinstance(given, str) and re.fullmatch(r"[\d.]+ ?[A-Za-z%°]+", given):
        reason = "write the number alone, without a unit"
    elif any(each["type"] == "too_long" for each in reasons):
        reason = f"that is too many values; {_DECIMAL_COMMA}"
    elif len(reasons) == 1 and problem["type"] == "literal_error":
        reason = nearest_choice(given, re.findall(r"'([^']*)'", problem["ctx"]["expected"]) or [reason])
    return f"'{name}' cannot be {redacted(repr(given)):.60}; {reason}"


def checked(block: type[Checked], values: Any, origin: str, prefix: str = "") -> Checked:
    if not isinstance(values, Mapping):
        raise ConfigError(f"{origin}: '{prefix.rstrip('.')}' must hold lines of 'key: value'")
    try:
        return block.model_validate(values)
    except ValidationError as error:
        raise ConfigError(f"{origin}: {_explain(block, error.errors(), prefix)}") from None
