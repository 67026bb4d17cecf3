"""evenlight flash"""

from pathlib import Path
from typing import Annotated

import typer

from realtime.cli import options

Exposure = Annotated[
    str,
    typer.Option(
        metavar="auto|exif|shadows|model|RATIO",
        help="How to match the exposures. A ratio is the flash shot's over the other's: 1 if equal.",
    ),
]


def parse_exposure(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text.lower()


def flash(
    ambient: Annotated[Path, typer.Argument(metavar="AMBIENT", help="The photo without flash.")],
    flash: Annotated[Path, typer.Argument(metavar="FLASH", help="The same view with flash.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The picture to write.")],
    white_balance: Annotated[
        bool, typer.Option("--white-balance", help="Also remove the light's colour.")
    ] = False,
    keep_shadows: Annotated[
        bool, typer.Option("--keep-shadows", help="Leave the shadows as they are.")
    ] = False,
    masks: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Save ambient-shadows.png and flash-shadows.png there."),
    ] = None,
    pure_flash: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the scene by the light of the flash alone.")
    ] = None,
    exposure: Exposure = "auto",
    flash_temperature: Annotated[float, typer.Option(metavar="KELVIN", help="The flash's colour.")] = 5500,
    camera_profile: options.CameraProfileFile = None,
    linear: options.Linear = False,
    force: Annotated[
        bool,
        typer.Option(
            "--force", help="Go on though the flash seems weak, or the photos swapped or unrelated."
        ),
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
    overwrite: options.Overwrite = False,
) -> None:
    """Remove a photo's shadows with a second one taken with flash.

    The result keeps the look of the ambient light, whose colour is printed. Take both photos from one
    place, within the flash's reach. For video with a strobe, use the flash-pairs preset.
    """
    from realtime.apps.flash.correct import FlashFiles, correct_files

    correct_files(
        ambient,
        flash,
        FlashFiles(output, masks, pure_flash, overwrite),
        linear=linear,
        as_json=as_json,
        remove_shadows=not keep_shadows,
        white_balance=white_balance,
        exposure=parse_exposure(exposure),
        flash_temperature=flash_temperature,
        camera_profile=camera_profile,
        force=force,
    )
