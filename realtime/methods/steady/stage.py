"""Holds the light at its recent mean, once it is seen to flicker."""

import numpy as np
from pydantic import Field

from realtime.methods.camera_profile import CameraProfile
from realtime.methods.filters import ramp
from realtime.methods.gains import UNSEEN
from realtime.methods.stage import Analysis, FrameView, Smoothing, Stage, Strength
from realtime.methods.steady.flicker import Bands, Patches, Whole
from realtime.methods.steady.tuning import TUNING
from realtime.methods.timeline.change import Change
from realtime.methods.timeline.moment import NO_LIGHT, Moment
from realtime.methods.timeline.tuning import TUNING as TIMELINE
from realtime.render.corrections import Correction, GainField, NoChange
from realtime.support.arrays import Floats, resized
from realtime.support.settings import Settings

_NO_GAIN = NO_LIGHT[None, None]


class SteadySettings(Settings):
    strength: Strength = 1.0
    smoothing: Smoothing = Field(
        1.0,
        description="Seconds over which the light is averaged. Longer removes slower hunting, and delays a "
        "real change of light while there is flicker; 0 is off.",
    )


class Steady(Stage[SteadySettings]):
    settings_type = SteadySettings
    takes_grey = is_reversible = spares_drawings = True

    def __init__(self, settings: SteadySettings, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._forget()

    def _forget(self) -> None:
        self._whole, self._bands, self._patches = Whole(), Bands(), Patches()
        self._gain: Floats = _NO_GAIN
        # The gain as later stages must reckon it, against the timeline's measurement.
        self._overall = NO_LIGHT

    def analyse(self, view: FrameView) -> Analysis:
        moment, strength = view.moment, np.float32(self.settings.strength)
        if moment.is_cut or not self.settings.smoothing:
            self._forget()
        elif moment.change and moment.elapsed:  # flicker is no estimate, so it is removed even while frozen
            self._measure(moment, moment.change)
        gain, overall = (each if strength == 1 else strength * each for each in (self._gain, self._overall))
        is_unseen = moment.is_blank or gain is _NO_GAIN or np.abs(gain).max() < UNSEEN
        return Analysis(NoChange() if is_unseen else GainField(np.exp(gain), keep_white=True), gain=overall)

    def _measure(self, moment: Moment, change: Change) -> None:
        bands = self._bands.follow(change, moment) * self._bands.presence
        # Bands mislead the measurement of the whole, by as much as their own change differs from it.
        misled, before = bands.mean() if self._bands.presence else 0, self._whole.last
        error = change.relighting.errors[0] * ramp(
            change.correlation, TIMELINE.still, TUNING.patch_correlation[1]
        )
        whole = self._whole.gain(moment, change.light + misled, error, self.settings.smoothing)
        if whole is not before or misled:
            self._overall = self._overall + whole - before + misled
        self._gain = _NO_GAIN
        if self._whole.presence:
            self._gain = whole + self._whole.presence * self._patches.gain(change, bands, moment)
        if self._bands.presence:
            rows = self._bands.presence * (self._bands.gain - self._bands.gain.mean())
            self._gain = resized(self._gain, (len(rows), self._gain.shape[1])) + rows[:, None, None]

    def practice_corrections(self) -> list[Correction]:
        return [GainField(np.full((2, 2, 3), 1.1, np.float32), keep_white=True)]
