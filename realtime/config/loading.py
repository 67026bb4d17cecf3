"""Builds a config in layers: what it extends, the file itself, then overrides."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, TypeAlias, TypeVar

from pydantic import BeforeValidator, Field

from realtime.config.checking import checked
from realtime.config.presets import find_config
from realtime.config.profiles import load_profile
from realtime.config.schema import Config, StageConfig
from realtime.config.yaml_files import check_version, plain_key, read_yaml, with_plain_keys
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.registry import METHODS, stage_type
from realtime.render.choice import BackendName
from realtime.render.layouts import FrameLayout
from realtime.support.arguments import check_choice
from realtime.support.errors import ConfigError, nearest_choice
from realtime.support.networks import Accelerator
from realtime.support.settings import Settings

_Link: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]
ConfigSource: TypeAlias = _Link | Sequence[_Link] | Config
Block = TypeVar("Block", bound=Settings)


def _as_text(value: Any) -> Any:
    """YAML reads `360` as a number."""
    return str(value) if type(value) is int else value


class ConfigFile(Settings):
    """The top level of a config file. Paths in a file start from that file's folder."""

    version: int = Field(1, description="The format of this file.")
    description: str | None = Field(None, description="One line that says what the config is for.")
    extends: str | None = Field(None, description="A preset or another file to start from.")
    stages: list[str | dict[str, Any]] = Field(
        [],
        description="The methods to run, in order, each with its settings. A method that the extended "
        "config already has is updated; any other is added at the end.",
    )
    backend: BackendName | None = Field(None, description="Where to apply corrections; auto if not set.")
    accelerator: Accelerator | None = Field(
        None,
        description="Where ONNX Runtime runs the networks; cpu if not set. Others need their own package.",
    )
    bits: int | None = Field(
        None,
        ge=9,
        le=16,
        description="The true depth of data in the low end of 16-bit images, such as 10 or 12.",
    )
    layout: Annotated[FrameLayout | None, BeforeValidator(_as_text)] = Field(
        None,
        description="A frame that wraps round, or holds two views. If not set, a converted file's own tag "
        "says; `flat` ignores that tag.",
    )
    camera_profile: Path | None = Field(None, description="A file written by `evenlight calibrate`.")
    source: dict[str, Any] | None = Field(None, description="Where live frames come from.")
    outputs: dict[str, Any] | None = Field(None, description="Where live results go.")


def load_config(
    given: ConfigSource,
    overrides: Mapping[str, Any] | None = None,
    *,
    backend: BackendName = "auto",
    camera_profile: str | os.PathLike[str] | None = None,
) -> Config:
    """Read a preset, a file, a mapping or a chain of them. A `backend` other than auto wins over theirs."""
    check_choice("backend", backend, BackendName)
    config = given if isinstance(given, Config) else _chained(given)
    if not config.stages:
        raise ConfigError(
            f"{config.name}: there is nothing to run; add 'extends: balance' or a list of stages"
        )
    for stage in config.stages[:-1]:
        if stage_type(stage.method).gives_grey:
            raise ConfigError(f"{config.name}: '{stage.method}' gives a grey picture; make it the last stage")
    config = with_overrides(config, overrides or {})
    if camera_profile is not None:
        config = _with_profile(config, Path(camera_profile))
    return config if backend == "auto" else replace(config, backend=backend)


def _chained(given: _Link | Sequence[_Link]) -> Config:
    """Each link adds its own stages after those before it, and lays its other keys over theirs."""
    if isinstance(given, str) and "," in given and not os.path.isfile(given):  # noqa: PTH113
        given = [name.strip() for name in given.split(",")]
    chain, names, stages = Config(), [], list[StageConfig]()
    for link in given if isinstance(given, list | tuple) else [given]:
        base = replace(chain, stages=())
        if isinstance(link, Mapping):
            check_version(values := with_plain_keys(link), "the config")
            chain = _layered(values, "the config", Path(), (), base)
        elif isinstance(link, str | os.PathLike):
            chain = _from_file(find_config(os.fspath(link)), (), base)
        else:
            raise ConfigError(
                f"a config is a preset's name, a path, a mapping or a list, not {type(link).__name__}"
            )
        names.append("the config" if isinstance(link, Mapping) else os.fspath(link))
        stages += chain.stages
    return replace(chain, name=",".join(names) or "the config", stages=tuple(stages))


def with_overrides(config: Config, overrides: Mapping[str, Any]) -> Config:
    """Apply keys such as `strength` (every stage that has it), `balance.strength` or `source.width`."""
    top: dict[str, Any] = {}
    changes: list[dict[str, Any]] = [{} for _ in config.stages]
    for key, value in overrides.items():
        place, _, name = plain_key(key).rpartition(".")
        if place in ("source", "outputs"):
            top.setdefault(place, {})[name] = value
        elif not place and name in ("backend", "accelerator", "bits", "layout", "camera_profile"):
            top[name] = value
        else:
            for index in _stages_meant(config, place, name):
                changes[index][name] = value
    stages = [
        _updated_stage(*pair, "`settings`", Path()) for pair in zip(config.stages, changes, strict=True)
    ]
    config = replace(config, stages=tuple(stages))
    return _with_file(config, checked(ConfigFile, top, "`settings`"), "`settings`", Path()) if top else config


