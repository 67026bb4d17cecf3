"""Everyday white balance, for one light or several."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

import cv2
import numpy as np

from realtime.color.blackbody import blackbody_color, tint_color
from realtime.color.camera_model import MID_GREY, USUAL_SHOULDER, at_mid_grey
from realtime.color.chromaticity import normalized
from realtime.color.clipping import CLIPPED
from realtime.methods.balance.axes import AXES
from realtime.methods.balance.evidence import Evidence
from realtime.methods.balance.network import RAW_SIDE, RENDERED_SIDE, Reading, read_light
from realtime.methods.balance.regions import measured_area, small_picture
from realtime.methods.balance.settings import BalanceSettings
from realtime.methods.balance.through_camera import through_camera
from realtime.methods.balance.tuning import TUNING
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.gains import UNSEEN, balancing_gain
from realtime.methods.stage import Analysis, FrameView, Stage
from realtime.methods.timeline.follower import QUICK, Follower
from realtime.methods.timeline.light import Deadband
from realtime.methods.timeline.moment import NO_LIGHT
from realtime.methods.timeline.schedule import Schedule
from realtime.render.corrections import Correction, GainField, NoChange
from realtime.support.arrays import Floats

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
        and abs(light.shoulder - other.shoulder) < UNSEEN * (1 + light.shoulder)
        and abs(light.level / other.level - 1) < UNSEEN
        and (light.color is other.color or cv2.norm(light.color / other.color - 1, cv2.NORM_INF) < UNSEEN)
    )


@lru_cache(maxsize=16)
def _lamp(kelvin: float) -> Floats:
    return (3 * blackbody_color(kelvin)).astype(np.float32)


class Balance(Stage[BalanceSettings]):
    settings_type = BalanceSettings
    is_reversible = True

    def __init__(self, settings: BalanceSettings, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._light = self._corrected_light = _Light(_GREY, 0.0)
        self._is_raw, self._summed = False, (_GREY, _GREY[0, 0])
        self._tracked_for: object = None
        self._analysed_for: object = None

    def analyse(self, view: FrameView) -> Analysis:
        settings, self._is_raw = self.settings, view.encoding == "linear"
        regions = settings.measure, settings.ignore, settings.grey_card
        subject = settings.scope, settings.white_walls, regions, self._is_raw
        if subject != self._tracked_for:  # what earlier frames showed no longer applies
            self._tracked_for, self._schedule, self._region = subject, Schedule[Reading](), Deadband()
            self._field, self._figures, self._card = Follower(), Follower(), Follower()
            self._evidence, self._shown = Evidence(), (np.zeros(0, np.float32), _GREY)
        self._light = light = self._fixed_light() or self._card_light(view) or self._estimated_light(view)
        if not (self._analysed_for == (settings, self._is_raw) and _look_alike(light, self._corrected_light)):
            self._analysed_for, self._corrected_light = (settings, self._is_raw), light
            self._correction, self._gain = self._removal(light)
        return Analysis(
            self._correction,
            illuminant=self._overall_of(light.color),
            confidence=light.confidence,
            illuminant_map=lambda: light.color,
            details={"reason": light.reason} if light.reason else {},
            gain=self._gain,
        )

    def _overall_of(self, color: Floats) -> Floats:
        if color is not self._summed[0]:
            self._summed = color, color.sum((0, 1), np.float32)
        return self._summed[1]

    def spares(self, view: FrameView) -> bool:
        settings = self.settings
        return not (settings.light or settings.light_map or settings.grey_card)

    def _removal(self, light: _Light) -> tuple[Correction, Floats]:
        settings = self.settings
        cast = light.color / (_lamp(settings.target_temperature) * tint_color(settings.tint))
        gain = balancing_gain(cast, strength=settings.strength, max_gain=settings.max_gain)
        overall = np.log(gain).mean((0, 1))
        if self._is_raw:
            return GainField(gain, keep_white=True), overall
        if np.abs(gain - 1).max() < UNSEEN:
            return NoChange(), overall
        return through_camera(3 * light.level * normalized(light.color), gain, self._shoulder), overall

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
        pixels = small_picture(view.image, RAW_SIDE, self.settings.grey_card, averaged=False).reshape(-1, 3)
        sound = pixels[(pixels.max(1) < CLIPPED) & (pixels.min(1) > 1e-4)]
        share = len(sound) / len(pixels)
        seen = sound.mean(0)[None, None] if share > TUNING.least_card else None
        card = self._card.follow(
            view, seen, min(self.settings.smoothing, QUICK), gain=np.exp(view.moment.light)
        )
        if card is None:
            return _Light(_GREY, 0.0, reason=_NO_CARD)
        return _Light(normalized(card), share, level=float(card.mean()))

    def _prepare(self, view: FrameView) -> Callable[[], Reading]:
        settings, raw = self.settings, self._is_raw
        side = RAW_SIDE if raw else RENDERED_SIDE
        picture = small_picture(view.image, side, settings.measure, settings.ignore, averaged=not raw)
        one_light = settings.scope == "global"
        return partial(read_light, picture, raw=raw, one_light=one_light, walls=settings.white_walls)

    def _estimated_light(self, view: FrameView) -> _Light:
        settings, moment = self.settings, view.moment
        if moment.change and not moment.fade and (settings.measure or settings.ignore):
            area = measured_area(settings.measure, settings.ignore, RAW_SIDE)
            moment = replace(
                moment, light=moment.light + self._region.sure_of(*moment.change.within(area), moment.elapsed)
            )
            view = replace(view, moment=moment)
        latest = self._schedule.update(
            view, partial(self._prepare, view), min(TUNING.period, settings.smoothing)
        )
        if latest is None:
            return _Light(_GREY, 0.0, reason=_NO_EVIDENCE)
        found = self._evidence.verdict(latest, alone=settings.smoothing == 0)
        wanted = found.field.mean((0, 1), keepdims=True) if settings.measure else found.field
        # An estimate that is less sure than those before it, as under a lamp that has just come on, counts
        # less.
        held = found.expected_error if self._figures.value is None else self._figures.value[0]
        trust = moment.trust * min((held + 1) / (found.expected_error + 1), 1) ** 2
        wanted = wanted if latest.light is NO_LIGHT else wanted + latest.light @ AXES
        shift = moment.light @ AXES if moment.largest_change else 0
        field = self._field.follow(view, wanted, settings.smoothing, shift=shift, trust=trust)
        error, shoulder, size = self._figures.follow(
            view, found.figures, settings.smoothing, trust=moment.trust
        ).tolist()
        return _Light(
            self._color_of(field),
            confidence=1 / (1 + (error / TUNING.half_confident) ** 2),
            shoulder=shoulder / size,
            reason=_DOUBT if found.is_doubted else "",
        )

    def _color_of(self, field: Floats) -> Floats:
        """It moves in steps too small to see, so that one correction serves for many frames."""
        last = self._shown[0]
        if last.shape != field.shape or cv2.norm(field, last, cv2.NORM_INF) >= TUNING.least_step:
            self._shown = field, np.exp(cv2.transform(field, AXES))
        return self._shown[1]
