"""evenlight live"""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from realtime.cli.options import (
    Backend,
    CameraProfileFile,
    Layout,
    Mirror,
    Overrides,
    Overwrite,
    Preset,
    Rotate,
    config_from_options,
    flag,
)
from realtime.support.errors import ConfigError
from realtime.support.text import printable

if TYPE_CHECKING:
    from realtime.apps.live.session import Request
    from realtime.config.schema import Config

Frames = Annotated[int | None, typer.Option("--frames", metavar="N", min=1, help="Stop after N frames.")]


def live(
    source: Annotated[
        str | None,
        typer.Argument(metavar="SOURCE", help="A camera's index, path or name, a stream URL, a file, or -."),
    ] = None,
    preset: Preset = "balance",
    overrides: Overrides = None,
    backend: Backend = "auto",
    camera_profile: CameraProfileFile = None,
    list_cameras: Annotated[bool, flag("--list-cameras", "List the cameras and stop.")] = False,
    size: Annotated[
        str | None, flag("--size", "The size to ask a camera for, or of raw frames.", "WxH")
    ] = None,
    fps: Annotated[float | None, flag("--fps", "The frame rate to ask a camera for.", "RATE")] = None,
    pixel_format: Annotated[
        str | None, flag("--pixel-format", "The layout of raw frames from a pipe.", "NAME")
    ] = None,
    color_range: Annotated[
        str | None, flag("--color-range", "The range of YCbCr from a pipe.", "limited|full")
    ] = None,
    color_matrix: Annotated[str | None, flag("--color-matrix", "Its matrix.", "bt601|bt709|bt2020")] = None,
    lock: Annotated[bool, flag("--lock", "Lock the camera's own white balance and exposure.")] = False,
    loop: Annotated[bool, flag("--loop", "Play a file again when it ends.")] = False,
    rotate: Rotate = None,
    mirror: Mirror = False,
    layout: Layout = None,
    record: Annotated[Path | None, flag("--record", "Record the result: .mp4, .mov or .mkv.", "FILE")] = None,
    send: Annotated[
        str | None, flag("--send", "Stream to rtmp://, srt:// or udp://; - is a pipe.", "ADDRESS")
    ] = None,
    send_format: Annotated[
        str | None, flag("--send-format", "For a pipe: y4m, or a raw layout such as bgr24.", "NAME")
    ] = None,
    virtual_camera: Annotated[bool, flag("--virtual-camera", "Be a camera for video calls.")] = False,
    serve: Annotated[bool, flag("--serve", "Serve a page with the picture, on 127.0.0.1:8642.")] = False,
    listen: Annotated[str | None, flag("--listen", "Serve that page here instead.", "[HOST:]PORT")] = None,
    controls: Annotated[bool, flag("--controls", "Serve that page with presets and sliders.")] = False,
    stats: Annotated[str | None, flag("--stats", "Write a JSON line a frame; - is stdout.", "FILE")] = None,
    no_window: Annotated[bool, flag("--no-window", "Open no window.")] = False,
    frames: Frames = None,
    overwrite: Overwrite = False,
) -> None:
    """Correct a camera, a stream or a file as it plays. Press H for the keys."""
    if list_cameras:
        _print_cameras()
        return
    from realtime.apps.live.run import run_live

    given = {
        "layout": layout,
        "source.input": source,
        **size_settings(size),
        "source.fps": fps,
        "source.pixel_format": pixel_format,
        "source.color_range": color_range,
        "source.color_matrix": color_matrix,
        "source.lock_white_balance": lock or None,
        "source.lock_exposure": lock or None,
        "source.loop": loop or None,
        "source.rotate": rotate,
        "source.mirror": mirror or None,
        "outputs.record": record,
        "outputs.send": send,
        "outputs.send_format": send_format,
        "outputs.virtual_camera": virtual_camera or None,
        "outputs.serve": serve or listen is not None or None,
        "outputs.controls": controls or None,
        "outputs.listen": listen,
        "outputs.stats": stats,
        "outputs.window": False if no_window else None,
    }
    flags = {key: value for key, value in given.items() if value is not None}
    run_live(live_request(preset, overrides, backend, camera_profile, flags, frames, overwrite))


def live_request(
    preset: str,
    overrides: list[str] | None,
    backend: str,
    camera_profile: Path | None,
    flags: dict[str, Any],
    frames: int | None,
    overwrite: bool,
) -> "Request":
    """The command line wins over the files, after each edit too."""
    from realtime.apps.live.session import Request
    from realtime.config.loading import with_overrides

    def load() -> "Config":
        config = config_from_options(preset, overrides, backend, camera_profile)
        try:
            return with_overrides(config, flags)
        except ConfigError as error:
            raise ConfigError(str(error).removeprefix("`settings`: ")) from None

    return Request(load(), load, frames, overwrite)


def size_settings(size: str | None) -> dict[str, int]:
    if size is None:
        return {}
    if not (sides := re.fullmatch(r"([0-9]{1,9})\s*[xX\u00d7]\s*([0-9]{1,9})", size.strip())):
        raise ConfigError(f"--size cannot be '{size}'; write it like 1280x720")
    return {"source.width": int(sides[1]), "source.height": int(sides[2])}


def _print_cameras() -> None:
    from realtime.media.cameras.listing import list_cameras
    from realtime.support.notices import log

    cameras = list_cameras()
    for camera in cameras:
        print(printable(camera))
    if not cameras:
        log.info("no cameras found")
