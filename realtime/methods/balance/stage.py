"""Everyday white balance, for one light or several."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np

from realtime.color.blackbody import blackbody_color
from realtime.color.camera_model import MID_GREY, USUAL_SHOULDER, at_mid_grey
from realtime.color.chromaticity import normalized
from realtime.color.clipping import CLIPPED
from realtime.methods.balance.axes import AXES, DEGREE
from realtime.methods.balance.change import thumbnail
from realtime.methods.balance.network import RAW_SIDE, RENDERED_SIDE, Estimate, estimate_light
from realtime.methods.balance.regions import averages, samples
from realtime.methods.balance.settings import BalanceSettings
from realtime.methods.balance.through_camera import through_camera
from realtime.methods.balance.tracker import QUICK_SECONDS, LightTracker
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.gains import balancing_gain
from realtime.methods.smoothing import follow, new_weight
from realtime.methods.stage import Analysis, FrameView, Stage
from realtime.render.corrections import Correction, GainField, NoChange
from realtime.support.arrays import Floats

HALF_CONFIDENT_DEGREES = 4.0
PLAIN_CAST_DEGREES = 8.0  # if this much is left alone, the user is told why
UNSEEN_CHANGE = 0.004  # of linear light: under half a level
_GREY = np.ones((1, 1, 3), np.float32)
_DOUBT = (
    "its colour may be the scene's own, as in a sunset; to remove it anyway, use the balance-global preset, "
    "or set light or grey_card"
)
_NO_EVIDENCE = "it is too dark, too bright or too plain to judge the light by; set light or grey_card"
_NO_CARD = "the grey card is burnt out or black"


@dataclass(frozen=True, eq=False)
class _Light:
    color: Floats  # h x w x 3, of any scale
    confidence: float
    shoulder: float = USUAL_SHOULDER
    level: float = MID_GREY  # the mean linear level of the grey that shows as `color`
    reason: str = ""  # why nothing is removed


def _look_alike(light: _Light, other: _Light) -> bool:
    """Whether the correction for one would do for the other, which saves making it for every frame."""
    return (
        light.color.shape == other.color.shape
        and abs(light.shoulder - other.shoulder) < 0.02
        and abs(light.level / other.level - 1) < 0.01
        and np.abs(light.color / other.color - 1).max() < UNSEEN_CHANGE
    )


@lru_cache(maxsize=16)
def _lamp(kelvin: float) -> Floats:
    return (3 * blackbody_color(kelvin)).astype(np.float32)


class Balance(Stage[BalanceSettings]):
    settings_type = BalanceSettings

    def __init__(self, settings: BalanceSettings, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._light = self._corrected_light = _Light(_GREY, 0.0)
        self._is_raw = False
        self._tracked_for: object = None
        self._analysed_for: object = None

    def analyse(self, view: FrameView) -> Analysis:
        settings, self._is_raw = self.settings, view.encoding == "linear"
        subject = settings.scope, settings.measure, settings.ignore, settings.grey_card, self._is_raw
        if subject != self._tracked_for:  # what earlier frames showed no longer applies
            self._tracked_for, self._tracker, self._vividness = subject, LightTracker(), math.inf
            self._card: Floats | None = None
        self._light = light = self._fixed_light() or self._card_light(view) or self._estimated_light(view)
        if not (self._analysed_for == (settings, self._is_raw) and _look_alike(light, self._corrected_light)):
            self._analysed_for, self._corrected_light = (settings, self._is_raw), light
            self._correction = self._removal(light)
        return Analysis(
            self._correction,
            illuminant=light.color.sum((0, 1)),
            confidence=light.confidence,
            illuminant_map=lambda: light.color,
            details={"reason": light.reason} if light.reason else {},
        )

    def _removal(self, light: _Light) -> Correction:
        settings = self.settings
        cast = light.color / _lamp(settings.target_temperature)
        gain = balancing_gain(cast, strength=settings.strength, max_gain=settings.max_gain)
        if self._is_raw:
            return GainField(gain, keep_white=True)
        if np.abs(gain - 1).max() < UNSEEN_CHANGE:
            return NoChange()
        return through_camera(3 * light.level * normalized(light.color), gain, self._shoulder)

    def practice_corrections(self) -> list[Correction]:
        even, steep = _lamp(4000.0)[None, None], np.array([[_lamp(3000.0), _lamp(12000.0)] * 8])
        lights = [] if self._is_raw else [even, steep]
        return [through_camera(MID_GREY * each, balancing_gain(each), USUAL_SHOULDER) for each in lights]

    @property
    def _shoulder(self) -> float:
        return self._light.shoulder if self.settings.shoulder == "auto" else self.settings.shoulder

    def pinned_settings(self) -> dict[str, Any]:
        light = self._light
        color = normalized(light.color.astype(np.float64))
        if light.level != MID_GREY and not self._is_raw:
            color = at_mid_grey(3 * light.level * color, self._shoulder)
        colors = color.round(5).tolist()
        pinned = {"light": colors[0][0]} if color.size == 3 else {"light_map": colors}
        return pinned if self._is_raw else pinned | {"shoulder": round(self._shoulder, 3)}

    def _fixed_light(self) -> _Light | None:
        given = self.settings.light or self.settings.light_map
        if given is None:
            return None
        light = _lamp(given) if isinstance(given, float) else normalized(np.array(given)).astype(np.float32)
        return _Light(light.reshape(1, 1, 3) if light.ndim == 1 else light, 1.0)

    def _card_light(self, view: FrameView) -> _Light | None:
        if self.settings.grey_card is None:
            return None
        pixels = samples(view.image, RAW_SIDE, self.settings.grey_card).reshape(-1, 3)
        sound = pixels[(pixels.max(1) < CLIPPED) & (pixels.min(1) > 1e-4)]
        share = len(sound) / len(pixels)
        if share > 0.25:
            weight = new_weight(view, min(self.settings.smoothing, QUICK_SECONDS))
            self._card = follow(self._card, sound.mean(0)[None, None], weight)
        if self._card is None:
            return _Light(_GREY, 0.0, reason=_NO_CARD)
        return _Light(normalized(self._card), share, level=float(self._card.mean()))

    def _track(self, view: FrameView) -> None:
        settings, raw = self.settings, self._is_raw
        pixels = samples(view.image, RAW_SIDE, settings.measure, settings.ignore)

        def prepare() -> Callable[[], Estimate]:
            picture = (
                pixels if raw else averages(view.image, RENDERED_SIDE, settings.measure, settings.ignore)
            )
            return partial(estimate_light, picture, raw=raw, one_light=settings.scope == "global")

        seen = thumbnail(pixels, raw=raw)
        self._tracker.update(prepare, seen, view.elapsed, settings.smoothing)
        self._vividness = seen.vividness

    def _estimated_light(self, view: FrameView) -> _Light:
        tracker = self._tracker
        if not (view.frozen and tracker.field is not None):
            self._track(view)
        if tracker.field is None:
            return _Light(_GREY, 0.0, reason=_NO_EVIDENCE)
        field = tracker.field.mean(keepdims=True) if self.settings.measure else tracker.field
        # No cast is far stronger than the picture's own colours, so grey stays grey when night mode begins.
        size, side = float(np.abs(field).max()), math.isqrt(len(field))
        share = min(4 * max(self._vividness - 0.3 * DEGREE, 0) / (size + 1e-9), 1)
        is_left_alone = size < DEGREE and abs(tracker.latest.overall) > PLAIN_CAST_DEGREES * DEGREE
        return _Light(
            np.exp(field.view(np.float32).reshape(side, side, 2) @ (share * AXES.T)),
            confidence=1 / (1 + (tracker.expected_error / HALF_CONFIDENT_DEGREES) ** 2),
            shoulder=tracker.shoulder,
            reason=_DOUBT if is_left_alone else "",
        )
