"""Tells a camera from a stream from a file."""

from pathlib import Path

from realtime.apps.sources import SeekableFrames
from realtime.media.cameras.camera import Camera
from realtime.media.cameras.listing import device_index, find_camera, list_cameras
from realtime.media.cameras.live_source import LiveSource
from realtime.media.cameras.playback import Playback
from realtime.media.live_settings import SourceSettings
from realtime.support.errors import ConfigError
from realtime.support.notices import log
from realtime.support.redaction import redacted


def names_a_file(given: str) -> bool:
    path = Path(given)
    return "://" not in given and device_index(given) is None and (path.exists() or "%" in path.name)


def choose_source(settings: SourceSettings, *, hold_still: bool) -> LiveSource:
    """The source, not yet started. With `hold_still`, a single picture is given again and again."""
    if settings.input is None and (camera := find_camera(None)):
        return Camera(camera, settings)
    given = str(settings.input)
    if given == "-" or (names_a_file(given) and Path(given).is_fifo()):
        from realtime.media.video.pipe import Pipe

        return Pipe(None if given == "-" else Path(given), settings)
    for key in ("pixel_format", "color_range", "color_matrix"):
        if getattr(settings, key):
            raise ConfigError(f"`{key}` describes raw frames from a pipe; give - as SOURCE, or leave it out")
    if "://" in given:
        _warn_of_camera_settings(settings)
        from realtime.media.video.stream import Stream  # a camera starts without PyAV

        return Stream(given, settings.timeout, verifies=settings.verify_certificate)
    if names_a_file(given):
        path = Path(given)
        _warn_of_camera_settings(settings)
        frames = SeekableFrames(path)
        return Playback(
            path.name, frames, length=lambda: frames.length, loop=settings.loop, hold_still=hold_still
        )
    if camera := find_camera(given):
        return Camera(camera, settings)
    cameras = "; ".join(map(str, list_cameras()))
    remedy = (
        f"the cameras are {cameras}" if cameras else "check the path, or begin a URL with rtsp:// or http://"
    )
    raise ConfigError(f"there is no file or camera called '{redacted(given, is_address=True)}'; {remedy}")


def _warn_of_camera_settings(settings: SourceSettings) -> None:
    keys = "width", "height", "fps", "lock_white_balance", "lock_exposure", "power_line"
    if unused := [key for key in keys if getattr(settings, key)]:
        log.warning("only a camera on this machine can be asked for %s", ", ".join(unused))
