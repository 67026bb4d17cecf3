"""Runs a config's stages over frames. The window, the converter and the ROS node all use this class."""

import math
import numbers
import os
import sys
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from realtime.color.ycbcr import Planes
from realtime.config.loading import ConfigSource, load_config, with_overrides
from realtime.config.saving import save_config
from realtime.config.schema import Config
from realtime.media.frame import Frame
from realtime.methods.registry import stage_type
from realtime.methods.shared import Shared
from realtime.methods.stage import DRAWN, FrameView, Stage, SwitchedOff
from realtime.methods.timeline.moment import Moment
from realtime.methods.timeline.recent import RecentFrames
from realtime.methods.timeline.timeline import Timeline
from realtime.pipeline.arguments import check_out, checked_mask, color_part, fresh_copy, like_given
from realtime.pipeline.depth import at_full_scale, to_own_scale
from realtime.pipeline.loading import load
from realtime.pipeline.result import Findings, Result
from realtime.pipeline.warm_up import practice_frames, stages_silenced
from realtime.render.backend import Backend, Image
from realtime.render.chain import Habit, Passes, previewed
from realtime.render.choice import BackendName, open_backend
from realtime.support.arguments import as_array, check_choice
from realtime.support.arrays import ChannelOrder, Color, Encoding, Pixels, Plane
from realtime.support.errors import ConfigError, FrameError
from realtime.support.networks import accelerator

ASSUMED_FRAME_SECONDS = 1 / 30


