"""Evenlight takes the light out of video: colour casts, mixed lamps and shadows.

The names in `__all__`, here and in `realtime.methods`, are the public API. All else may change.
"""

import os
from typing import TYPE_CHECKING

from realtime.support.lazy import lazy_names

# ONNX Runtime reads this as it is imported. Nothing else stops its uploader and its device id.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

if TYPE_CHECKING:
    from realtime import methods
    from realtime.apps.convert.api import convert
    from realtime.apps.frames import frames
    from realtime.config.presets import presets
    from realtime.media.frame import Frame
    from realtime.methods.custom import register
    from realtime.pipeline.flash_pair import FlashResult, correct_flash_pair
    from realtime.pipeline.pipeline import Pipeline
    from realtime.pipeline.result import Result
    from realtime.support.errors import ConfigError, EvenlightError, FrameError

__version__ = "1.0.0"
__all__ = [
    "ConfigError",
    "EvenlightError",
    "FlashResult",
    "Frame",
    "FrameError",
    "Pipeline",
    "Result",
    "convert",
    "correct_flash_pair",
    "frames",
    "methods",
    "presets",
    "register",
]
__getattr__, __dir__ = lazy_names(
    __name__,
    {
        "ConfigError": "support.errors",
        "EvenlightError": "support.errors",
        "FlashResult": "pipeline.flash_pair",
        "Frame": "media.frame",
        "FrameError": "support.errors",
        "Pipeline": "pipeline.pipeline",
        "Result": "pipeline.result",
        "convert": "apps.convert.api",
        "correct_flash_pair": "pipeline.flash_pair",
        "frames": "apps.frames",
        "methods": "methods",
        "presets": "config.presets",
        "register": "methods.custom",
    },
)
