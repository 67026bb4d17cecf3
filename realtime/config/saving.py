"""Writes a config that needs no preset, so that it means the same in later releases."""

import os
from pathlib import Path
from typing import Any

from realtime.config.schema import Config
from realtime.config.yaml_files import FORMAT_VERSION, write_yaml
from realtime.support.errors import ConfigError
from realtime.support.settings import Settings


def _from_folder(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return str(path.resolve())


def _plain(settings: Settings, folder: Path, *, exclude_defaults: bool = False) -> dict[str, Any]:
    values = settings.model_dump(mode="json", exclude_defaults=exclude_defaults)
    paths = {key: _from_folder(value, folder) for key, value in settings if isinstance(value, Path)}
    return {key: paths.get(key, value) for key, value in values.items()}


def save_config(config: Config, path: Path, *, overwrite: bool) -> None:
    folder, stages = path.parent, [stage for stage in config.stages if stage.is_on]
    if not stages:
        raise ConfigError("every stage is off, so there is nothing to save")
    values = {
        "version": FORMAT_VERSION,
        "stages": [{"method": stage.method, **_plain(stage.settings, folder)} for stage in stages],
        "backend": config.backend if config.backend != "auto" else None,
        "accelerator": None if config.accelerator == "cpu" else config.accelerator,
        "bits": config.bits,
        "layout": config.layout,
        "camera_profile": config.camera_profile and _from_folder(config.camera_profile, folder),
        "source": _plain(config.source, folder, exclude_defaults=True),
        "outputs": _plain(config.outputs, folder, exclude_defaults=True),
    }
    present = {key: value for key, value in values.items() if value}
    write_yaml(path, present, heading="An Evenlight config: use it with --preset.", overwrite=overwrite)
