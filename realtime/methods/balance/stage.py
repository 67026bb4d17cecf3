"""Everyday white balance, for one light or several."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from realtime.color.blackbody import blackbody_color
from realtime.color.chromaticity import normalized
from realtime.color.clipping import CLIPPED
from realtime.methods.balance.change import thumbnail
from realtime.methods.balance.cues import AXES, SAMPLES, SIDE, measure_cues
from realtime.methods.balance.restraint import restrained
from realtime.methods.balance.settings import BalanceSettings, Region
from realtime.methods.balance.tracker import QUICK_SECONDS, LightTracker
from realtime.methods.balance.votes import FIELD, Vote, vote
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.gains import balancing_gain
from realtime.methods.smoothing import follow, new_weight
from realtime.methods.stage import Analysis, FrameView, Stage
from realtime.render.corrections import GainField
from realtime.support.arrays import Floats, LinearImage

WHOLE_FRAME = (0.0, 0.0, 1.0, 1.0)
_GREY = np.ones((1, 1, 3), np.float32)


def _centres(start: float, end: float, count: int) -> Floats:
    return start + (end - start) * (np.arange(count) + 0.5) / count


def _samples(view: FrameView, region: Region | None) -> LinearImage:
    """SAMPLES x SAMPLES pixels spread over the region."""
    if region is None:
        return view.image.sampled((SAMPLES, SAMPLES))
    left, top, right, bottom = region
    height = min(math.ceil(SAMPLES / (bottom - top)), view.shape[0])
    width = min(math.ceil(SAMPLES / (right - left)), view.shape[1])
    rows, columns = _centres(top, bottom, SAMPLES) * height, _centres(left, right, SAMPLES) * width
    return view.image.sampled((height, width))[np.ix_(rows.astype(int), columns.astype(int))]


@lru_cache(maxsize=16)
def _wanted_patches(measured: Region, ignored: tuple[Region, ...]) -> Floats:
    y, x = _centres(measured[1], measured[3], SIDE)[:, None], _centres(measured[0], measured[2], SIDE)
    half_height, half_width = (measured[3] - measured[1]) / SIDE / 2, (measured[2] - measured[0]) / SIDE / 2
    wanted = np.ones((SIDE, SIDE), bool)
    for left, top, right, bottom in ignored:
        wanted &= (
            (x <= left - half_width)
            | (x >= right + half_width)
            | (y <= top - half_height)
            | (y >= bottom + half_height)
        )
    return wanted.ravel().astype(np.float32)


@lru_cache(maxsize=16)
def _lamp(kelvin: float) -> Floats:
    return (3 * blackbody_color(kelvin)).astype(np.float32)


class Balance(Stage[BalanceSettings]):
    settings_type = BalanceSettings

    def __init__(self, settings: BalanceSettings, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._light: Floats = _GREY
        self._tracked_for: object = None

    def analyse(self, view: FrameView) -> Analysis:
        settings = self.settings
        region_settings = settings.scope, settings.measure, settings.ignore, settings.grey_card
        if region_settings != self._tracked_for:  # what earlier frames showed no longer applies
            self._tracked_for, self._tracker = region_settings, LightTracker()
            self._card: Floats | None = None
        light, confidence = self._fixed_light() or self._card_light(view) or self._estimated_light(view)
        self._light = light
        gain = balancing_gain(
            light / _lamp(settings.target_temperature), strength=settings.strength, max_gain=settings.max_gain
        )
        return Analysis(
            GainField(gain, keep_white=True),
            illuminant=light.sum((0, 1)),
            confidence=confidence,
            illuminant_map=lambda: light,
        )

    def pinned_settings(self) -> dict[str, Any]:
        colors = normalized(self._light.astype(np.float64)).round(5).tolist()
        return {"light": colors[0][0]} if self._light.size == 3 else {"light_map": colors}

    def _fixed_light(self) -> tuple[Floats, float] | None:
        given = self.settings.light or self.settings.light_map
        if given is None:
            return None
        light = _lamp(given) if isinstance(given, float) else normalized(np.array(given)).astype(np.float32)
        return light.reshape(1, 1, 3) if light.ndim == 1 else light, 1.0

    def _card_light(self, view: FrameView) -> tuple[Floats, float] | None:
        if self.settings.grey_card is None:
            return None
        pixels = _samples(view, self.settings.grey_card).reshape(-1, 3)
        sound = pixels[(pixels.max(1) < CLIPPED) & (pixels.min(1) > 1e-4)]
        share = len(sound) / len(pixels)
        if share > 0.25:
            weight = new_weight(view, min(self.settings.smoothing, QUICK_SECONDS))
            self._card = follow(self._card, normalized(sound.mean(0))[None, None], weight)
        return (_GREY, 0.0) if self._card is None else (self._card, share)

    def _estimated_light(self, view: FrameView) -> tuple[Floats, float]:
        settings, tracker, raw = self.settings, self._tracker, view.encoding == "linear"
        if not (view.frozen and tracker.field is not None):
            wanted = _wanted_patches(settings.measure or WHOLE_FRAME, settings.ignore)
            cues, slope = measure_cues(_samples(view, settings.measure), raw=raw, wanted=wanted)

            def estimate() -> Vote:
                found = vote(cues, slope, raw=raw, one_light=settings.scope == "global")
                return found if raw or settings.scope == "global" else restrained(found)

            tracker.update(estimate, thumbnail(cues), view.elapsed, settings.smoothing)
        if tracker.field is None:
            return _GREY, 0.0
        if settings.scope == "global" or settings.measure:
            return np.exp(tracker.field.mean(1) @ AXES.T)[None, None], tracker.confidence
        return np.exp(tracker.field.T @ AXES.T).reshape(FIELD, FIELD, 3), tracker.confidence
