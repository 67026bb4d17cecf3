"""The Python API: arrays in, results out."""

import math
import numbers
import os
import sys
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from realtime.config.loading import load_config, with_overrides
from realtime.config.saving import save_config
from realtime.media.frame import Frame
from realtime.pipeline.arguments import check_choice, check_frame, check_out, checked_mask
from realtime.pipeline.chain import StageChain
from realtime.pipeline.result import Result
from realtime.pipeline.warm_up import rehearse
from realtime.render.choice import BackendName, open_backend
from realtime.support.arrays import ChannelOrder, Encoding, Pixels
from realtime.support.errors import FrameError
from realtime.support.notices import log

ASSUMED_FRAME_SECONDS = 1 / 30


class Pipeline:
    """Corrects frames, remembering the light from one to the next. Use one for each video stream.

    `config` is a preset's name, the path of a YAML file or a mapping of the same shape. `settings`
    overrides values in it, with the keys that `--set` takes. A pipeline is for one thread at a time.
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
        check_choice("backend", backend, BackendName)
        check_choice("encoding", encoding, Encoding)
        check_choice("channel_order", channel_order, ChannelOrder)
        self._config = load_config(config, settings, backend=backend, camera_profile=camera_profile)
        self._encoding = encoding
        self._channel_order = channel_order
        self._timestamp = 0.0
        if self._config.backend == "gpu" and sys.platform == "darwin":
            _ = self._chain  # OpenGL must start on the main thread, and frames may come from another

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
        check_frame(frame)
        if out is not None:
            check_out(out, frame, frame.shape[:2] if self._config.gives_grey else frame.shape)
        if shadow_mask is not None:
            shadow_mask = checked_mask(shadow_mask, frame)
        if timestamp is None:
            timestamp = self._timestamp + ASSUMED_FRAME_SECONDS
        elif not isinstance(timestamp, numbers.Real) or not math.isfinite(timestamp):
            raise FrameError(f"the timestamp is {timestamp!r}; give a finite number of seconds, or None")
        self._timestamp = float(timestamp)
        given = Frame(frame, self._timestamp, self._encoding, self._channel_order)
        return self._chain.run(given, out=out, shadow_mask=shadow_mask).result(out)

    def warm_up(self, frame: Pixels) -> None:
        """Compile or load every CPU kernel that frames of this type will need. Nothing is learnt from it."""
        check_frame(frame)
        rehearse(self._config, Frame(frame, 0.0, self._encoding, self._channel_order))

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
