"""Lists the cameras, and finds one by index, path or name, without opening any."""

import re
import sys
from dataclasses import dataclass
from pathlib import Path

from realtime.errors import ConfigError

V4L2_DEVICES = Path("/sys/class/video4linux")


@dataclass(frozen=True)
class CameraInfo:
    index: int
    name: str = ""
    path: str = ""  # the device file, on Linux

    def __str__(self) -> str:
        return f"{self.index}: {self.name or 'camera'}" + (f" ({self.path})" if self.path else "")


def list_cameras() -> list[CameraInfo]:
    """In order of index. Empty if there are none, or if the system will not say."""
    return _v4l2_cameras() if sys.platform == "linux" else _ffmpeg_cameras()


def _attribute(device: Path, name: str) -> str:
    try:
        return (device / name).read_text(errors="replace").strip()
    except OSError:  # unplugged since it was listed
        return ""


def _v4l2_cameras() -> list[CameraInfo]:
    cameras = [
        CameraInfo(int(number[1]), _attribute(device, "name"), f"/dev/{device.name}")
        for device in V4L2_DEVICES.glob("video*")
        if (number := re.fullmatch(r"video(\d+)", device.name)) and not _is_metadata(device)
    ]
    return sorted(cameras, key=lambda camera: camera.index)


def _is_metadata(device: Path) -> bool:
    """A USB camera follows each of its picture nodes with one that gives no pictures."""
    is_usb = (device / "device" / "driver").resolve().name == "uvcvideo"
    return is_usb and int(_attribute(device, "index") or 0) % 2 == 1


def _ffmpeg_cameras() -> list[CameraInfo]:
    import av

    try:
        devices = av.enumerate_input_devices("dshow" if sys.platform == "win32" else "avfoundation")
    except (AttributeError, ValueError, av.FFmpegError):  # an older PyAV, or one built without devices
        return []
    names = [device.description for device in devices if "video" in device.media_types]
    return [CameraInfo(*camera) for camera in enumerate(names) if not camera[1].startswith("Capture screen")]


def device_index(given: str) -> int | None:
    """The index in "2", in /dev/video2, or behind a link to it such as /dev/v4l/by-id/..."""
    if given.isascii() and given.isdecimal():
        return int(given)
    number = re.fullmatch(r"/dev/video(\d+)", Path(given).resolve().as_posix())
    return int(number[1]) if number else None


def find_camera(given: str) -> CameraInfo | None:
    """By index, device path or part of a name. An index is trusted even if it is not listed."""
    cameras = list_cameras()
    if (index := device_index(given)) is not None:
        unlisted = CameraInfo(index, path=f"/dev/video{index}" if sys.platform == "linux" else "")
        return next((camera for camera in cameras if camera.index == index), unlisted)
    wanted = given.casefold()
    exact = [camera for camera in cameras if camera.name.casefold() == wanted]
    matches = exact or [camera for camera in cameras if wanted in camera.name.casefold()]
    if len(matches) > 1:
        raise ConfigError(f"'{given}' fits several cameras ({'; '.join(map(str, matches))}); give an index")
    return matches[0] if matches else None
