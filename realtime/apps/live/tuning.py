"""What the user has changed while a run goes on. It is kept by method, so it outlasts a change of preset."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from realtime.config.checking import checked
from realtime.config.schema import Config, StageConfig
from realtime.methods.registry import stage_type

Place = tuple[str, int]  # a method, and how many stages of that method come before


def places(config: Config) -> list[Place]:
    seen: Counter[str] = Counter()
    found = []
    for stage in config.stages:
        found.append((stage.method, seen[stage.method]))
        seen[stage.method] += 1
    return found


@dataclass(frozen=True)
class Tuning:
    values: Mapping[Place, Mapping[str, Any]] = field(default_factory=dict)
    off: frozenset[Place] = frozenset()
    clicked: Mapping[str, Any] = field(default_factory=dict)  # the light, from a click on something grey

    def with_values(self, place: Place, **values: Any) -> "Tuning":
        return replace(self, values={**self.values, place: {**self.values.get(place, {}), **values}})

    def with_switch(self, place: Place, on: bool) -> "Tuning":
        return replace(self, off=self.off - {place} if on else self.off | {place})

    def with_differences(self, before: Config, after: Config) -> "Tuning":
        """With each setting that differs between two configs of the same stages."""
        tuning = self
        for place, old, new in zip(places(before), before.stages, after.stages, strict=True):
            was, now = (each.settings.model_dump(mode="json") for each in (old, new))
            if changed := {key: value for key, value in now.items() if value != was[key]}:
                tuning = tuning.with_values(place, **changed)
        return tuning

    def applied(self, config: Config) -> Config:
        """A click on grey goes to the first stage that takes a light. If none does, one is put in front."""
        if self == Tuning():
            return config
        if self.clicked and not config.has_setting("light"):
            balance = StageConfig("balance", stage_type("balance").settings_type())
            config = replace(config, stages=(balance, *config.stages))
        stages, clicked = [], self.clicked
        for stage, place in zip(config.stages, places(config), strict=True):
            kind, values = type(stage.settings), {**dict(stage.settings), **self.values.get(place, {})}
            if "light" in values:
                values |= {key: value for key, value in clicked.items() if key in values}
                clicked = {}
            settings = checked(kind, values, "the controls", f"{stage.method}.")
            stages.append(StageConfig(stage.method, settings, is_on=place not in self.off))
        return replace(config, stages=tuple(stages))
