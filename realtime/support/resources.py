"""Finds the shaders and presets that ship with the package."""

from pathlib import Path
from typing import Literal


def resource_folder(name: Literal["configs", "shaders"]) -> Path:
    """The nearest folder of that name: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / name if (package / name).is_dir() else package.parent / name
