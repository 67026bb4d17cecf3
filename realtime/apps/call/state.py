"""What `call` remembers between runs. Nothing else reads it."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, ValidationError

from realtime.apps.live.names import unused_path
from realtime.apps.live.tuning import Tuning
from realtime.config.checking import checked
from realtime.config.loading import load_config
from realtime.config.presets import preset_names
from realtime.methods.registry import METHODS, stage_type
from realtime.support.atomic import atomic_output
from realtime.support.errors import EvenlightError
from realtime.support.notices import log
from realtime.support.settings import Settings

VERSION = 1


def settings_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData/Roaming")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")


class StageTuning(Settings):
    method: str
    repeat: int = 0  # stages of that method that come before it
    is_on: bool = True
    settings: dict[str, Any] = Field(default_factory=dict)


class Look(Settings):
    """A preset and what was changed in it, so that later releases' presets still improve it."""

    preset: str = "webcam"
    stages: tuple[StageTuning, ...] = ()
    white: dict[Literal["light", "light_map"], Any] = Field(default_factory=dict)  # as it was picked

    @classmethod
    def of(cls, preset: str, tuning: Tuning) -> "Look":
        stages = [
            StageTuning(
                method=place[0],
                repeat=place[1],
                is_on=place not in tuning.off,
                settings=dict(tuning.values.get(place, {})),
            )
            for place in sorted({*tuning.values, *tuning.off})
        ]
        return cls.model_validate({"preset": preset, "stages": stages, "white": tuning.clicked})

    @property
    def tuning(self) -> Tuning:
        values = {(each.method, each.repeat): each.settings for each in self.stages if each.settings}
        off = frozenset((each.method, each.repeat) for each in self.stages if not each.is_on)
        return Tuning(values, off, {str(key): value for key, value in self.white.items()})

    def check(self) -> None:
        if self.preset not in preset_names() or any(each.method not in METHODS for each in self.stages):
            raise ValueError("it names an unknown preset or method")
        for each in self.stages:
            checked(stage_type(each.method).settings_type, each.settings, "a look")
        self.tuning.applied(load_config(self.preset))


class CameraChoices(Settings):
    """The source's settings that the panel offers."""

    width: int | None = Field(default=None, gt=0, le=16384)
    height: int | None = Field(default=None, gt=0, le=16384)
    rotate: Literal[0, 90, 180, 270] = 0
    mirror: bool = False
    lock_white_balance: bool = False
    lock_exposure: bool = False
    power_line: Literal[50, 60] | None = None


class CameraState(Settings):
    index: int = Field(default=0, ge=0)  # where it was last, which tells two of a kind apart
    source: CameraChoices = Field(default_factory=CameraChoices)
    now: Look = Field(default_factory=Look)
    looks: dict[str, Look] = Field(default_factory=dict)


class State(Settings):
    version: int = VERSION
    last: str | None = None  # one of the cameras
    cameras: dict[str, CameraState] = Field(default_factory=dict)  # by name


class StateFile:
    """It never stops a call. A file that it cannot understand is never written over."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or settings_folder() / "evenlight" / "call.json"
        self.notice = ""  # what went wrong with it
        self._is_writable = True

    def read(self) -> State:
        try:
            data = self.path.read_bytes().removeprefix(b"\xef\xbb\xbf")
            if _Versioned.model_validate_json(data).version > VERSION:
                return self._leave(f"{self.path} is from a later release")
            state = State.model_validate_json(data)
            for camera in state.cameras.values():
                for look in (camera.now, *camera.looks.values()):
                    look.check()
        except FileNotFoundError:
            return State()
        except OSError as error:
            return self._leave(f"cannot read {self.path}: {error.strerror}")
        except (ValidationError, ValueError):
            return self._set_aside()
        return state

    def change(self, change: Callable[[State], State]) -> None:
        """It is read again first, since another call may have saved its own camera."""
        state = change(self.read())
        if self._is_writable:
            try:
                with atomic_output(self.path, overwrite=True) as partial:
                    partial.write_text(state.model_dump_json(indent=2) + "\n", encoding="utf-8")
            except EvenlightError as error:
                self._leave(str(error))

    def _set_aside(self) -> State:
        aside = unused_path(self.path.with_stem(f"{self.path.stem}-damaged"))
        try:
            self.path.rename(aside)
        except OSError as error:
            return self._leave(f"{self.path} is damaged, and cannot be moved: {error.strerror}")
        self.notice = f"the saved tuning was damaged, so this call starts afresh; it is kept as {aside}"
        log.warning("%s", self.notice)
        return State()

    def _leave(self, reason: str) -> State:
        if self._is_writable:
            self._is_writable, self.notice = False, f"{reason}; this call's tuning will not be remembered"
            log.warning("%s", self.notice)
        return State()


class _Versioned(Settings, extra="ignore"):
    version: int = Field(ge=1)
