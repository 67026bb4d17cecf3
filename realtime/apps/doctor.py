"""Examines the machine and the installation. A "note" limits a feature; a "problem" breaks the program."""

import os
import platform
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module, metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Literal

from realtime import __version__
from realtime.render.choice import BackendName
from realtime.render.gpu.probe import probe_gl
from realtime.support.errors import how_to_install
from realtime.support.networks import WINDOWS_REMEDY

LIBRARIES = {
    **{name: name for name in ("numpy", "numba", "av", "onnxruntime", "pydantic", "rich", "vispy", "glfw")},
    "cv2": "opencv-python-headless",
    "PIL.Image": "pillow",
    "scipy.fft": "scipy",
    "yaml": "pyyaml",
}
_REINSTALL = "Run in the Evenlight checkout: pip install --upgrade --force-reinstall ."
OPENCV_WHEELS = (
    "opencv-python-headless",
    "opencv-python",
    "opencv-contrib-python",
    "opencv-contrib-python-headless",
)
RUNTIME_WHEELS = tuple(f"onnxruntime{kind}" for kind in ("", "-gpu", "-directml", "-openvino"))
NUMPY_1_RELEASES = "humble", "iron", "jazzy", "kilted"  # of ROS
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
    for rivals in (OPENCV_WHEELS, RUNTIME_WHEELS):
        if len(wheels := [name for name in rivals if _installed(name)]) > 1:
            yield Finding(
                "problem",
                "conflict",
                f"{' and '.join(wheels)} overwrite each other's files",
                f"Run: pip uninstall {' '.join(wheels)}, then install just one of them.",
            )
    if os.environ.get("ROS_DISTRO") in NUMPY_1_RELEASES and find_spec("cv_bridge"):
        fact = "cv_bridge was built for NumPy 1, and cannot be imported beside Evenlight, which needs NumPy 2"
        yield Finding("note", "ROS", fact, "Run 'evenlight ros' as a node of its own, and subscribe to that.")


def _libraries() -> Iterator[Finding]:
    versions = []
    for module, distribution in LIBRARIES.items():
        try:
            loaded = import_module(module)
        except Exception as error:  # one built for another NumPy or Python raises anything
            remedy = f"Run: pip install --force-reinstall {distribution}"
            if sys.platform == "win32" and "DLL load failed" in str(error):
                remedy = f"First {WINDOWS_REMEDY}. If that does not help: {remedy}"
            yield Finding("problem", "libraries", f"{module} does not load: {_one_line(error)}", remedy)
        else:
            versions.append(
                f"{distribution} {getattr(loaded, '__version__', None) or _installed(distribution)}"
            )
    yield Finding("ok", "libraries", ", ".join(versions))


def _one_line(error: Exception) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())[:300]


def _check_correction(backend: BackendName) -> None:
    import numpy as np

    from realtime.pipeline.pipeline import Pipeline

    warm = np.full((32, 32, 3), (150, 120, 90), np.uint8)
    image = Pipeline("local-shift", backend=backend).process(warm).image
    if np.abs(image - 120.0).max() > 2:
        raise ArithmeticError(f"a frame that should turn grey came out as {image[0, 0].tolist()}")


def _cpu() -> Iterator[Finding]:
    from realtime.compiled.matrix import add_product
    from realtime.compiled.threads import thread_count

    _check_correction("cpu")
    yield Finding("ok", "CPU", f"corrected a frame; threads: {thread_count()}")
    if add_product.stats.cache_path is None:  # type: ignore[attr-defined]
        fact = "no folder is writable, so every start compiles the kernels again"
        yield Finding("note", "kernel cache", fact, "Set NUMBA_CACHE_DIR to a writable folder.")


def _opengl() -> Iterator[Finding]:
    status = probe_gl()
    if status.renderer:
        _check_correction("gpu")
    if status.is_hardware:
        yield Finding("ok", "OpenGL", f"corrected a frame on {status.renderer}")
    elif status.renderer:
        fact = f"corrected a frame on {status.renderer}, which is software; the CPU is faster"
        yield Finding("note", "OpenGL", fact, "If there is a GPU, install its driver.")
    else:
        remedy = "Install a graphics driver; on Debian or Ubuntu: apt install libegl1 libgl1 libgl1-mesa-dri"
        yield Finding("note", "OpenGL", f"{status.problem}; only the CPU can be used", remedy)
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        yield Finding("note", "display", "none", "Watch in a browser: evenlight live --no-window --serve")


def _cameras() -> Iterator[Finding]:
    from realtime.media.cameras.listing import list_cameras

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


def _video() -> Iterator[Finding]:
    import numpy as np

    from realtime.apps.sources import read_frames
    from realtime.media.frame import Frame
    from realtime.media.video.writer import write_video

    pictures = [np.full((48, 64, 3), (60 * step, 120, 90), np.uint8) for step in range(4)]
    with tempfile.TemporaryDirectory() as folder:
        with write_video(Path(folder, "trial.mp4")) as video:
            for step, picture in enumerate(pictures):
                video.write(Frame(picture, step / 30))
        read = [frame.image for frame in read_frames(Path(folder, "trial.mp4"))]
    if len(read) != len(pictures) or np.abs(np.subtract(read, pictures, dtype=float)).max() > 6:
        raise ArithmeticError("a video did not read back as it was written")
    yield Finding("ok", "video", "wrote an H.264 file and read it back")


def _extras() -> Iterator[Finding]:
    missing = [extra for extra, modules in EXTRAS.items() if not all(map(find_spec, modules))]
    working = []
    for extra in EXTRAS.keys() - missing:
        try:
            for module in EXTRAS[extra]:
                import_module(module)
        except Exception as error:
            yield Finding("problem", "extras", f"{extra} does not load: {_one_line(error)}", _REINSTALL)
        else:
            working.append(extra)
    if working:
        yield Finding("ok", "extras", ", ".join(sorted(working)))
    if missing:
        remedy = f"If you need them, {how_to_install(','.join(missing))}."
        yield Finding("note", "extras", f"not installed: {', '.join(missing)}", remedy)


def examine() -> Iterator[Finding]:
    checks: dict[str, Callable[[], Iterator[Finding]]] = {
        "install": _install,
        "libraries": _libraries,
        "CPU": _cpu,
        "OpenGL": _opengl,
        "camera": _cameras,
        "codecs": _codecs,
        "video": _video,
        "extras": _extras,
    }
    for topic, check in checks.items():
        try:
            yield from check()
        except Exception as error:  # whatever it is, it is the finding
            yield Finding("problem", topic, _one_line(error), _REINSTALL)
