"""The gains that put the ambient picture on the flash picture's scale (Lu 2006, 6.5)."""

import numbers
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from realtime.arrays import Floats, LinearImage, Mask
from realtime.errors import ConfigError, EvenlightError, nearest_choice
from realtime.flash.camera_settings import SettingsChange, masking_gains, masking_terms
from realtime.flash.filters import NOISE_FLOOR, brightness, logarithm, shrunk
from realtime.flash.robust import densest

ExposureMethod: TypeAlias = Literal["auto", "exif", "shadows", "model"]

SIDE = 240
SPANS = 4, 9  # pixels, at that size, between two points that may straddle a shadow's edge
LEAST_STEP = 0.12  # in log brightness; below it, noise and tone curves dominate
LEAST_STEPS = 100
AGREEING_SHARE = 0.25  # of the steps, for their gains to count as clear
TOLERANCE = 0.1


@dataclass(frozen=True, eq=False)
class Exposure:
    gains: Floats  # R, G, B
    source: str  # given, exif, model, shadows or guess


@dataclass(frozen=True, eq=False)
class ShadowGains:
    gains: Floats
    clear: bool  # many edges agree, and the ambient light shows well in the flash picture


class Comparison:
    """What an aligned pair itself tells of the exposure."""

    def __init__(self, ambient: LinearImage, flash: LinearImage, usable: Mask) -> None:
        self._ambient, self._flash = shrunk(ambient, SIDE), shrunk(flash, SIDE)
        cover = shrunk(usable.astype(np.float32), SIDE)
        self._usable = cover >= 0.99 * cover.max()
        self.mean_ratio = (self._flash.mean((0, 1)) + 1e-6) / (self._ambient.mean((0, 1)) + 1e-6)

    @cached_property
    def ratios(self) -> Floats:
        """Flash over ambient (N x 3), where the ambient is well above the noise."""
        ambient, flash = self._ambient[self._usable], self._flash[self._usable]
        bright = brightness(ambient) >= np.quantile(brightness(ambient), 0.2)
        return (flash[bright] + NOISE_FLOOR / 10) / (ambient[bright] + NOISE_FLOOR / 10)

    @cached_property
    def ceiling(self) -> Floats:
        """The largest gains that leave the flash's own light positive nearly everywhere."""
        return np.quantile(self.ratios, 0.02, axis=0)

    def _shadow_steps(self) -> tuple[Floats, Floats]:
        """Differences (N x 3) in each picture between near points that the flash has made more alike."""
        ambient, flash = logarithm(brightness(self._ambient)), logarithm(brightness(self._flash))
        found = []
        for span in SPANS:
            for near, far in ((np.s_[:-span], np.s_[span:]), (np.s_[:, :-span], np.s_[:, span:])):
                before, after = ambient[near] - ambient[far], flash[near] - flash[far]
                chosen = (np.abs(before - after) > LEAST_STEP) & (np.abs(before) > np.abs(after))
                chosen &= self._usable[near] & self._usable[far]
                found.append(
                    [each[near][chosen] - each[far][chosen] for each in (self._ambient, self._flash)]
                )
        in_ambient, in_flash = np.concatenate(found, axis=1)
        return in_ambient, in_flash

    @cached_property
    def shadow_gains(self) -> ShadowGains | None:
        """Equation 6.17 at the edges of the ambient shadows, or None if there are none.

        The paper marks one shadow by hand. Here every candidate step votes, and the densest value wins.
        """
        in_ambient, in_flash = self._shadow_steps()
        if len(in_ambient) < LEAST_STEPS:
            return None
        votes = in_flash / np.where(in_ambient == 0, 1e-9, in_ambient)
        gains = np.clip([densest(channel) for channel in votes.T], 0, self.ceiling)
        agreeing = np.abs(votes[:, 1] - gains[1]) < TOLERANCE * gains[1]
        return ShadowGains(gains, bool(agreeing.mean() > AGREEING_SHARE and gains.min() > 0))

    def contradicts(self, gains: Floats) -> bool:
        measured = self.shadow_gains
        if measured and measured.clear:
            return bool(np.abs(np.log(gains / measured.gains)).max() > TOLERANCE)
        return bool((gains > (1 + 2 * TOLERANCE) * self.ceiling).any())

    def best_guess(self) -> Exposure:
        """Too small a gain leaves a trace of shadow, but too large a one wrecks the colours."""
        measured = self.shadow_gains
        if measured and measured.clear:
            return Exposure(measured.gains, "shadows")
        cautious = 0.7 * self.ceiling.min()
        if measured:
            return Exposure(np.full(3, min(measured.gains[1], cautious)), "shadows")
        return Exposure(np.full(3, 1.0 if self.ceiling.min() > 0.98 else cautious), "guess")


def check_method(method: Any) -> None:
    names = get_args(ExposureMethod)
    if not (1e-6 <= float(method) <= 1e6 if isinstance(method, numbers.Real) else method in names):
        raise ConfigError(
            f"the exposure cannot be {method!r}; {nearest_choice(method, [*names, 'a ratio above 0'])}"
        )


def find_exposure(
    comparison: Comparison,
    method: ExposureMethod | float,
    change: SettingsChange | None,
    model: tuple[float, ...] | None,
) -> Exposure:
    """`auto` takes the model, or else EXIF, unless the pictures contradict it; then the shadows."""
    if not isinstance(method, str):
        return Exposure(np.full(3, float(method)), "given")
    if method in ("exif", "model") and not change:
        raise ConfigError(
            f"exposure '{method}' needs the shutter time, aperture and ISO of both pictures; use 'auto'"
        )
    if method == "model" and not model:
        raise ConfigError("exposure 'model' needs a camera profile from 'evenlight calibrate flash-exposure'")
    if method == "shadows" and not comparison.shadow_gains:
        raise EvenlightError("the ambient picture has no shadow edges to compare; use the exposure 'auto'")
    stated = []
    if change and model:
        stated.append(Exposure(masking_gains(model, masking_terms(change, comparison.mean_ratio)), "model"))
    if change:
        stated.append(Exposure(np.full(3, change.gain), "exif"))
    for exposure in stated:
        if method == exposure.source or (method == "auto" and not comparison.contradicts(exposure.gains)):
            return exposure
    return comparison.best_guess()
