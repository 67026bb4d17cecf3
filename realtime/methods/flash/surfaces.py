"""Averaging along the scene's surfaces, and not across the edges between them.

A change of paint shows in the pure flash but not in the log difference, and an ambient shadow the
other way round. An edge that shows in both is a change of depth or slant. The averaging is the
recursive domain transform of Gastal and Oliveira (2011).
"""

from functools import cached_property

import cv2
import numpy as np

from realtime.compiled.jit import kernel
from realtime.methods.flash.filters import brightness, logarithm
from realtime.methods.shadows.poisson import gradients
from realtime.support.arrays import Floats, LinearImage, Mask

RIPPLE = 0.02  # a change in log brightness, from one pixel to the next, that is only noise
BARRIER = 0.07  # the step that counts for as much as the whole reach


@kernel
def _sweep_down_and_up(values: Floats, carry: Floats) -> None:
    height, width, channels = values.shape
    for step in range(2 * height - 2):
        y = step + 1 if step < height - 1 else 2 * height - 3 - step
        last = y - 1 if step < height - 1 else y + 1
        for x in range(width):
            share = carry[min(y, last), x]
            for c in range(channels):
                values[y, x, c] += share * (values[last, x, c] - values[y, x, c])


class Surfaces:
    def __init__(self, ambient: LinearImage, pure_flash: LinearImage) -> None:
        flash, ambient = (cv2.blur(logarithm(brightness(each)), (3, 3)) for each in (pure_flash, ambient))
        self._barriers = [
            np.maximum(np.minimum(np.abs(in_flash), np.abs(in_difference)) - RIPPLE, 0) / BARRIER
            for in_flash, in_difference in zip(gradients(flash), gradients(flash - ambient), strict=True)
        ]

    @cached_property
    def edges(self) -> Mask:
        return np.maximum(*self._barriers) > 0.2

    def average(self, values: Floats, weight: Floats, reach: float, *, prior: float) -> Floats:
        """The weighted mean of `values` (HxWxC) within `reach`; `prior` is the weight given to 0."""
        across, down = (barrier + 1 / (reach * max(weight.shape)) for barrier in self._barriers)
        sums = np.dstack([values * weight[..., None], weight]).astype(np.float32)
        for narrowing in (1.6, 3.2, 6.4):
            for distance in (down, across.T):
                _sweep_down_and_up(sums, np.exp(-narrowing * distance, order="C"))
                sums = cv2.transpose(sums)
        return sums[..., :-1] / (sums[..., -1:] + prior)
