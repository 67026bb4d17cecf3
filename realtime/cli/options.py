"""The options that several commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from realtime.support.errors import ConfigError

if TYPE_CHECKING:
    from realtime.config.schema import Config

Preset = Annotated[
    str,
    typer.Option(
        "--preset",
        "-p",
        metavar="NAME_OR_YAML",
        help="A preset (see 'evenlight presets') or your own file; a,b runs both.",
    ),
]
Overrides = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Override a setting, such as strength=0.5. May be repeated."
    ),
]
Backend = Annotated[
    str, typer.Option("--backend", metavar="auto|cpu|gpu", help="auto takes the GPU only for a window alone.")
]
CameraProfileFile = Annotated[
    Path | None,
    typer.Option("--camera-profile", metavar="FILE", help="A profile from 'evenlight calibrate'."),
]
Start = Annotated[
    str | None,
    typer.Option("--start", metavar="TIME", help="Where to begin: seconds, H:MM:SS.s, or a timecode."),
]
End = Annotated[str | None, typer.Option("--end", metavar="TIME", help="Where to stop.")]
Rotate = Annotated[
    int | None,
    typer.Option("--rotate", metavar="DEGREES", help="Turn the picture clockwise first: 90, 180 or 270."),
]
Mirror = Annotated[bool, typer.Option("--mirror", help="Swap left and right.")]
Layout = Annotated[
    str | None,
    typer.Option(
        "--layout",
        metavar="NAME",
        help="360, side-by-side or over-under: a frame that wraps round, or holds two views.",
    ),
]
Curve = Annotated[
    str | None,
    typer.Option(
        "--curve",
        metavar="NAME",
        help="The footage is log: S-Log3, V-Log, C-Log3, D-Log, LogC3 or 'Apple Log'.",
    ),
]
Linear = Annotated[bool, typer.Option("--linear", help="The files hold linear light, though untagged.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace outputs that already exist.")]


def flag(name: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(name, help=text, metavar=metavar)


def parse_overrides(assignments: Sequence[str] | None) -> dict[str, Any]:
    from realtime.config.yaml_files import parse_yaml

    overrides = {}
    for assignment in assignments or []:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise ConfigError(f"--set {assignment}: write it as KEY=VALUE, such as strength=0.5")
        overrides[key] = parse_yaml(value, f"--set {key}")
    return overrides


def config_from_options(
    preset: str,
    assignments: Sequence[str] | None,
    backend: str,
    camera_profile: Path | None,
    layout: str | None = None,
) -> "Config":
    from realtime.config.loading import load_config

    chosen: Any = backend.lower()
    overrides = parse_overrides(assignments) | ({"layout": layout} if layout else {})
    return load_config(preset, overrides, backend=chosen, camera_profile=camera_profile)
