"""Lists the cameras under the indices that OpenCV opens them by, and finds one by index, path or name."""

import os
import re
import struct
import sys
from dataclasses import dataclass
from pathlib import Path

from realtime.support.errors import ConfigError

V4L2_DEVICES = Path("/sys/class/video4linux")

# From linux/videodev2.h: VIDIOC_QUERYCAP, the struct that it fills, and the bits of device_caps.
_QUERY_CAPABILITIES, _CAPABILITIES = 0x80685600, struct.Struct("16s32s32s6I")
_CAPTURES, _CODES, _NEEDS_MEDIA_GRAPH = 0x1 | 0x1000, 0x4000 | 0x8000, 0x20000000
_IMAGE_PROCESSORS = b"bcm2835-isp", b"pispbe"  # a Raspberry Pi's, whose nodes claim to capture


@dataclass(frozen=True)
class CameraInfo:
    index: int
    name: str = ""
    path: str = ""  # the device file, on Linux
    is_virtual: bool = False  # fed by a program, which may be this one

    def __str__(self) -> str:
        return f"{self.index}: {self.name or 'camera'}" + (f" ({self.path})" if self.path else "")


def capture_api() -> int:
    """The one backend of OpenCV that both lists and opens cameras on this system."""
    import cv2

    apis = {"linux": cv2.CAP_V4L2, "win32": cv2.CAP_DSHOW, "darwin": cv2.CAP_AVFOUNDATION}
    return apis.get(sys.platform, cv2.CAP_ANY)


def list_cameras() -> list[CameraInfo]:
    """In order of index. Empty if there are none, or if the system will not say."""
    if sys.platform == "linux":
        return sorted(
            filter(None, map(_v4l2_camera, V4L2_DEVICES.glob("video*"))), key=lambda each: each.index
        )
    names = _names_by_index()
    return [CameraInfo(index, name, is_virtual="virtual" in name.casefold()) for index, name in names.items()]


def _names_by_index() -> dict[int, str]:
    """OpenCV lists its own from 5.1 on. The package numbers them by the same rules."""
    import cv2

    try:
        if hasattr(cv2.videoio_registry, "enumerateDevices"):
            return {
                each.cam_idx: each.cam_name for each in cv2.videoio_registry.enumerateDevices(capture_api())
            }
        from cv2_enumerate_cameras import enumerate_cameras

        return {each.index: each.name for each in enumerate_cameras(capture_api())}
    except (ImportError, OSError, RuntimeError, cv2.error):
        return {}


def _attribute(device: Path, name: str) -> str:
    try:
        return (device / name).read_text(errors="replace").strip()
    except OSError:  # unplugged since it was listed
        return ""


def _capabilities(path: str) -> tuple[bytes, int]:
    """A node's driver and what it can do. Asking starts no stream, and disturbs no other user of it."""
    import fcntl

    descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    try:
        answer = _CAPABILITIES.unpack(fcntl.ioctl(descriptor, _QUERY_CAPABILITIES, bytes(_CAPABILITIES.size)))
    finally:
        os.close(descriptor)
    return answer[0], answer[5] or answer[4]


def _v4l2_camera(device: Path) -> CameraInfo | None:
    """None for a node that is no camera: metadata, a codec, or a stage of an image processor."""
    if not (number := re.fullmatch(r"video(\d+)", device.name)):
        return None
    path = f"/dev/{device.name}"
    try:
        driver, bits = _capabilities(path)
    except OSError:  # forbidden, so go by sysfs: a USB camera follows each picture node with one of metadata
        is_usb = (device / "device" / "driver").resolve().name == "uvcvideo"
        is_camera = not (is_usb and int(_attribute(device, "index") or 0) % 2)
        is_virtual = not (device / "device").exists()
    else:
        is_virtual = b"loopback" in driver
        is_camera = is_virtual or bool(bits & _CAPTURES and not bits & (_CODES | _NEEDS_MEDIA_GRAPH))
        is_camera &= not driver.startswith(_IMAGE_PROCESSORS)
    return CameraInfo(int(number[1]), _attribute(device, "name"), path, is_virtual) if is_camera else None


def device_index(given: str) -> int | None:
    """The index in "2", in /dev/video2, or behind a link to it such as /dev/v4l/by-id/..."""
    if given.isascii() and given.isdecimal():
        return int(given)
    number = re.fullmatch(r"/dev/video(\d+)", Path(given).resolve().as_posix())
    return int(number[1]) if number else None


def find_camera(given: str | None) -> CameraInfo | None:
    """By index, device path or part of a name; with none, the first real one. An index is always trusted."""
    cameras = list_cameras()
    if given is None:
        return min(cameras, key=lambda camera: camera.is_virtual) if cameras else find_camera("0")
    if (index := device_index(given)) is not None:
        unlisted = CameraInfo(index, path=f"/dev/video{index}" if sys.platform == "linux" else "")
        return next((camera for camera in cameras if camera.index == index), unlisted)
    wanted = given.casefold()
    exact = [camera for camera in cameras if camera.name.casefold() == wanted]
    matches = exact or [camera for camera in cameras if wanted in camera.name.casefold()]
    if len(matches) > 1:
        raise ConfigError(f"'{given}' fits several cameras ({'; '.join(map(str, matches))}); give an index")
    return matches[0] if matches else None
