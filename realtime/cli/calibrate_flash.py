"""evenlight calibrate flash-exposure, and flash-lights"""

from pathlib import Path
from typing import Annotated

import typer

from realtime.cli.flash import Exposure, parse_exposure
from realtime.cli.options import Linear, Overwrite
from realtime.support.errors import ConfigError

Profile = Annotated[
    Path,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE.yaml",
        help="The profile to write. With --overwrite, the one to add to.",
    ),
]


def flash_exposure(
    photos: Annotated[
        list[Path], typer.Argument(metavar="AMBIENT FLASH", help="Pairs of photos, with their EXIF.")
    ],
    output: Profile,
    linear: Linear = False,
    overwrite: Overwrite = False,
) -> None:
    """How the camera's settings change between a flash pair's shots.

    Take five pairs or more, and better twenty, in automatic mode under varied light. Each needs a sharp
    shadow on a plain matt surface, which must still show in the flash photo.
    """
    from realtime.apps.calibrate.flash import train_exposure

    if len(photos) % 2:
        raise ConfigError(f"{photos[-1]} has no partner; give each photo without flash, then its flash photo")
    train_exposure(
        list(zip(photos[::2], photos[1::2], strict=True)), output, linear=linear, overwrite=overwrite
    )


def _place(text: str) -> tuple[float, float]:
    try:
        x, y = map(float, text.split(","))
    except ValueError:
        raise ConfigError(f"--white cannot be '{text}'; give X,Y in pixels from the top left") from None
    return x, y


def flash_lights(
    shots: Annotated[
        list[str],
        typer.Argument(metavar="NAME AMBIENT FLASH", help="Each light's name, then its pair of photos."),
    ],
    output: Profile,
    white: Annotated[
        str | None,
        typer.Option(
            metavar="X,Y", help="A white or grey patch's place in pixels; by default, the whitest thing."
        ),
    ] = None,
    exposure: Exposure = "auto",
    linear: Linear = False,
    overwrite: Overwrite = False,
) -> None:
    """The lights that a flash pair can name and balance.

    Under each light, photograph a colour chart or a white card without flash and with it. Fix the white
    balance, here and in later use, and tilt the chart so that it does not mirror the flash.
    """
    from realtime.apps.calibrate.flash import train_lights

    names = shots[::3]
    if len(shots) % 3 or not all(names) or len(set(names)) < len(names):
        raise ConfigError(
            "give each light a name of its own, then its two photos: desk desk.jpg desk-flash.jpg"
        )
    train_lights(
        list(zip(names, map(Path, shots[1::3]), map(Path, shots[2::3]), strict=True)),
        output,
        white=None if white is None else _place(white),
        exposure=parse_exposure(exposure),
        linear=linear,
        overwrite=overwrite,
    )
