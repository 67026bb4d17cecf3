"""Tells a camera from a stream from a file."""

from pathlib import Path

from realtime.config.live import SourceSettings
from realtime.errors import ConfigError
from realtime.notices import log
from realtime.redaction import redacted
from realtime.sources.camera import Camera
from realtime.sources.cameras import device_index, find_camera, list_cameras
from realtime.sources.files import read_frames
from realtime.sources.live_source import LiveSource
from realtime.sources.playback import Playback


def choose_source(settings: SourceSettings, *, hold_still: bool) -> LiveSource:
    """The source, not yet started. With `hold_still`, a single picture is given again and again."""
    if settings.input is None and (camera := find_camera(None)):
        return Camera(camera, settings)
    given = str(settings.input)
    if "://" in given:
        _warn_of_camera_settings(settings)
        from realtime.sources.stream import Stream  # a camera starts without PyAV

        return Stream(given, settings.timeout)
    path = Path(given)
    if device_index(given) is None and (path.exists() or "%" in path.name):
        _warn_of_camera_settings(settings)
        return Playback(path.name, lambda: read_frames(path), loop=settings.loop, hold_still=hold_still)
    if camera := find_camera(given):
        return Camera(camera, settings)
    cameras = "; ".join(map(str, list_cameras()))
    remedy = (
        f"the cameras are {cameras}" if cameras else "check the path, or begin a URL with rtsp:// or http://"
    )
    raise ConfigError(f"there is no file or camera called '{redacted(given)}'; {remedy}")


def _warn_of_camera_settings(settings: SourceSettings) -> None:
    keys = "width", "height", "fps", "lock_white_balance", "lock_exposure"
    if unused := [key for key in keys if getattr(settings, key)]:
        log.warning("only a camera on this machine can be asked for %s", ", ".join(unused))
