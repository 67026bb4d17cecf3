"""What the keys and clicks do to the settings. Each function returns a line for the screen."""

from typing import Any

from realtime.apps.live.session import Session
from realtime.apps.viewer.views import Views, preset_loader
from realtime.color.blackbody import color_temperature
from realtime.color.camera_model import USUAL_SHOULDER, at_mid_grey
from realtime.color.chromaticity import normalized
from realtime.color.clipping import BURNT_OUT
from realtime.color.transfer import decode
from realtime.config.loading import with_overrides
from realtime.config.presets import preset_names
from realtime.config.schema import Config
from realtime.media.frame import Frame
from realtime.support.arrays import Floats, to_unit
from realtime.support.errors import EvenlightError

_PATCH_REACH = 0.006  # of the longer side, around a click
_TOO_DARK = 0.004


def _setting(config: Config, key: str) -> Any:
    return next(getattr(stage.settings, key) for stage in config.stages if key in dict(stage.settings))


def step_preset(session: Session, frame: Frame, step: int) -> str:
    own = session.request.config.name
    names = preset_names() if own in preset_names() else [own, *preset_names()]
    place = (names.index(session.pipeline.wanted) + step) % len(names)
    session.pipeline.frozen = False
    if names[place] == own:
        session.reload()
    else:
        session.pipeline.switch(names[place], preset_loader(names[place], session.config), frame)
    return f"{names[place]}  ({place + 1} of {len(names)})"


def step_strength(session: Session, step: float) -> str:
    if not session.config.has_setting("strength"):
        return f"{session.config.name} has no strength"
    strength = round(min(max(_setting(session.config, "strength") + step, 0.0), 1.0), 4)
    session.pipeline.update({"strength": strength})
    return f"Strength {strength:.0%}"


def step_angle(session: Session, views: Views, step: float) -> str:
    if session.config.has_setting("angle") and session.latest:
        pipeline, found = session.pipeline, session.latest.details.get("angle")
    elif views.helper and not views.helper.is_preparing and views.helper.config.has_setting("angle"):
        pipeline, found = views.helper, views.helper_angle
    else:
        return f"{session.config.name} has no angle; press 3 for the invariant"
    fixed = _setting(pipeline.config, "angle")
    angle = round((fixed if isinstance(fixed, int | float) else found or 0) + step) % 180
    pipeline.update({"angle": angle})
    return f"Angle {angle}°"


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


def set_light(session: Session, frame: Frame, point: tuple[float, float]) -> str:
    color, config = color_at(frame, point), session.config
    if frame.encoding == "srgb" and (config.has_setting("shoulder") or not config.has_setting("light")):
        shoulder = _setting(config, "shoulder") if config.has_setting("shoulder") else "auto"
        color = at_mid_grey(color, USUAL_SHOULDER if isinstance(shoulder, str) else shoulder)
    light = normalized(color).round(4)
    if config.has_setting("light"):
        session.pipeline.update({"light": light.tolist()})
    else:
        load = preset_loader("balance-global", session.config)
        session.pipeline.switch(
            "balance-global", lambda: with_overrides(load(), {"light": light.tolist()}), frame
        )
    return f"Light set from that spot: {round(color_temperature(light), -1):.0f} K. Backspace undoes it."


def return_to_automatic(session: Session, views: Views) -> str:
    session.pipeline.frozen = False
    for pipeline in filter(None, (session.pipeline, views.helper)):
        for key, value in {"light": None, "light_map": None, "shoulder": "auto", "angle": "auto"}.items():
            if pipeline.config.has_setting(key):
                pipeline.update({key: value})
    return "The light and the angle are automatic"
