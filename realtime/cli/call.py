"""evenlight call"""

from typing import Annotated

import typer

from realtime.cli.live import Frames, size_settings
from realtime.cli.options import Overrides, Rotate, flag, parse_overrides
from realtime.support.errors import ConfigError, EvenlightError, with_flags
from realtime.support.notices import log


def call(
    camera: Annotated[
        str | None,
        typer.Argument(metavar="CAMERA", help="Its index, path or name; the last one if not given."),
    ] = None,
    look: Annotated[str | None, flag("--look", "Start with a look that you saved.", "NAME")] = None,
    overrides: Overrides = None,
    size: Annotated[str | None, flag("--size", "The size to ask the camera for.", "WxH")] = None,
    rotate: Rotate = None,
    mirror: Annotated[bool | None, flag("--mirror/--no-mirror", "Swap left and right.")] = None,
    no_window: Annotated[bool, flag("--no-window", "Open no window.")] = False,
    frames: Frames = None,
    install: Annotated[bool, flag("--install", "Add a launcher to the system's menu, and stop.")] = False,
    at_login: Annotated[bool, flag("--at-login", "With --install: also start at login.")] = False,
    uninstall: Annotated[bool, flag("--uninstall", "Remove both, and stop.")] = False,
    show_errors: Annotated[
        bool, flag("--show-errors", "Show a failure in a window, as a launcher needs.")
    ] = False,
) -> None:
    """Be a camera for video calls, with the last camera and tuning.

    What you change, here or in the window, is remembered for that camera.
    """
    if install or uninstall or at_login:
        _set_up(install, at_login, uninstall)
        return
    from realtime.apps.call.run import run_call

    flags = {"source.rotate": rotate, "source.mirror": mirror, "outputs.window": False if no_window else None}
    given = {key: value for key, value in flags.items() if value is not None}
    try:
        run_call(camera, look, parse_overrides(overrides) | size_settings(size) | given, frames)
    except EvenlightError as error:
        if show_errors:
            from realtime.apps.viewer.opening import show_failure

            show_failure(with_flags(str(error)))
        raise


def _set_up(install: bool, at_login: bool, uninstall: bool) -> None:
    from realtime.apps.call import launcher

    if install == uninstall or (at_login and uninstall):
        raise ConfigError("give --install, with or without --at-login; or give --uninstall")
    paths = launcher.install(at_login=at_login) if install else launcher.uninstall()
    for path in paths:
        log.info("%s %s", "wrote" if install else "removed", path)
    if not paths:
        log.info("there is no launcher to remove")
