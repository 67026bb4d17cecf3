"""The gains that put the ambient picture on the flash picture's scale (Lu 2006, 6.5)."""

import numbers
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias, get_args

import cv2
import numpy as np

from realtime.methods.flash.camera_settings import SettingsChange, masking_gains, masking_terms
from realtime.methods.flash.filters import NOISE_FLOOR, brightness, logarithm, shrunk
from realtime.support.arrays import Floats, LinearImage, Mask
from realtime.support.errors import ConfigError, EvenlightError, nearest_choice

ExposureMethod: TypeAlias = Literal["auto", "exif", "shadows", "model"]

SIDE = 240
SPANS = 4, 9  # pixels, at that size, between two points that may straddle a shadow's edge
LEAST_STEP = 0.12  # in log brightness; below it, noise and tone curves dominate
LEAST_STEPS, MOST_STEPS = 100, 10_000
FLATNESS = 0.018  # the contrast below which a step counts as gone
CLEAR_EVIDENCE = 0.06
REBALANCED = 1.05  # how much better three gains must do than one, to show that the white balance changed
TOLERANCE = 0.1


@dataclass(frozen=True, eq=False)
class Exposure:
    gains: Floats  # R, G, B
    source: str  # given, exif, model, shadows or guess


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
        pictures = self._ambient * self._usable[..., None], self._flash * self._usable[..., None]
        ambient, flash = (cv2.blur(each, (5, 5))[self._usable] for each in pictures)
        bright = brightness(ambient) >= np.quantile(brightness(ambient), 0.2)
        return (flash[bright] + NOISE_FLOOR / 10) / (ambient[bright] + NOISE_FLOOR / 10)

    @cached_property
    def ceiling(self) -> Floats:
        """The largest gains that leave the flash's own light positive nearly everywhere."""
        return np.quantile(self.ratios, 0.02, axis=0)

    @cached_property
    def _steps(self) -> Floats:
        """Near points between which the ambient light changes, as colours by picture, end and step.

        That is 2 x 2 x N x 3. The flash's own glints and shadows are left out: they would vote for no gain.
        """
        level = logarithm(brightness(self._ambient))
        ratio = logarithm(brightness(self._flash)) - level
        index, found = np.arange(ratio.size).reshape(ratio.shape), []
        for span in SPANS:
            for near, far in ((np.s_[:-span], np.s_[span:]), (np.s_[:, :-span], np.s_[:, span:])):
                step = np.minimum(np.abs(ratio[near] - ratio[far]), np.abs(level[near] - level[far]))
                chosen = self._usable[near] & self._usable[far] & (step > LEAST_STEP)
                found.append([index[near][chosen], index[far][chosen]])
        ends = np.concatenate(found, axis=1)
        ends = ends[:, :: ends.shape[1] // MOST_STEPS + 1]
        return np.stack([image.reshape(-1, 3)[ends] for image in (self._ambient, self._flash)])

    def _vanishing(self, gains: Floats) -> Floats:
        """For each step and channel, toward 1 if these gains leave no step in the pure flash."""
        ambient, flash = self._steps
        near, far = flash - gains.astype(np.float32) * ambient
        # Contrast against the pure flash alone would favour small gains, and against the picture large.
        level = np.maximum(near + far, 0) + 0.3 * (flash[0] + flash[1]) + 1e-4
        return 1 / (1 + ((near - far) / (FLATNESS * level)) ** 2)

    @cached_property
    def shadow_gains(self) -> Floats | None:
        """Equation 6.17, or None if there are no edges in the light.

        The paper marks one shadow on one surface by hand. Here the gains are those under which
        the most steps vanish.
        """
        if self._steps.shape[2] < LEAST_STEPS:
            return None
        (colored, colored_support), (grey, grey_support) = self._search(grey=False), self._search(grey=True)
        return colored if colored_support > REBALANCED * grey_support else grey

    def _search(self, *, grey: bool) -> tuple[Floats, float]:
        ceiling = np.full(3, self.ceiling.min()) if grey else self.ceiling
        gains = ceiling / 2
        for width in (0.5, 0.05):
            tried = np.clip(gains + np.linspace(-width, width, 21)[:, None] * ceiling, 0, ceiling)
            support = np.array([self._vanishing(each).mean(0) for each in tried])
            gains = tried[support.sum(1).argmax() if grey else support.argmax(0), range(3)]
        return gains, float(self._vanishing(gains).mean())

    @cached_property
    def evidence(self) -> float:
        """How many more of the steps vanish under the shadow gains than under none."""
        if self.shadow_gains is None:
            return 0.0
        return float((self._vanishing(self.shadow_gains) - self._vanishing(np.zeros(3))).mean())

    @property
    def clear_gains(self) -> Floats | None:
        """The shadow gains, if the ambient shadows show in the flash picture and these cancel them."""
        gains = self.shadow_gains
        return gains if gains is not None and gains.min() > 0 and self.evidence > CLEAR_EVIDENCE else None

    def reversed(self) -> "Comparison":
        return Comparison(self._flash, self._ambient, self._usable)

    def contradicts(self, gains: Floats) -> bool:
        if self.clear_gains is not None:
            return bool(np.abs(np.log(gains / self.clear_gains)).max() > TOLERANCE)
        return bool((gains > (1 + 2 * TOLERANCE) * self.ceiling).any())

    def best_guess(self) -> Exposure:
        """Too small a gain leaves a trace of shadow, but too large a one wrecks the colours."""
        if self.clear_gains is not None:
            return Exposure(self.clear_gains, "shadows")
        most = self.ceiling.min()
        gain = 1.0 if self.shadow_gains is None else self.shadow_gains[1]
        could_be_equal = most > 0.98 and abs(gain - 1) < 2 * TOLERANCE
        return Exposure(np.full(3, 1.0 if could_be_equal else min(gain, 0.9 * most)), "guess")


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
    if method == "shadows" and comparison.shadow_gains is None:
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
