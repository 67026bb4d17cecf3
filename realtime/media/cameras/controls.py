"""What a camera's driver offers, and its mains filter, which OpenCV does not reach."""

import os
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count, takewhile

from realtime.media.cameras.listing import CameraInfo
from realtime.support.notices import log

USUAL_SIZES = (640, 480), (1280, 720), (1920, 1080)

# From linux/videodev2.h: each request with the 32-bit words of its struct, and then the controls.
_FORMAT, _SIZE, _GET, _SET = (0xC0405602, 16), (0xC02C564A, 11), (0xC008561B, 2), (0xC008561C, 2)
_AUTO_WHITE, _AUTO_EXPOSURE, _POWER_LINE = 0x98090C, 0x9A0901, 0x980918
_CAPTURE = _DISCRETE = 1
_FREQUENCIES = {50: 1, 60: 2}


@dataclass(frozen=True)
class Abilities:
    sizes: tuple[tuple[int, int], ...] = USUAL_SIZES
    locks: tuple[str, ...] = ()  # as the source's settings name them
    has_power_line: bool = False


def _ask(camera: CameraInfo, request: tuple[int, int], *words: int) -> tuple[int, ...]:
    """The struct as the driver filled it, or nothing. It needs no stream, and disturbs none."""
    if sys.platform == "linux":
        import fcntl

        layout = struct.Struct(f"{request[1]}I")
        with suppress(OSError):
            descriptor = os.open(camera.path, os.O_RDWR | os.O_NONBLOCK)
            try:
                given = layout.pack(*words, *[0] * (request[1] - len(words)))
                return layout.unpack(fcntl.ioctl(descriptor, request[0], given))
            finally:
                os.close(descriptor)
    return ()


def _listed(camera: CameraInfo, request: tuple[int, int], *words: int) -> list[tuple[int, ...]]:
    return list(takewhile(bool, (_ask(camera, request, index, *words) for index in count())))


def abilities_of(camera: CameraInfo) -> Abilities:
    """Only Linux tells. OpenCV can lock the white balance on Windows, and nothing on macOS."""
    if sys.platform != "linux":
        return Abilities(locks=("lock_white_balance",) * (sys.platform == "win32"))
    modes = (mode for kind in _listed(camera, _FORMAT, _CAPTURE) for mode in _listed(camera, _SIZE, kind[11]))
    sizes = sorted({(mode[3], mode[4]) for mode in modes if mode[2] == _DISCRETE})
    locks = {"lock_white_balance": _AUTO_WHITE, "lock_exposure": _AUTO_EXPOSURE}
    return Abilities(
        tuple(sizes) or USUAL_SIZES,
        tuple(name for name, control in locks.items() if _ask(camera, _GET, control)),
        bool(_ask(camera, _GET, _POWER_LINE)),
    )


@contextmanager
def mains_filter(camera: CameraInfo, hertz: int | None) -> Iterator[None]:
    """A camera keeps its controls after we exit, so this one is put back."""
    found = _ask(camera, _GET, _POWER_LINE) if hertz else ()
    if hertz and not (found and _ask(camera, _SET, _POWER_LINE, _FREQUENCIES[hertz])):
        log.warning("camera %d ignored the request for %d Hz", camera.index, hertz)
    try:
        yield
    finally:
        if found:
            _ask(camera, _SET, *found)
