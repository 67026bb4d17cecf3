"""Evenlight takes the light out of video: colour casts, mixed lamps and shadows.

The names in `__all__` are the public API. Every submodule is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from realtime.pipeline.flash_pair import FlashResult, correct_flash_pair
    from realtime.pipeline.pipeline import Pipeline
    from realtime.pipeline.result import Result
    from realtime.support.errors import ConfigError, EvenlightError, FrameError

__version__ = "1.0.0"
__all__ = [
    "ConfigError",
    "EvenlightError",
    "FlashResult",
    "FrameError",
    "Pipeline",
    "Result",
    "correct_flash_pair",
]

# Loaded on first use, so that the command line starts without NumPy.
_HOMES = {
    "ConfigError": "support.errors",
    "EvenlightError": "support.errors",
    "FlashResult": "pipeline.flash_pair",
    "FrameError": "support.errors",
    "Pipeline": "pipeline.pipeline",
    "Result": "pipeline.result",
    "correct_flash_pair": "pipeline.flash_pair",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'realtime' has no attribute {name!r}")
    return getattr(import_module(f"realtime.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
