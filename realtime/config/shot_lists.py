"""The list of shots that `estimate` writes, a person edits and `convert` reads."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import Field

from realtime.config.checking import checked
from realtime.config.loading import with_overrides
from realtime.config.schema import Config
from realtime.config.yaml_files import FORMAT_VERSION, lines_of_entries, read_yaml, write_yaml
from realtime.support.errors import ConfigError
from realtime.support.settings import Settings
from realtime.support.times import FORMS, seconds_in

_HEADING = """The shots of a video: use this with 'evenlight convert --shots'.
# Set 'enabled: false' to leave a shot as it is, or give it settings such as {strength: 0.5}.
# 'found' is a record, which is not read. To fix a light, put it in the settings."""


class ShotEntry(Settings):
    """One of the `shots`. Times count from the video's first frame."""

    start: float | str = Field(description="Its first frame, as seconds, a time or a timecode.")
    end: float | str | None = Field(
        None, description="Just after its last; the next shot's start if not set."
    )
    dissolve: float | str = Field(0.0, description="For how long it is mixed with the shot before.")
    enabled: bool = Field(True, description="False leaves it as it is.")
    settings: dict[str, Any] | None = Field(None, description="For this shot alone, as `--set` takes them.")
    found: Any = Field(None, description="Its light and gain, as a record. It is not read.")


class _ShotFile(Settings):
    version: int = 1
    shots: list[Any]


@dataclass(frozen=True, eq=False)
class ListedShot:
    start: float
    end: float
    dissolve: float
    config: Config


def read_shots(path: Path, config: Config, rate: Callable[[], float]) -> list[ListedShot]:
    values = read_yaml(path)
    if not values.get("shots"):
        raise ConfigError(f"{path} lists no shots; 'evenlight estimate --shots' writes such a list")
    entries, shots = checked(_ShotFile, values, str(path)).shots, list[ListedShot]()
    for entry, lines in zip(entries, lines_of_entries(path, "shots"), strict=True):
        try:
            shot = _listed(entry, config, rate)
            if shots and shot.start < (
                shots[-1].end if math.isfinite(shots[-1].end) else shots[-1].start + 1e-6
            ):
                raise ConfigError(
                    "'start' is within the shot before, or ahead of it; list the shots in order"
                )
        except ConfigError as error:
            reason = str(error).removeprefix(": ")
            line = next(
                (line for key, line in lines.items() if f"'{key}'" in reason.partition(";")[0]), lines[""]
            )
            raise ConfigError(f"{path}, line {line}: {reason}") from None
        shots.append(shot)
    return shots


def _listed(given: Any, config: Config, rate: Callable[[], float]) -> ListedShot:
    if not isinstance(given, Mapping):
        raise ConfigError("a shot is lines of 'key: value'; begin it like '- start: 0:12.5'")
    entry = checked(ShotEntry, given, "")

    def seconds(key: str) -> float:
        value = getattr(entry, key)
        try:
            if isinstance(value, float) and value < 0:
                raise ValueError(FORMS)
            return seconds_in(value, rate) if isinstance(value, str) else math.inf if value is None else value
        except ValueError as error:
            raise ConfigError(f"'{key}' cannot be {value!r:.40}; {error}") from None

    start, end, dissolve = map(seconds, ("start", "end", "dissolve"))
    if end <= start + dissolve:
        raise ConfigError("'end' must be later than the start, and than any dissolve")
    try:
        own = with_overrides(config, entry.settings or {})
    except ConfigError as error:
        raise ConfigError(str(error).replace("`settings`", "'settings'", 1)) from None
    if replace(own, stages=config.stages) != config:
        raise ConfigError(
            "'settings' can change only what the stages do; give the rest to the whole conversion"
        )
    stages = tuple(replace(each, is_on=entry.enabled) for each in own.stages)
    return ListedShot(start, end, dissolve, replace(own, stages=stages))


def write_shots(path: Path, shots: Sequence[Mapping[str, Any]], *, overwrite: bool) -> None:
    write_yaml(path, {"version": FORMAT_VERSION, "shots": list(shots)}, heading=_HEADING, overwrite=overwrite)
