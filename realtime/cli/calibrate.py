"""evenlight calibrate"""

import typer

calibrate = typer.Typer(help="Write a camera profile.", no_args_is_help=True, rich_markup_mode=None)
