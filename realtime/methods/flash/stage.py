"""Video in which a strobe lights every other frame (Lu 2006, chapter 6).

The output is always the newest unlit frame, corrected, so it does not flicker. A lit frame repeats it.
"""

import math
from dataclasses import dataclass

import numpy as np
from pydantic import Field

from realtime.color.blackbody import COOLEST_KELVIN, HOTTEST_KELVIN
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.flash.ambient_light import FLASH_KELVIN, MAX_BALANCING_GAIN
from realtime.methods.flash.analysis import WORKING_SIDE, PairAnalysis
from realtime.methods.flash.pair import Pair
from realtime.methods.flash.strobe import LONGEST_RUN, StrobeTracker, strobe_pair
from realtime.methods.gains import balancing_gain
from realtime.methods.stage import Analysis, FrameView, Smoothing, Stage, Strength
from realtime.methods.timeline.follower import Follower
from realtime.render.corrections import GainField, Replacement
from realtime.support.arrays import Floats, LinearImage, resized
from realtime.support.notices import log
from realtime.support.settings import Settings

GUIDE_SCALE = 3  # the gain is sharpened to this many times the size at which it is found
_UNCHANGED = GainField(np.ones((1, 1, 3), np.float32))


class FlashPairsSettings(Settings):
    strength: Strength = 1.0
    white_balance: bool = Field(False, description="Also remove the ambient light's colour.")
    flash_temperature: float = Field(
        FLASH_KELVIN, ge=COOLEST_KELVIN, le=HOTTEST_KELVIN, description="The strobe's colour in kelvin."
    )
    size: int = Field(
        320,
        ge=64,
        le=WORKING_SIDE,
        description="The longer side, in pixels, at which shadows are found. Larger is sharper and slower.",
    )
    smoothing: Smoothing = Field(0.3, description="Time constant of the light's colour, in seconds.")


@dataclass(frozen=True, eq=False)
class _Unlit:
    small: LinearImage
    guide: LinearImage
    whole: LinearImage


@dataclass(frozen=True, eq=False)
class _Found:
    pair: Pair
    log_gain: Floats
    shadow_mask: Floats
    light: Floats
    light_name: str | None


class FlashPairs(Stage[FlashPairsSettings]):
    settings_type = FlashPairsSettings

    def __init__(self, settings: FlashPairsSettings, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._shape: tuple[int, ...] = ()
        self._unpaired_frames = 0
        self._forget()

    def _forget(self) -> None:
        self._strobe, self._light = StrobeTracker(), Follower()
        self._lit: LinearImage | None = None
        self._unlit: _Unlit | None = None
        self._found: _Found | None = None

    def analyse(self, view: FrameView) -> Analysis:
        small = view.reduced(self.settings.size)
        if math.isinf(view.moment.elapsed) or (*view.shape, *small.shape) != self._shape:
            self._shape = *view.shape, *small.shape
            self._forget()
        kind = self._strobe.classify(small)
        if kind == "lit":
            self._lit = small
        else:
            self._unlit = _Unlit(small, view.reduced(GUIDE_SCALE * self.settings.size), view.linear())
        if kind == "unknown":
            self._lit, self._found = small, None  # the next frame will show which it was
        elif self._found is None or not (kind == "lit" or view.frozen):
            self._found = self._paired(view)
        if self._found is None or self._unlit is None:
            self._note_unpaired()
            return Analysis(_UNCHANGED, details={"strobe": kind})
        return self._corrected(self._found, self._unlit.whole if kind == "lit" else None, kind)

    def _paired(self, view: FrameView) -> _Found | None:
        if self._unlit is None:
            return None
        lit, self._lit = self._lit, None
        pair = strobe_pair(self._unlit.small, lit, self._found.pair if self._found else None)
        if pair is None:
            return None
        analysis = PairAnalysis(pair, self.camera)
        light = analysis.light(self.settings.flash_temperature)
        self._light.value = self._found.light if self._found else None
        color = self._light.follow(view, light.color, self.settings.smoothing / 2)  # on every other frame
        return _Found(
            pair,
            analysis.lift.guided(self._unlit.small, self._unlit.guide),
            analysis.masks.ambient_shadow.astype(np.float32),
            color,
            light.name,
        )

    def _corrected(self, found: _Found, held: LinearImage | None, kind: str) -> Analysis:
        strength = self.settings.strength
        gain = np.exp(strength * found.log_gain)
        if self.settings.white_balance:
            gain *= balancing_gain(found.light, strength=strength, max_gain=MAX_BALANCING_GAIN)
        return Analysis(
            Replacement(held * resized(gain, held.shape))
            if held is not None and strength > 0
            else GainField(gain),
            illuminant=found.light,
            shadow_mask=lambda: found.shadow_mask,
            details={"strobe": kind} | ({"light_name": found.light_name} if found.light_name else {}),
        )

    def _note_unpaired(self) -> None:
        self._unpaired_frames += 1
        if self._unpaired_frames == 3 * LONGEST_RUN:
            log.warning("flash-pairs finds no strobe, or one too weak to use; such frames pass unchanged")