def _stages_meant(config: Config, place: str, name: str) -> list[int]:
    if not place:
        keys = [type(stage.settings).model_fields for stage in config.stages]
        if not config.has_setting(name):
            choices = dict.fromkeys(key for each in keys for key in each)
            raise ConfigError(
                f"`settings`: {config.name} has no setting '{name}'; {nearest_choice(name, choices)}"
            )
        meant = [index for index, each in enumerate(keys) if name in each]
        # An invariant's `denoise` is in other units than that of `exposure`, and had the name first.
        invariants = [
            index for index in meant if name == "denoise" and config.stages[index].method != "exposure"
        ]
        return invariants or meant
    methods = [stage.method for stage in config.stages]
    meant = [
        index
        for index, method in enumerate(methods)
        if place in (plain_key(method), f"stages.{config.numbers[index]}")
    ]
    if not meant:
        remedy = nearest_choice(place, [*methods, "source", "outputs"])
        raise ConfigError(f"`settings`: {config.name} has no part '{place}'; {remedy}")
    return meant


def _from_file(path: Path, children: tuple[Path, ...], base: Config) -> Config:
    if path.resolve() in children:
        raise ConfigError(f"{path}: 'extends' leads back to this file; extend a preset instead")
    config = _layered(read_yaml(path), str(path), path.parent, (*children, path.resolve()), base)
    return replace(config, files=(*config.files, path))


def _layered(
    values: Mapping[str, Any], origin: str, folder: Path, children: tuple[Path, ...], base: Config
) -> Config:
    if values.keys() & CameraProfile.model_fields.keys() - {"version", "name"}:
        raise ConfigError(f"{origin} is a camera profile, not a config; give it to `camera_profile`")
    file = checked(ConfigFile, values, origin)
    if file.extends is None:
        return _with_file(base, file, origin, folder)
    try:
        parent = find_config(file.extends, folder)
    except ConfigError as error:
        raise ConfigError(f"{origin}: extends: {error}") from None
    return _with_file(_from_file(parent, children, base), file, origin, folder)


def _with_file(config: Config, file: ConfigFile, origin: str, folder: Path) -> Config:
    if file.camera_profile is not None:
        config = _with_profile(config, folder / file.camera_profile.expanduser())
    return replace(
        config,
        description=file.description or config.description,
        stages=_merged_stages(config.stages, file.stages, origin, folder),
        backend=file.backend or config.backend,
        accelerator=file.accelerator or config.accelerator,
        bits=file.bits or config.bits,
        layout=file.layout or config.layout,
        source=_updated(config.source, file.source, origin, "source.", folder),
        outputs=_updated(config.outputs, file.outputs, origin, "outputs.", folder),
    )


def _with_profile(config: Config, path: Path) -> Config:
    return replace(config, camera=load_profile(path), camera_profile=path, files=(*config.files, path))


def _merged_stages(
    inherited: tuple[StageConfig, ...], entries: list[str | dict[str, Any]], origin: str, folder: Path
) -> tuple[StageConfig, ...]:
    stages, untouched = list(inherited), list(range(len(inherited)))
    for entry in entries:
        values = {"method": entry} if isinstance(entry, str) else dict(entry)
        if "method" not in values:
            raise ConfigError(f"{origin}: a stage has no 'method'; begin it like '- method: balance'")
        method = plain_key(values.pop("method")).replace("_", "-")
        if method not in METHODS:
            raise ConfigError(f"{origin}: unknown method '{method}'; {nearest_choice(method, METHODS)}")
        index = next((index for index in untouched if stages[index].method == method), None)
        if index is None:
            index = len(stages)
            stages.append(StageConfig(method, stage_type(method).settings_type()))
        else:
            untouched.remove(index)
        stages[index] = _updated_stage(stages[index], values, origin, folder)
    return tuple(stages)


def _updated_stage(stage: StageConfig, values: dict[str, Any], origin: str, folder: Path) -> StageConfig:
    return replace(stage, settings=_updated(stage.settings, values, origin, f"{stage.method}.", folder))


def _updated(block: Block, values: dict[str, Any] | None, origin: str, prefix: str, folder: Path) -> Block:
    if not values:
        return block
    merged = checked(type(block), {**dict(block), **values}, origin, prefix)
    paths = {
        key: folder / path.expanduser() for key, path in merged if key in values and isinstance(path, Path)
    }
    return merged.model_copy(update=paths)
