"""evenlight estimate"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from realtime.cli import options

PlotKind = Literal["auto", "time", "map", "votes"]


def estimate(
    source: Annotated[
        Path, typer.Argument(metavar="INPUT", help="A picture, a video, a folder of frames or a bag.")
    ],
    as_json: Annotated[
        bool, typer.Option("--json", help="Print a JSON object for each frame, one to a line.")
    ] = False,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Save a plot (PNG, SVG or PDF).")] = None,
    plot_kind: Annotated[
        PlotKind,
        typer.Option(help="The light over time, the last frame's light map, or the votes of 'specular'."),
    ] = "auto",
    save: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save the last estimate as a config, to reuse with -p."),
    ] = None,
    lut: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the correction's global part as a .cube LUT.")
    ] = None,
    shots: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="List the shots as YAML, with a contact sheet; and a LUT for each, with --lut.",
        ),
    ] = None,
    layout: options.Layout = None,
    start: options.Start = None,
    end: options.End = None,
    linear: options.Linear = False,
    preset: options.Preset = "balance",
    overrides: options.Overrides = None,
    backend: options.Backend = "auto",
    camera_profile: options.CameraProfileFile = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Print the light's colour, its temperature and the confidence in it.

    The default preset reports the cast that it would remove, and presumes that the camera balanced
    the picture. For the best guess at the light with no such presumption, use -p balance-global.
    """
    from realtime.apps.convert.options import rate_of, time_range
    from realtime.apps.estimate.report import Outputs, report_light

    config = options.config_from_options(preset, overrides, backend, camera_profile, layout)
    outputs = Outputs(as_json, plot, plot_kind, save, lut, overwrite, shots)
    report_light(source, config, outputs, span=time_range(start, end, rate_of([source])), linear=linear)
