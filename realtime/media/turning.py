"""Turns and mirrors frames as the user asks, with all that they carry."""

from dataclasses import replace
from typing import Any

from realtime.media.frame import Frame
from realtime.media.orientation import swaps_sides, upright
from realtime.support.errors import ConfigError

UNTURNED = 1
_ORIENTATIONS = {0: (1, 2), 90: (6, 5), 180: (3, 4), 270: (8, 7)}  # as in EXIF: plain, and then mirrored


def orientation_for(rotate: Any, mirror: bool) -> int:
    """Of a clockwise turn in degrees, followed by a mirror."""
    if isinstance(rotate, bool) or rotate not in (*_ORIENTATIONS, -90):
        raise ConfigError(f"`rotate` cannot be {rotate!r}; give 0, 90, 180 or 270 degrees clockwise")
    return _ORIENTATIONS[rotate % 360][bool(mirror)]


def turned(frame: Frame, orientation: int) -> Frame:
    if orientation == UNTURNED:
        return frame
    pictures = {name: getattr(frame, name, None) for name in ("image", "alpha", "bands")}
    changes: dict[str, Any] = {
        name: upright(each, orientation) for name, each in pictures.items() if each is not None
    }
    changes |= {name: None for name in ("planes", "first_field", "chroma_siting") if hasattr(frame, name)}
    if swaps_sides(orientation) and (aspect := getattr(frame, "pixel_aspect", None)):
        changes["pixel_aspect"] = 1 / aspect
    if hasattr(frame, "metadata"):  # a map's place on the ground would no longer be true
        changes["metadata"] = {key: each for key, each in frame.metadata.items() if key != "tiff_tags"}
    return replace(frame, **changes)
