"""What the keys and clicks do to the settings. Each function returns a line for the screen."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from realtime.apps.live.live_pipeline import LivePipeline, LiveResult
from realtime.apps.live.session import Session
from realtime.apps.live.tuning import Place, Tuning, places
from realtime.apps.viewer.views import Views
from realtime.color.blackbody import color_temperature
from realtime.color.camera_model import USUAL_SHOULDER, at_mid_grey
from realtime.color.chromaticity import normalized
from realtime.color.clipping import BURNT_OUT
from realtime.color.transfer import decode
from realtime.config.schema import Config
from realtime.media.frame import Frame
from realtime.support.arrays import Floats, LinearImage, resized, to_unit
from realtime.support.errors import EvenlightError

_PATCH_REACH = 0.006  # of the longer side, around a click
_TOO_DARK = 0.004
_EVEN_LIGHT = 0.02  # a map of chromaticities that varies less shows one light
_MAP_SIDE = 128


def _values(config: Config, key: str) -> dict[Place, Any]:
    """A setting's value in each stage that has it."""
    stages = zip(places(config), config.stages, strict=True)
    return {place: getattr(stage.settings, key) for place, stage in stages if key in dict(stage.settings)}


def _set(pipeline: LivePipeline, key: str, values: dict[Place, Any]) -> None:
    for place, value in values.items():
        pipeline.tune(partial(Tuning.with_values, place=place, **{key: value}))


def step_preset(session: Session, step: int) -> str:
    names = list(session.tuner.presets)
    place = (names.index(session.tuner.preset) + step) % len(names)
    session.tuner.choose(names[place])
    return f"{names[place]}  ({place + 1} of {len(names)})"


def step_strength(session: Session, step: float) -> str:
    """Each stage steps from its own value."""
    before = _values(session.config, "strength")
    after = {place: round(min(max(value + step, 0.0), 1.0), 4) for place, value in before.items()}
    _set(session.pipeline, "strength", after)
    if len(set(after.values())) > 1:
        return "Strength: " + ", ".join(f"{method} {value:.0%}" for (method, _), value in after.items())
    return f"Strength {max(after.values()):.0%}" if after else f"{session.tuner.preset} has no strength"


def step_angle(session: Session, views: Views, step: float) -> str:
    if session.config.has_setting("angle") and session.latest:
        pipeline, found = session.pipeline, session.latest.details.get("angle")
    elif views.helper and not views.helper.is_preparing and views.helper.config.has_setting("angle"):
        pipeline, found = views.helper, views.helper_angle
    else:
        return f"{session.tuner.preset} has no angle; press 3 for the invariant"
    angles = _values(pipeline.config, "angle")
    fixed = next(iter(angles.values()))
    angle = round((fixed if isinstance(fixed, int | float) else found or 0) + step) % 180
    _set(pipeline, "angle", dict.fromkeys(angles, angle))
    return f"Angle {angle}°"


def reset(session: Session) -> str:
    session.tuner.reset()
    return "The preset is as it began"


def toggle_freeze(session: Session) -> str:
    session.pipeline.frozen = not session.pipeline.frozen
    return "The estimate is frozen" if session.pipeline.frozen else "The estimate follows the light again"


def color_at(frame: Frame, point: tuple[float, float]) -> Floats:
    """The linear colour around a point, given as fractions of the width and height."""
    height, width = frame.image.shape[:2]
    x, y, reach = int(point[0] * width), int(point[1] * height), round(_PATCH_REACH * max(width, height))
    patch = frame.image[max(y - reach, 0) : y + reach + 1, max(x - reach, 0) : x + reach + 1].reshape(-1, 3)
    usable = patch[to_unit(patch).max(-1) < BURNT_OUT]
    if 2 * len(usable) < len(patch):
        raise EvenlightError("That spot is burnt out; click on something grey")
    color = decode(usable, frame.encoding).mean(0, dtype=float)
    if color.min() < _TOO_DARK:
        raise EvenlightError("That spot is too dark or too colourful; click on something grey")
    return color[::-1] if frame.channel_order == "bgr" else color


def _anchored(lights: LinearImage, point: tuple[float, float], light: Floats) -> list[Any]:
    """A map of the light, scaled so that it shows `light` at a point."""
    fine = resized(lights, (_MAP_SIDE, _MAP_SIDE))
    there = fine[min(int(point[1] * _MAP_SIDE), _MAP_SIDE - 1), min(int(point[0] * _MAP_SIDE), _MAP_SIDE - 1)]
    return normalized(lights * light / there).round(4).tolist()


def set_light(session: Session, shown: LiveResult, point: tuple[float, float]) -> str:
    frame, config = shown.frame, session.config
    color = color_at(frame, point)
    stage = next((n for n, each in enumerate(config.stages) if "light" in dict(each.settings)), None)
    settings = {"shoulder": "auto"} if stage is None else dict(config.stages[stage].settings)
    if frame.encoding == "srgb" and "shoulder" in settings:
        shoulder = settings["shoulder"]
        color = at_mid_grey(color, USUAL_SHOULDER if isinstance(shoulder, str) else shoulder)
    light = normalized(color).round(4)
    clicked: dict[str, Any] = {"light": light.tolist()}
    lights = shown.light_map_of(stage) if stage is not None and "light_map" in settings else None
    if lights is not None and np.ptp(normalized(lights), axis=(0, 1)).max() > _EVEN_LIGHT:
        clicked = {"light": None, "light_map": _anchored(lights, point, light)}
    if stage is None:  # a stage is added for it, which may have to be compiled
        session.pipeline.tune_in_background(partial(replace, clicked=clicked), session.frame)
    else:
        session.pipeline.tune(partial(replace, clicked=clicked))
    return f"Light set from that spot: {round(color_temperature(light), -1):.0f} K. Backspace undoes it."


def return_to_automatic(session: Session, views: Views) -> str:
    session.pipeline.frozen = False
    session.pipeline.tune(partial(replace, clicked={}))
    for pipeline in filter(None, (session.pipeline, views.helper)):
        for key, value in {"light": None, "light_map": None, "shoulder": "auto", "angle": "auto"}.items():
            _set(pipeline, key, dict.fromkeys(_values(pipeline.config, key), value))
    return "The light and the angle are automatic"
