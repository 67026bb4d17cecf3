"""Makes a stage of a user's own function."""

import inspect
import re
from collections.abc import Callable
from typing import Any, ClassVar, Literal, get_type_hints

import numpy as np
from pydantic import create_model

from realtime.color.chromaticity import normalized
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.gains import balancing_gain
from realtime.methods.registry import METHODS, is_built_in
from realtime.methods.stage import Analysis, FrameView, Smoothing, Stage, Strength
from realtime.methods.timeline.follower import Follower
from realtime.render.corrections import GainField, Replacement
from realtime.support.arguments import check_choice
from realtime.support.arrays import LinearImage, resized
from realtime.support.errors import ConfigError
from realtime.support.settings import Settings

Returns = Literal["light", "gain", "picture"]
_MAX_GAIN = 16.0


class _CustomStage(Stage[Any]):
    name: ClassVar[str]
    function: ClassVar[Any]
    returns: ClassVar[Returns]
    size: ClassVar[int | None]

    def __init__(self, settings: Any, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._field = Follower()

    def analyse(self, view: FrameView) -> Analysis:
        own = dict(self.settings)
        strength, smoothing = own.pop("strength"), own.pop("smoothing", 0)
        image = view.linear() if self.size is None else view.reduced(self.size)
        found = self._checked(self.function(image, **own))
        if self.returns == "picture":
            mixed = (
                found
                if strength == 1
                else (1 - strength) * view.linear() + strength * resized(found, view.shape)
            )
            return Analysis(Replacement(mixed))
        # What a change of light does to a stranger's estimate is unknown, so it is not cancelled.
        field = self._field.follow(view, np.maximum(found, 1e-6), smoothing)
        if self.returns == "gain":
            return Analysis(GainField(field**strength))
        gain = balancing_gain(field, strength=strength, max_gain=_MAX_GAIN)
        return Analysis(
            GainField(gain, keep_white=True), normalized(field).mean((0, 1)), illuminant_map=lambda: field
        )

    def _checked(self, returned: Any) -> LinearImage:
        try:
            values = np.array(returned, np.float32)
        except (TypeError, ValueError):
            values = np.empty(0, np.float32)
        if (
            values.ndim not in (1, 3)
            or values.shape[-1] != 3
            or not (values.size and np.isfinite(values).all())
        ):
            raise ConfigError(
                f"the method '{self.name}' must return finite numbers of shape (3,) or (h, w, 3)"
            )
        return values[None, None] if values.ndim == 1 else values


def register(
    name: str, function: Callable[..., Any], *, returns: Returns = "light", size: int | None = 128
) -> None:
    """Make `function` a method that configs can name, in this process.

    It is given each frame as h x w x 3 float32 linear RGB, reduced to `size` pixels on the longer side, or
    whole if that is None. It returns an array of shape (3,), or (h, w, 3) of any size, which `returns` says
    is the light to remove, a gain to multiply by, or the new picture. Its other parameters need defaults,
    and become settings beside `strength` and, for a light or a gain, `smoothing`.
    """
    check_choice("returns", returns, Returns)
    if not (isinstance(name, str) and re.fullmatch(r"[a-z][a-z0-9-]*", name)) or is_built_in(name):
        raise ConfigError(f"name cannot be {name!r}; choose a new one, of lower-case letters, digits and -")
    if not callable(function) or not (size is None or (isinstance(size, int) and size > 0)):
        raise ConfigError("function must be callable, and size a whole number above 0 or None")
    fields: dict[str, Any] = {"strength": (Strength, 1.0)}
    fields |= {} if returns == "picture" else {"smoothing": (Smoothing, 0.3)}
    hints = get_type_hints(function, include_extras=True) if inspect.isroutine(function) else {}
    for each in list(inspect.signature(function).parameters.values())[1:]:
        if (
            each.default is each.empty
            or each.name in ("method", "strength", "smoothing")
            or not each.name.islower()
        ):
            raise ConfigError(
                f"the parameter '{each.name}' of '{name}' needs a default, and a lower-case name "
                "other than method, strength and smoothing"
            )
        fields[each.name] = (
            hints.get(each.name, Any if each.default is None else type(each.default)),
            each.default,
        )
    settings = create_model(name, __base__=Settings, **fields)
    members = {"name": name, "function": staticmethod(function), "returns": returns, "size": size}
    METHODS[name] = type(name, (_CustomStage,), {"settings_type": settings, **members})
