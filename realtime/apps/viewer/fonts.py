"""The window's font, and the system's for characters that it lacks."""

import os
import subprocess
import sys
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import vispy
from PIL import ImageFont

_UNASSIGNED = "\uffff"  # drawn as a font's mark for a missing character
_MAC_FONTS = "Supplemental/Arial Unicode.ttf", "Hiragino Sans GB.ttc", "AppleSDGothicNeo.ttc"
_WINDOWS_FONTS = "segoeui.ttf", "YuGothM.ttc", "msyh.ttc", "malgun.ttf", "Nirmala.ttf", "LeelawUI.ttf"


def own_font(bold: bool = False) -> Path:
    return Path(vispy.__file__).parent / "util/fonts/data" / f"OpenSans-{'Bold' if bold else 'Regular'}.ttf"


@lru_cache(32)
def loaded(path: Path, size: int) -> Any:
    try:
        return ImageFont.truetype(path, size)
    except OSError:  # some distributions unbundle vispy's fonts
        return ImageFont.load_default(size)


def _has(path: Path, character: str) -> bool:
    font = loaded(path, 16)
    return path.is_file() and bytes(font.getmask(character)) != bytes(font.getmask(_UNASSIGNED))


def _system_fonts(character: str) -> list[Path]:
    if sys.platform == "darwin":
        return [Path("/System/Library/Fonts", name) for name in _MAC_FONTS]
    if sys.platform == "win32":
        return [Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts", name) for name in _WINDOWS_FONTS]
    try:
        command = ["fc-match", "--format=%{file}", f"sans:charset={ord(character):x}"]
        return [Path(os.fsdecode(subprocess.run(command, capture_output=True, timeout=5).stdout))]
    except (OSError, subprocess.TimeoutExpired):
        return []


_found: list[Path] = []


@cache
def font_for(character: str) -> Path | None:
    """A system font for a character that the window's own lacks; else None."""
    if character.isascii() or character.isspace() or _has(own_font(), character):
        return None
    path = next((each for each in _found if _has(each, character)), None)
    if path is None and (
        path := next((each for each in _system_fonts(character) if _has(each, character)), None)
    ):
        _found.append(path)
    return path