class Pipeline:
    """Corrects frames, remembering the light from one to the next. Use one for each video stream.

    `config` is a preset's name, the path of a YAML file, a mapping of the same shape, or a list of
    those to run in order. `settings` overrides values in it. A pipeline is for one thread at a time.
    """

    def __init__(
        self,
        config: ConfigSource = "balance",
        *,
        backend: BackendName = "auto",
        encoding: Encoding = "srgb",
        channel_order: ChannelOrder = "rgb",
        settings: Mapping[str, Any] | None = None,
        camera_profile: str | os.PathLike[str] | None = None,
    ) -> None:
        check_choice("encoding", encoding, Encoding)
        check_choice("channel_order", channel_order, ChannelOrder)
        self._config = load_config(config, settings, backend=backend, camera_profile=camera_profile)
        self._encoding, self._channel_order = encoding, channel_order
        self._timestamp, self._frozen, self._last_settings = 0.0, False, self._config.stages
        self.reset()
        if self._config.backend == "gpu" and sys.platform == "darwin":
            _ = self._backend  # OpenGL must start on the main thread, and frames may come from another

    @cached_property
    def _backend(self) -> Backend:
        return open_backend(self._config.backend)

    @property
    def backend(self) -> str:
        """The backend in use: "cpu" or "gpu"."""
        return self._backend.name

    @property
    def frozen(self) -> bool:
        """While true, the estimate of the light stays as it is."""
        return self._frozen

    @frozen.setter
    def frozen(self, frozen: bool) -> None:
        self._frozen = frozen

    @property
    def settings(self) -> dict[str, Any]:
        """A copy of every stage's settings, as plain values under the shortest keys that `update` takes."""
        return {key: value for key, value, _ in self._config.named_settings()}

    def __setattr__(self, name: str, value: Any) -> None:
        if name[0] != "_" and "_config" in vars(self) and self._config.has_setting(name):
            raise ConfigError(f"'{name}' is a setting; change it with update({{'{name}': {value!r:.40}}})")
        super().__setattr__(name, value)

    def process(
        self,
        frame: Any,
        timestamp: float | None = None,
        *,
        out: Pixels | None = None,
        shadow_mask: Any = None,
    ) -> Result:
        """Correct one frame, which is never changed: an array, a PIL image, a tensor or a `Frame`.

        It is HxWx3, HxWx4 with alpha, or HxW for a method that needs no colour: uint8, uint16, or floats in
        0..1. `timestamp` is in seconds; without it frames count as 1/30 s apart. `out` receives the picture.
        `shadow_mask` (HxW, white or true in shadow) replaces the shadow methods' own.
        """
        pixels, given = self._checked(frame, timestamp)
        if out is not None:
            check_out(out, pixels, pixels.shape[:2] if self._config.gives_grey else pixels.shape)
        direct = out if given.image is pixels else None
        before, after, findings = self._run(given, checked_mask(shadow_mask, pixels), direct)
        image = fresh_copy(given.image, direct) if after is before else after.to_array(direct)
        return Result(
            after.whole_shape, findings, like_given(to_own_scale(image, self._config.bits), pixels, out)
        )

    def estimate(self, frame: Any, timestamp: float | None = None, *, shadow_mask: Any = None) -> Result:
        """As `process`, but the result has no `image`, and the time to render one is saved."""
        pixels, given = self._checked(frame, timestamp)
        before, _, findings = self._run(given, checked_mask(shadow_mask, pixels), render=False)
        return Result(before.whole_shape, findings)

    def warm_up(self, frame: Any) -> None:
        """Compile or load every CPU kernel that frames of this type will need. Nothing is learnt from it."""
        scratch, practice = (
            Pipeline(self._config, backend="cpu"),
            practice_frames(self._checked(frame, None)[1]),
        )
        with stages_silenced():
            for each in practice:
                maps = Result((1, 1), scratch._run(each)[2])
                _ = maps.illuminant_map, maps.shadow_mask
        for stage in scratch._stages:
            for correction in stage.practice_corrections():
                scratch._backend.load(practice[0]).corrected(correction)
                if stage is not scratch._stages[-1]:
                    previewed(np.zeros((2, 2, 3), np.float32), correction)

    def reset(self) -> None:
        """Forget every earlier frame."""
        self._stages: list[Stage[Any]] = []  # built for the first frame
        self._staged_config: Config | None = None  # that they were last brought up to
        self._gains: dict[int, Color | None] = {}  # that each gave the last frame
        self._shared, self._timeline, self._recent = Shared(), Timeline(), RecentFrames()
        self._habit = Habit()

    def update(self, settings: Mapping[str, Any]) -> None:
        """Change stage settings, and keep what has been learnt."""
        self._config = with_overrides(self._config, settings)

    def save(self, path: str | os.PathLike[str], *, estimate: bool = False, overwrite: bool = False) -> None:
        """Write the settings as a YAML config. With `estimate`, fix the present estimate in it too."""
        save_config(self._pinned_config() if estimate else self._config, Path(path), overwrite=overwrite)

    def _checked(self, frame: Any, timestamp: float | None) -> tuple[Pixels, Frame]:
        """The caller's pixels, and their colours as the stages take them."""
        encoding, order = self._encoding, self._channel_order
        if isinstance(frame, Frame):
            timestamp = frame.timestamp if timestamp is None else timestamp
            frame, encoding, order = frame.image, frame.encoding, frame.channel_order
        elif hasattr(frame, "getbands"):  # a PIL image is never BGR
            order = "rgb"
        if timestamp is None:
            timestamp = self._timestamp + ASSUMED_FRAME_SECONDS
        elif not isinstance(timestamp, numbers.Real) or not math.isfinite(timestamp):
            raise FrameError(f"the timestamp is {timestamp!r}; give a finite number of seconds, or None")
        pixels = as_array(frame)
        if pixels.ndim == 2 and (method := self._config.color_method):
            raise FrameError(
                f"'{method}' needs a frame of height x width x 3 colours, and this one is grey; "
                "features, exposure and steady take grey frames"
            )
        return pixels, at_full_scale(
            Frame(color_part(pixels), float(timestamp), encoding, order), self._config.bits
        )

    def _current_stages(self) -> list[Stage[Any]]:
        """A stage keeps its memory across a change of config if it keeps its place and its camera."""
        config, kept, stages = self._config, self._stages, []
        if kept and config is self._staged_config:
            return kept
        for place, wanted in enumerate(config.stages):
            kind = stage_type(wanted.method) if wanted.is_on else SwitchedOff
            stage = kept[place] if place < len(kept) else None
            if stage is None or type(stage) is not kind or stage.camera != config.camera:
                stage = kind(wanted.settings, config.camera)
            stage.settings = wanted.settings
            stages.append(stage)
        self._stages, self._staged_config = stages, config
        return stages

    def _pinned_config(self) -> Config:
        stages = (
            replace(each, settings=type(each.settings)(**dict(each.settings) | stage.pinned_settings()))
            for each, stage in zip(self._config.stages, self._current_stages(), strict=True)
        )
        return replace(self._config, stages=tuple(stages))

    def _run(
        self,
        frame: Frame,
        shadow_mask: Plane | None = None,
        out: Pixels | None = None,
        *,
        render: bool = True,
        planes: Planes | None = None,
    ) -> tuple[Image, Image, Findings]:
        """The frame before and after, where the backend keeps them, and what each stage found.

        If a video's `planes` are given, they stand in for the frame's image.
        """
        before = load(self._backend, frame, self._config.layout, planes)
        return before, *self._through_stages(before, frame.timestamp, None, shadow_mask, out, render=render)

    def _through_stages(
        self,
        image: Image,
        timestamp: float,
        moment: Moment | None = None,
        shadow_mask: Plane | None = None,
        out: Pixels | None = None,
        *,
        render: bool = True,
    ) -> tuple[Image, Findings]:
        """`moment` is for a caller that has run a timeline of its own."""
        self._timestamp = timestamp
        passes = Passes(image, self._habit if render else None, out)
        try:
            findings = self._analysed(passes, moment, shadow_mask)
            return passes.finish() if render else image, findings
        finally:
            passes.close()

    def _analysed(self, passes: Passes, moment: Moment | None, shadow_mask: Plane | None) -> Findings:
        image, stages = passes.image, self._current_stages()
        if moment or any(stage.remembers for stage in stages):
            moment = moment or self._timeline.advance(image, self._timestamp)
            findings = Findings([], moment.is_cut)
        else:
            moment, findings = Moment(), Findings([], self._recent.add(image, self._timestamp))
        if shadow_mask is not None and image.whole_shape != image.shape:
            shadow_mask = shadow_mask[: image.shape[0], : image.shape[1]]
        self._shared.frame += 1
        accelerator.set(self._config.accelerator)
        for place, stage in enumerate(stages):
            view = FrameView(passes.image, moment, self._frozen, shadow_mask, self._shared)
            found = DRAWN if moment.is_drawn and stage.spares(view) else stage.analyse(view)
            findings.analyses.append(found.over_whole(image) if self._config.layout else found)
            passes.add(found.passes, is_last=stage is stages[-1])
            moment, self._gains[place] = moment.after(self._gains.get(place), found.gain), found.gain
            if moment.elapsed == 0 and self._config.stages[: place + 1] != self._last_settings[: place + 1]:
                # A held frame was retuned, so what later stages learnt of it is void.
                moment = Moment(0.0, is_blank=moment.is_blank, is_drawn=moment.is_drawn, cells=moment.cells)
        self._last_settings = self._config.stages
        return findings
