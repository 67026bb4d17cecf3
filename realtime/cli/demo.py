"""evenlight demo"""

from pathlib import Path
from typing import Annotated

import typer

from realtime.cli.live import Frames, live_request
from realtime.cli.options import Backend, CameraProfileFile, Overrides, Overwrite, Preset


def demo(
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write a before-and-after video; open no window."
        ),
    ] = None,
    preset: Preset = "even",
    overrides: Overrides = None,
    backend: Backend = "auto",
    camera_profile: CameraProfileFile = None,
    frames: Frames = None,
    overwrite: Overwrite = False,
) -> None:
    """Try Evenlight on a rendered scene, with no camera. Without a display, write a video."""
    from realtime.apps.demo.run import run_demo

    run_demo(live_request(preset, overrides, backend, camera_profile, {}, frames, overwrite), output)
