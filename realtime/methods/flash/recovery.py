"""The ambient picture without its shadows (Lu 2006, 6.3.2).

The paper integrates the flash's gradients inside the shadows and the ambient's outside. Here the
ambient's are first taken from both, which leaves the same solution less the ambient picture: a log
gain. It can be found on a small copy, and lit places keep their own pixels exactly.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from realtime.color.chromaticity import peak
from realtime.methods.filters import filled, guided_lines
from realtime.methods.flash.filters import (
    NOISE_FLOOR,
    blurred,
    brightness,
    dilated,
    logarithm,
    shrunk,
)
from realtime.methods.flash.lit_level import lit_level
from realtime.methods.flash.masks import Masks
from realtime.methods.shadows.poisson import gradients, integrate
from realtime.support.arrays import Floats, LinearImage, resized

RIDGE = 0.05  # pulls the colour regression toward plain gains, for scenes with few colours
GUIDE_TEXTURE = 0.032  # contrast in log light that is not taken for a shadow's edge
FULL_DETAIL = 0.4  # the log gain at which fine detail comes wholly from the flash


@dataclass(frozen=True, eq=False)
class Lift:
    log_gain: Floats  # h x w x 3
    to_ambient: Floats  # the colour regression, to multiply rows by
    detail: Floats  # h x w: how far the flash supplies what is finer than `log_gain`

    def apply(self, ambient: LinearImage, pure_flash: LinearImage) -> LinearImage:
        """The shadow-free picture, at any size from the lift's own upward."""
        log_gain = resized(self.log_gain, ambient.shape)
        if ambient.shape != self.log_gain.shape:
            fine = logarithm(pure_flash @ self.to_ambient) - logarithm(ambient)
            fine -= resized(shrunk(fine, max(self.detail.shape)), ambient.shape)
            log_gain += fine * resized(self.detail, ambient.shape)[..., None]
        return np.maximum(ambient + (ambient + NOISE_FLOOR) * np.expm1(log_gain), 0)

    def guided(self, small: LinearImage, ambient: LinearImage) -> Floats:
        """The log gain at a larger ambient picture's size, for when the flash has no matching detail.

        Near a shadow's edge the gain undoes the picture's own changes, so it follows them: a guided filter.
        """
        coarse, gain = logarithm(brightness(small)), self.log_gain
        slope = np.dstack([guided_lines(each, coarse, 3, GUIDE_TEXTURE)[1] for each in cv2.split(gain)]).clip(
            -1.5, 0
        )
        fine = logarithm(brightness(ambient)) - resized(coarse, ambient.shape)
        return resized(gain, ambient.shape) + resized(slope, ambient.shape) * fine[..., None]


def color_regression(pure_flash: LinearImage, ambient: LinearImage, weight: Floats) -> Floats:
    """The 3x3 matrix from flash colours to ambient ones, fitted without regard to brightness."""
    colors = [image[::2, ::2].reshape(-1, 3) for image in (pure_flash, ambient)]
    share = weight[::2, ::2].ravel() / weight[::2, ::2].sum()
    levels = [brightness(each) + NOISE_FLOOR for each in colors]
    source, target = (each / level[:, None] for each, level in zip(colors, levels, strict=True))
    gains = np.diag((share @ target + 1e-3) / (share @ source + 1e-3))
    weighted = source.T * share
    matrix = np.linalg.solve(weighted @ source + RIDGE * np.eye(3), weighted @ target + RIDGE * gains)
    return (matrix * np.exp(share @ np.log(levels[1] / levels[0]))).astype(np.float32)


def _plausible(log_gain: Floats, pure_flash: LinearImage) -> Floats:
    """A lift only adds light, and leans to its usual hue where the camera has bleached the flash's."""
    level = np.maximum(brightness(log_gain), 0)[..., None]
    bleached = np.clip(blurred(peak(pure_flash), 0.01) - 0.3, 0, 0.4)[..., None]
    weight = (level * (1 - bleached))[..., 0]
    hue = (np.tensordot(weight, log_gain) + 1e-6) / (np.vdot(weight, level) + 1e-6)
    return np.clip(log_gain + bleached * (level * hue - log_gain), 0, 2 * level)


def find_lift(ambient: LinearImage, pure_flash: LinearImage, masks: Masks) -> Lift:
    to_ambient = color_regression(pure_flash, ambient, masks.lit)
    difference = logarithm(pure_flash @ to_ambient) - logarithm(ambient)
    difference -= lit_level(difference, masks.lit, masks.surfaces)
    fault = dilated(masks.flash_fault, 0.002)
    difference = np.where(fault[..., None], filled(difference, ~fault), difference)
    inside = blurred(masks.shaded.astype(np.float32), 0.003)[..., None]
    log_gain = integrate(*(inside * gradient for gradient in gradients(difference)))  # eq. 6.7
    # The paper fixes one constant on the lit pixels. A smooth field also takes out the solution's drift.
    log_gain -= filled(log_gain, ~masks.shaded | (masks.lit == masks.lit.max()))
    log_gain = inside * _plausible(log_gain, pure_flash)
    lifted = cv2.dilate(np.clip(brightness(log_gain) / FULL_DETAIL, 0, 1), np.ones((3, 3), np.uint8))
    return Lift(log_gain, to_ambient, lifted * ~fault)
