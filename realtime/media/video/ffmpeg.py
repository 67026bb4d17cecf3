"""What differs between the releases of PyAV that the supported Pythons get."""

import warnings
from typing import Any

import av

_MAJOR = int(av.__version__.partition(".")[0])

# Options are given before the format is known, so some always go unused.
warnings.filterwarnings("ignore", "The .* did not use these options", module="realtime")


def open_container(address: Any, mode: str = "r", format: str | None = None, **options: Any) -> Any:
    """`av.open`, never failing on tags that are not UTF-8. From 19 on, PyAV sees to that itself."""
    return av.open(
        address, mode, format, **options, **({"metadata_errors": "replace"} if _MAJOR < 19 else {})
    )


def presentation_ticks(frame: av.VideoFrame) -> int | None:
    """FFmpeg's best guess, which PyAV shows from 18 on."""
    return getattr(frame, "best_effort_timestamp", frame.dts if frame.pts is None else frame.pts)
