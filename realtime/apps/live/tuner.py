"""The choices that the window's panel, its keys and the web page all offer."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from realtime.apps.live.live_pipeline import LivePipeline
from realtime.apps.live.sliders import sliders
from realtime.apps.live.tuning import Tuning, places
from realtime.config.loading import load_config
from realtime.config.presets import presets
from realtime.config.schema import Config
from realtime.media.frame import Frame
from realtime.support.errors import ConfigError


def short_name(config_name: str) -> str:
    return Path(config_name).name


def preset_loader(name: str, like: Config) -> Callable[[], Config]:
    """A preset's stages, with the camera, source and outputs of the config in use."""

    def load() -> Config:
        return replace(like, name=name, stages=load_config(name).stages, files=())

    return load


class Tuner:
    """Any thread may use it. It takes only listed presets and slider positions, so no file can be named."""

    def __init__(
        self, pipeline: LivePipeline, own: Config, reload: Callable[[], Config], frame: Callable[[], Frame]
    ) -> None:
        self._pipeline, self._own, self._reload, self._frame = pipeline, own, reload, frame

    @cached_property
    def presets(self) -> dict[str, str]:
        """Every preset with its description, after the config that the run began with if that is none."""
        listed, own = presets(), self._own
        return (
            listed
            if own.name in listed
            else {self._label(own.name): own.description or "Your own config."} | listed
        )

    def _label(self, name: str) -> str:
        """A file's own name might be a preset's too."""
        short = short_name(name)
        return short if short == name or "." in short else f"./{short}"

    @property
    def preset(self) -> str:
        return self._label(self._pipeline.wanted)

    def choose(self, name: str, change: Callable[[Tuning], Tuning] = lambda tuning: tuning) -> None:
        if name not in self.presets:
            raise ConfigError("there is no such preset")
        pipeline, is_own = self._pipeline, name == self._label(self._own.name)
        pipeline.frozen = False
        load = self._reload if is_own else preset_loader(name, pipeline.config)
        pipeline.switch(self._own.name if is_own else name, load, self._frame(), change)

    def slide(self, stage: int, key: str, position: float) -> None:
        config = self._config_with(stage)
        slider = sliders(type(config.stages[stage].settings)).get(key)
        if slider is None or not math.isfinite(position):
            raise ConfigError("there is no such slider")
        self._pipeline.tune(
            lambda tuning: tuning.with_values(places(config)[stage], **{key: slider.value(position)})
        )

    def switch_stage(self, stage: int, on: bool) -> None:
        place = places(self._config_with(stage))[stage]
        self._pipeline.tune(lambda tuning: tuning.with_switch(place, on))

    def reset(self) -> None:
        self._pipeline.frozen = False
        self._pipeline.tune(lambda tuning: Tuning())

    def _config_with(self, stage: int) -> Config:
        config = self._pipeline.config
        if not 0 <= stage < len(config.stages):
            raise ConfigError("there is no such stage")
        return config

    def state(self) -> dict[str, Any]:
        """All that a set of controls shows, as plain values."""
        stages = [
            {
                "method": stage.method,
                "on": stage.is_on,
                "sliders": [
                    {
                        "key": key,
                        "label": slider.label,
                        "help": slider.help,
                        "position": slider.position(getattr(stage.settings, key)),
                        "text": slider.text(getattr(stage.settings, key)),
                    }
                    for key, slider in sliders(type(stage.settings)).items()
                ],
            }
            for stage in self._pipeline.config.stages
        ]
        return {
            "preset": self.preset,
            "presets": self.presets,
            "preparing": self._pipeline.is_preparing,
            "stages": stages,
        }

    def apply(self, request: Mapping[str, Any]) -> None:
        """One change, as the page sends it."""
        match dict(request):
            case {"preset": str(name), **rest} if not rest:
                self.choose(name)
            case {"stage": int(stage), "on": bool(on), **rest} if not rest:
                self.switch_stage(stage, on)
            case {"stage": int(stage), "key": str(key), "position": int() | float() as position, **rest} if (
                not rest and 0 <= position <= 1
            ):
                self.slide(stage, key, position)
            case {"reset": True, **rest} if not rest:
                self.reset()
            case _:
                raise ConfigError("ask for a preset, a stage's switch, a slider's position or a reset")
