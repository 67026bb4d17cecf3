"""evenlight calibrate"""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from realtime.cli.calibrate_flash import flash_exposure, flash_lights
from realtime.cli.options import Linear, Overwrite
from realtime.support.errors import ConfigError, nearest_choice

calibrate = typer.Typer(rich_markup_mode=None)

Output = Annotated[Path, typer.Option("--output", "-o", metavar="FILE.yaml", help="The profile to write.")]
Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Where to save the plot; by default, beside the profile.")
]
Name = Annotated[str, typer.Option(metavar="TEXT", help="The camera's name, to keep in the profile.")]
NoSharpening = Annotated[bool, typer.Option("--no-sharpening", help="Leave spectral sharpening out.")]


def _numbers(text: str, option: str) -> list[float]:
    try:
        return [float(part) for part in re.split(r"[\s,;]+", text.strip(" []"))]
    except ValueError:
        raise ConfigError(f"{option} cannot be '{text}'; give numbers with commas between them") from None


@calibrate.callback(invoke_without_command=True)
def _overview(context: typer.Context) -> None:
    """Write a camera profile, which helps the shadow methods.

    A profile holds the camera's invariant angle: the one measure of colour that stays the same from sun to
    shade. Without a profile, Evenlight learns the angle as it runs.

    \b
    Take whichever you have:
      evenlight calibrate footage sunny-walk.mp4 -o camera.yaml
      evenlight calibrate chart noon.jpg shade.jpg dusk.jpg -o camera.yaml
      evenlight calibrate curves sensor.csv -o camera.yaml
    Look at camera-plot.png, then use the profile:
      evenlight live -p invariant --camera-profile camera.yaml

    Record with the white balance fixed, and with the picture settings that you will use later.
    """
    if context.invoked_subcommand is None:
        print(context.get_help())


@calibrate.command()
def footage(
    inputs: Annotated[list[Path], typer.Argument(help="Videos, photos, folders of photos, or bags.")],
    output: Output,
    method: Annotated[
        str,
        typer.Option(
            metavar="edges|shannon|quadratic",
            help="edges compares the two sides of shadows. The others take the angle of least entropy, which "
            "needs linear footage of many surfaces.",
        ),
    ] = "edges",
    linear: Linear = False,
    name: Name = "",
    plot: Plot = None,
    overwrite: Overwrite = False,
) -> None:
    """From footage with shadows in it.

    Film for half a minute in direct sun under a blue sky, with sharp shadows lying across several kinds of
    matt ground. Expose so that the sunlit ground is not white and the shadows are not black. A good plot
    has one clear peak in its right panel.
    """
    from realtime.apps.calibrate.footage import from_footage
    from realtime.apps.calibrate.output import Destination
    from realtime.apps.sources import files_of

    measures: dict[str, Any] = {"edges": None, "shannon": "shannon", "quadratic": "quadratic"}
    if method.lower() not in measures:
        raise ConfigError(f"--method cannot be '{method}'; {nearest_choice(method, measures)}")
    destination = Destination(output, plot, name, overwrite).checked(
        [file for path in inputs for file in files_of(path)]
    )
    destination.write(from_footage(inputs, measures[method.lower()], linear=linear))


@calibrate.command()
def chart(
    inputs: Annotated[list[Path], typer.Argument(help="Photos of the chart, or a folder of them.")],
    output: Output,
    corners: Annotated[
        list[str] | None,
        typer.Option(
            metavar="X,Y,X,Y,X,Y,X,Y",
            help="The outer corners of the patches, in pixels from the top left: by the brown patch, then "
            "along its row of six, and on round. Give it once for a fixed camera, or once for each photo.",
        ),
    ] = None,
    no_sharpening: NoSharpening = False,
    linear: Linear = False,
    name: Name = "",
    plot: Plot = None,
    overwrite: Overwrite = False,
) -> None:
    """From photos of a colour chart under several lights.

    Photograph a 24-patch ColorChecker under two or more lights, and better five: noon sun, open shade,
    cloud, low sun and a filament lamp. Avoid LED and fluorescent lamps. Fix the white balance, keep glare
    off the chart, and let it fill a third of the picture's width. The chart is found for you with OpenCV 5;
    with --corners, any 6 by 4 grid of matt colours will do. In a good plot, the dots lie on the lines.
    """
    from realtime.apps.calibrate.chart import chart_photos, from_charts
    from realtime.apps.calibrate.output import Destination

    photos = chart_photos(inputs)
    given = [_numbers(each, "--corners") for each in corners or []]
    destination = Destination(output, plot, name, overwrite).checked(photos)
    destination.write(from_charts(photos, given, linear=linear, sharpen=not no_sharpening))


@calibrate.command()
def curves(
    output: Output,
    table: Annotated[
        Path | None, typer.Argument(help="A CSV file with columns of wavelength in nm, red, green and blue.")
    ] = None,
    wavelengths: Annotated[
        str | None,
        typer.Option(metavar="R,G,B", help="The peaks in nm, such as 610,540,450, if that is all you have."),
    ] = None,
    no_sharpening: NoSharpening = False,
    name: Name = "",
    plot: Plot = None,
    overwrite: Overwrite = False,
) -> None:
    """From the sensor's sensitivity curves or peak wavelengths.

    Take them from the sensor's data sheet, with its infrared filter included. The profile then describes the
    sensor's own RGB, as machine-vision cameras deliver it. If the camera converts its colours to sRGB, as
    phones and webcams do, calibrate from footage or a chart instead.
    """
    from realtime.apps.calibrate.curves import from_curve_file, from_wavelengths
    from realtime.apps.calibrate.output import Destination

    if (table is None) == (wavelengths is None):
        raise ConfigError("give either a file of curves or --wavelengths, such as --wavelengths 610,540,450")
    destination = Destination(output, plot, name, overwrite).checked([table] if table else [])
    if table is None:
        destination.write(from_wavelengths(_numbers(wavelengths or "", "--wavelengths")))
    else:
        destination.write(from_curve_file(table, sharpen=not no_sharpening))


calibrate.command("flash-exposure")(flash_exposure)
calibrate.command("flash-lights")(flash_lights)
