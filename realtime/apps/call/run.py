"""Works out a call's camera and settings from what is remembered and what is asked, and starts it."""

import os
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from realtime.apps.call.session import CallSession, name_of
from realtime.apps.call.state import CameraState, Look, State, StateFile
from realtime.apps.live.run import can_open_window, run
from realtime.apps.live.session import Request
from realtime.config.loading import load_config, with_overrides
from realtime.media.cameras.camera import Camera
from realtime.media.cameras.listing import CameraInfo, find_camera, list_cameras
from realtime.media.live_settings import SourceSettings
from realtime.support.errors import ConfigError, nearest_choice
from realtime.support.notices import log
from realtime.support.redaction import redacted


def _named_camera(given: str | None) -> CameraInfo:
    if given != "" and (camera := find_camera(given)):
        return camera
    raise ConfigError(
        f"there is no camera called '{redacted(str(given), is_address=True)}'; 'evenlight doctor' lists "
        "them. For a stream or a file, use 'evenlight live --virtual-camera'"
    )


def last_camera(state: State) -> CameraInfo:
    """By its name, since its index may have changed. If it has gone, the first real camera stands in."""
    if state.last in state.cameras:
        there = _named_camera(str(state.cameras[state.last].index))
        unlisted = [there] if not there.path or os.access(there.path, os.F_OK) else []
        for camera in (*unlisted, *list_cameras()):
            if name_of(camera) == state.last:
                return camera
        log.warning("%s is not connected", state.last)
    return _named_camera(None)


def _named_look(known: CameraState, name: str) -> Look:
    for each, look in known.looks.items():
        if each.casefold() == name.casefold():
            return look
    remedy = nearest_choice(name, known.looks) if known.looks else "save one in the window first"
    raise ConfigError(f"this camera has no look called '{name}'; {remedy}")


def _open(settings: SourceSettings) -> Camera:
    return Camera(_named_camera(str(settings.input)), settings)


def run_call(
    given: str | None, look_name: str | None, overrides: Mapping[str, Any], frames: int | None
) -> None:
    """The `overrides` of stages and of the camera are remembered, as if they were made in the window."""
    file = StateFile()
    state = file.read()
    camera = last_camera(state) if given is None else _named_camera(given)
    known = state.cameras.get(name_of(camera), CameraState())
    look = known.now if look_name is None else _named_look(known, look_name)
    preset = load_config(look.preset, {"outputs.virtual_camera": True})
    remembered = with_overrides(
        look.tuning.applied(preset), {f"source.{key}": each for key, each in known.source}
    )
    asked = with_overrides(remembered, {**overrides, "source.input": camera.index})
    look = Look.of(look.preset, look.tuning.with_differences(remembered, asked))
    config = replace(asked, stages=preset.stages, files=())
    windowed = config.outputs.window and can_open_window(has_other_outputs=True)
    start = partial(CallSession, file=file, look=look, needs_output=not windowed)
    run(Request(config, lambda: config, frames), _open, windowed=windowed, start=start)
