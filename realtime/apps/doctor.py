"""Examines the machine and the installation. A "note" limits a feature; a "problem" breaks the program."""

import os
import platform
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import metadata
from importlib.util import find_spec
from typing import Literal

from realtime import __version__
from realtime.backends.gpu.probe import probe_gl
from realtime.errors import how_to_install

OPENCV_WHEELS = (
    "opencv-python-headless",
    "opencv-python",
    "opencv-contrib-python",
    "opencv-contrib-python-headless",
)
DECODERS = ("h264", "hevc", "vp8", "vp9", "av1", "mjpeg", "prores")
ENCODERS = ("libx264", "libx265", "libvpx-vp9", "libsvtav1", "ffv1", "aac", "libopus")
EXTRAS = {
    "cluster": ("distributed",),
    "photos": ("pillow_heif", "rawpy"),
    "plot": ("matplotlib",),
    "ros": ("rosbags",),
    "virtualcam": ("pyvirtualcam",),
}


@dataclass(frozen=True)
class Finding:
    state: Literal["ok", "note", "problem"]
    topic: str
    fact: str
    remedy: str = ""


def _installed(distribution: str) -> str | None:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None


def _install() -> Iterator[Finding]:
    yield Finding(
        "ok", "Evenlight", f"{__version__} on Python {platform.python_version()}, {platform.platform()}"
    )
    if version := _installed("realtime"):
        yield Finding(
            "problem",
            "conflict",
            f"Supabase's client (realtime {version}) is installed under the same import name",
            "Give Evenlight an environment of its own: python -m venv .venv",
        )
    wheels = [name for name in OPENCV_WHEELS if _installed(name)]
    if len(wheels) > 1:
        yield Finding(
            "problem",
            "conflict",
            f"{' and '.join(wheels)} overwrite each other's files",
            f"Run: pip uninstall {' '.join(wheels)}, then install just one of them.",
        )


def _kernels() -> Iterator[Finding]:
    import numba

    from realtime.compiled.matrix import add_product
    from realtime.compiled.threads import thread_count

    yield Finding("ok", "CPU", f"Numba {numba.__version__}, threads: {thread_count()}")
    if add_product.stats.cache_path is None:  # type: ignore[attr-defined]
        fact = "no folder is writable, so every start compiles the kernels again"
        yield Finding("note", "kernel cache", fact, "Set NUMBA_CACHE_DIR to a writable folder.")


def _opengl() -> Iterator[Finding]:
    status = probe_gl()
    if status.is_hardware:
        yield Finding("ok", "OpenGL", f"{status.renderer}; auto takes the GPU")
    elif status.renderer:
        fact = f"{status.renderer} runs in software; auto takes the CPU, which is faster"
        yield Finding("note", "OpenGL", fact, "If there is a GPU, install its driver.")
    else:
        remedy = "Install a graphics driver; on Debian or Ubuntu: apt install libegl1 libgl1 libgl1-mesa-dri"
        yield Finding("note", "OpenGL", f"{status.problem}; auto takes the CPU", remedy)
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        yield Finding("note", "display", "none", "Watch in a browser: evenlight live --no-window --serve")


def _cameras() -> Iterator[Finding]:
    from realtime.sources.cameras import list_cameras

    cameras = list_cameras()
    for camera in cameras:
        if camera.path and os.path.exists(camera.path) and not os.access(camera.path, os.R_OK | os.W_OK):  # noqa: PTH110
            remedy = "Run: sudo usermod -aG video $USER, then log in again."
            yield Finding("note", "camera", f"{camera}: no permission", remedy)
        else:
            yield Finding("ok", "camera", str(camera))
    if not cameras:
        yield Finding(
            "note", "camera", "none found", "Plug one in, or give 'evenlight live' a file or a stream URL."
        )


def _codecs() -> Iterator[Finding]:
    import av

    def present(name: str, mode: str) -> bool:
        try:
            av.Codec(name, mode)
        except ValueError:
            return False
        return True

    for topic, mode, names in (("decoders", "r", DECODERS), ("encoders", "w", ENCODERS)):
        if missing := [name for name in names if not present(name, mode)]:
            remedy = "PyAV's own wheel has them: pip install --force-reinstall --only-binary av av"
            yield Finding("note", topic, f"PyAV {av.__version__} lacks {', '.join(missing)}", remedy)
        else:
            yield Finding("ok", topic, ", ".join(names))


def _extras() -> Iterator[Finding]:
    missing = [extra for extra, modules in EXTRAS.items() if not all(map(find_spec, modules))]
    if missing:
        remedy = f"If you need them, {how_to_install(','.join(missing))}."
        yield Finding("note", "extras", f"not installed: {', '.join(missing)}", remedy)
    else:
        yield Finding("ok", "extras", ", ".join(EXTRAS))


def examine() -> Iterator[Finding]:
    checks: list[Callable[[], Iterator[Finding]]] = [_install, _kernels, _opengl, _cameras, _codecs, _extras]
    for check in checks:
        try:
            yield from check()
        except ImportError as error:
            yield Finding(
                "problem",
                "install",
                str(error),
                "Run in the Evenlight checkout: pip install --force-reinstall .",
            )
