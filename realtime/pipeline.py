"""The Python API: arrays in, results out."""

import math
import numbers
import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, get_args

import numpy as np

from realtime.arrays import FULL_SCALE, ChannelOrder, Encoding, Pixels, check_size, to_unit
from realtime.backends.choice import BackendName, open_backend
from realtime.chain import StageChain
from realtime.config.loading import load_config, with_overrides
from realtime.config.saving import save_config
from realtime.errors import ConfigError, FrameError, nearest_choice
from realtime.frame import Frame
from realtime.notices import log
from realtime.result import Result

ASSUMED_FRAME_SECONDS = 1 / 30


class Pipeline:
    """Corrects frames, remembering the light from one to the next. Use one for each video stream.

    `config` is a preset's name, the path of a YAML file or a mapping of the same shape. `settings`
    overrides values in it, with the keys that `--set` takes. A pipeline is for one thread at a
    time; on the GPU it stays with the thread that gave it its first frame.
    """

    def __init__(
        self,
        config: str | os.PathLike[str] | Mapping[str, Any] = "balance",
        *,
        backend: BackendName = "auto",
        encoding: Encoding = "srgb",
        channel_order: ChannelOrder = "rgb",
        settings: Mapping[str, Any] | None = None,
        camera_profile: str | os.PathLike[str] | None = None,
    ) -> None:
        _check_choice("backend", backend, BackendName)
        _check_choice("encoding", encoding, Encoding)
        _check_choice("channel_order", channel_order, ChannelOrder)
        self._config = load_config(config, settings, backend=backend, camera_profile=camera_profile)
        self._encoding = encoding
        self._channel_order = channel_order
        self._timestamp = 0.0

    @cached_property
    def _chain(self) -> StageChain:
        backend = open_backend(self._config.backend)
        log.debug("backend: %s", backend.description)
        return StageChain(self._config, backend)

    @property
    def backend(self) -> str:
        """The backend in use: "cpu" or "gpu"."""
        return self._chain.backend.name

    @property
    def frozen(self) -> bool:
        """While true, the estimate of the light stays as it is."""
        return self._chain.frozen

    @frozen.setter
    def frozen(self, frozen: bool) -> None:
        self._chain.frozen = frozen

    def process(
        self,
        frame: Pixels,
        timestamp: float | None = None,
        *,
        out: Pixels | None = None,
        shadow_mask: Pixels | None = None,
    ) -> Result:
        """Correct one HxWx3 frame: uint8, uint16, or float32 in 0..1. The frame is never changed.

        `timestamp` is in seconds; without it frames count as 1/30 s apart. `out` receives the
        picture. `shadow_mask` (HxW, white or true in shadow) replaces the shadow methods' own.
        """
        _check_frame(frame)
        if out is not None:
            _check_out(out, frame, frame.shape[:2] if self._config.gives_grey else frame.shape)
        if shadow_mask is not None:
            shadow_mask = _checked_mask(shadow_mask, frame)
        if timestamp is None:
            timestamp = self._timestamp + ASSUMED_FRAME_SECONDS
        elif not isinstance(timestamp, numbers.Real) or not math.isfinite(timestamp):
            raise FrameError(f"the timestamp is {timestamp!r}; give a finite number of seconds, or None")
        self._timestamp = float(timestamp)
        given = Frame(frame, self._timestamp, self._encoding, self._channel_order)
        return self._chain.run(given, out=out, shadow_mask=shadow_mask).result(out)

    def reset(self) -> None:
        """Forget every earlier frame."""
        self._chain.reset()

    def update(self, settings: Mapping[str, Any]) -> None:
        """Change stage settings, with the keys that `--set` takes, and keep what has been learnt."""
        self._config = with_overrides(self._config, settings)
        self._chain.reconfigure(self._config)

    def save(self, path: str | os.PathLike[str], *, estimate: bool = False, overwrite: bool = False) -> None:
        """Write the settings as a YAML config. With `estimate`, fix the present estimate in it too."""
        config = self._chain.pinned_config() if estimate else self._config
        save_config(config, Path(path), overwrite=overwrite)


def _check_choice(name: str, value: str, choices: Any) -> None:
    if value not in get_args(choices):
        raise ConfigError(f"{name} cannot be {value!r}; {nearest_choice(value, get_args(choices))}")


def _check_frame(frame: Pixels) -> None:
    if not isinstance(frame, np.ndarray):
        raise FrameError(f"a frame must be a NumPy array, not {type(frame).__name__}")
    if frame.ndim != 3 or frame.shape[2] != 3 or frame.size == 0:
        raise FrameError(f"a frame must be height x width x 3 colours, not {frame.shape}")
    if frame.dtype not in FULL_SCALE:
        raise FrameError(
            f"a frame must be uint8, uint16 or float32 in 0..1, not {frame.dtype}; convert it first"
        )
    check_size(frame.shape[1], frame.shape[0])
    if frame.dtype.kind == "f":
        glimpse = frame[:: frame.shape[0] // 8 + 1, :: frame.shape[1] // 8 + 1]
        if ((glimpse > 4) & (glimpse < np.inf)).mean() > 0.5:  # a few highlights past 1 just clip
            raise FrameError(
                "a float frame must be in 0..1, and most of this one is far above; divide it by 255"
            )


def _check_out(out: Pixels, frame: Pixels, shape: tuple[int, ...]) -> None:
    if (
        not isinstance(out, np.ndarray)
        or (out.shape, out.dtype) != (shape, frame.dtype)
        or not out.flags.writeable
    ):
        raise FrameError(f"out must be a writable {frame.dtype} array of shape {shape}")
    if np.shares_memory(out, frame):
        raise FrameError("out overlaps the frame, which is never changed; give a separate array")


def _checked_mask(mask: Pixels, frame: Pixels) -> Pixels:
    if not isinstance(mask, np.ndarray) or mask.shape != frame.shape[:2]:
        raise FrameError(f"shadow_mask must be an array of shape {frame.shape[:2]}")
    if mask.dtype.kind not in "bf" and mask.dtype not in FULL_SCALE:
        raise FrameError(f"shadow_mask must be bool, uint8, uint16 or floats in 0..1, not {mask.dtype}")
    return mask.astype(np.float32) if mask.dtype.kind == "b" else to_unit(mask)
