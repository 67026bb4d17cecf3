"""The camera model that `balance` corrects through, in PyTorch, so that a fit can score whole pictures."""

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from fitting.light.network import FROM_AXES, chromaticity, constant, measure_cues, measure_extremes, mixed
from realtime.color.camera_model import (
    HALF_MIXING_SHOULDER,
    MATRIX,
    MID_GREY,
    MOST_MIXING,
    redo_curve,
    undo_curve,
)
from realtime.color.clipping import SHOULDER_ENDS, SHOULDER_STARTS
from realtime.color.transfer import LUMINANCE

MARGIN = 16  # rows at the top and bottom, where clocks and captions would pass for the brightest things
VOTING_SHOULDER = 1.5  # patches vote in the sensor's space of this one camera
_MATRIX, _LUMINANCE = constant(MATRIX), constant(LUMINANCE)[None]
_TO_SENSOR = constant(np.linalg.inv(MATRIX))


def sensed(value: Tensor) -> Tensor:
    return mixed(_TO_SENSOR, undo_curve(value, VOTING_SHOULDER))


def _as_mid_grey(top: Tensor) -> Tensor:
    """The light that a brightest colour implies. A pure primary would pass the pole of the camera's curve."""
    return voted((0.535 * (top + 0.055) / (top + 0.055).mean(1, keepdim=True) - 0.055).clamp(max=1.2))


def rendered_cues(picture: Tensor) -> tuple[Tensor, Tensor, Tensor]:
    peak = picture.amax(1, keepdim=True)
    sound = (peak > 0.04).float() * (picture.amin(1, keepdim=True) < 0.96).float()
    extremes = measure_extremes(picture[:, :, MARGIN:-MARGIN], _as_mid_grey)
    return *measure_cues(sensed(picture), sound, (peak > 0.97).float(), peak), extremes


def raw_cues(light: Tensor) -> tuple[Tensor, Tensor, Tensor]:
    """Raw data may fill only the bottom of its range, so darkness is judged against the brightest pixel."""
    peak = light.amax(1, keepdim=True)
    brightest = peak.amax((2, 3), keepdim=True) + 1e-9
    unclipped = (peak < 0.97).float()
    sound = unclipped * (peak > 0.004 * brightest).float()
    extremes = measure_extremes((unclipped * light / brightest).sqrt(), lambda top: chromaticity(top**2))
    return *measure_cues(light, sound, 1 - unclipped, None), extremes


def voted(grey: Tensor) -> Tensor:
    """From the sRGB values of a mid-grey surface to the axes on which patches vote."""
    return chromaticity(sensed(grey))


def as_seen(field: Tensor) -> Tensor:
    """The reverse, as linear sRGB that sums to 1."""
    color = torch.softmax(mixed(FROM_AXES, field), 1)
    value = redo_curve(mixed(_MATRIX, 0.3 * color).clamp(1e-4, 1), VOTING_SHOULDER)
    light = ((value + 0.055) / 1.055) ** 2.4
    return light / light.sum(1, keepdim=True)


def corrected(picture: Tensor, light: Tensor, shoulder: Tensor) -> Tensor:
    shoulder = shoulder.reshape(-1, 1, 1, 1)
    share = (shoulder / (shoulder + HALF_MIXING_SHOULDER) * MOST_MIXING)[..., 0]
    matrix = torch.eye(3) + share * (_MATRIX - torch.eye(3))
    inverse = torch.linalg.inv(matrix)

    def through(matrices: Tensor, image: Tensor) -> Tensor:
        return torch.bmm(matrices, image.flatten(2)).reshape(image.shape)

    grey = undo_curve((1.055 * (3 * MID_GREY * light) ** (1 / 2.4) - 0.055).clamp(min=1e-3), shoulder)
    gain = mixed(_LUMINANCE, grey) / through(inverse, grey)
    stretch = functional.interpolate(torch.eye(gain.shape[-1])[None], picture.shape[-1], mode="linear")[0]
    gain = ((gain @ stretch).transpose(2, 3) @ stretch).transpose(2, 3)
    balanced = through(matrix, gain * through(inverse, undo_curve(picture, shoulder)))
    after = redo_curve(balanced.clamp(0, 1), shoulder)
    neutral = mixed(_LUMINANCE, picture)
    held = torch.minimum(
        torch.maximum(after, torch.minimum(picture, neutral)), torch.maximum(picture, neutral)
    )
    bright = ((picture.amax(1, keepdim=True) - SHOULDER_STARTS) / (SHOULDER_ENDS - SHOULDER_STARTS)).clamp(
        0, 1
    )
    return after + bright * (held - after)


def degrees_apart(picture: Tensor, truth: Tensor) -> Tensor:
    """The mean angle between sRGB values, for each picture. Black is left out."""
    first, second = (each * (each**2).sum(1, keepdim=True).rsqrt() for each in (picture + 4e-3, truth + 4e-3))
    counted = (truth.amax(1) > 0.04).float()
    chords = (((first - second) ** 2).sum(1) + 1e-7).sqrt()
    return 57.3 * (chords * counted).sum((1, 2)) / (counted.sum((1, 2)) + 1)
