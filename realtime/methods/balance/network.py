"""The light in one frame, by a fitted network. fitting/light/network.py defines it."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import cv2
import numpy as np

from realtime.color.clipping import CLIPPED
from realtime.color.transfer import decode
from realtime.methods.balance.axes import DEGREE, to_axes
from realtime.methods.balance.tuning import TUNING
from realtime.methods.balance.walls import cast_on_walls, wall_colors
from realtime.methods.filters import ramp
from realtime.support.arrays import Floats
from realtime.support.networks import run_network

WEIGHTS = Path(__file__).with_name("weights")
RENDERED_SIDE = 128  # of the picture that each network takes
RAW_SIDE = 64
FIELD = 16  # cells along each side of the light's field


@dataclass(frozen=True, eq=False)
class Illuminant:
    field: Floats  # FIELD x FIELD x 2, or 1 x 1 x 2: warmth and tint, as far as there is thought to be a cast
    expected_error: float  # degrees
    shoulder: float  # of the camera that made the picture
    is_doubted: bool  # a plain colour was taken for the scene's own

    @cached_property
    def figures(self) -> Floats:
        """To be averaged: the error, the weighted shoulder, and its weight. Only a cast shows a shoulder."""
        size = float(np.vdot(self.field, self.field)) / self.field.size + DEGREE**2
        return np.array([self.expected_error, size * self.shoulder, size])


def _vividness(picture: Floats, raw: bool) -> float:
    """How far from grey the most colourful fifth of the picture begins."""
    light = cv2.resize(
        picture if raw else decode(picture[::2, ::2]), (FIELD, FIELD), interpolation=cv2.INTER_AREA
    )
    seen = light[(light.max(-1) > 1e-4) & (light.max(-1) < CLIPPED)]
    return float(np.quantile(np.hypot(*to_axes(seen).T), 0.8)) if len(seen) else 0.0


@dataclass(frozen=True, eq=False)
class Reading:
    """What one frame says. Lights are warmth and tint, on the supposition that there is a cast."""

    field: Floats
    light: Floats  # one for the whole picture
    error: float  # degrees
    odds: float  # log odds that there is a cast; infinite if that is presumed
    shoulder: float
    vividness: float
    walls: Floats | None = None  # their colours, if they are presumed white

    def judged(self, odds: float) -> Illuminant:
        """By its own odds, or by those of a whole shot."""
        chance, share = (1 + math.tanh(odds / 2)) / 2, ramp(odds, *TUNING.cast_odds)
        sizes, overall = np.hypot(*self.field.T), float(np.linalg.norm(self.light)) / DEGREE
        # The estimate's error as far as it is used; and as far as it is not, the cast that may be there.
        misjudged = math.sqrt(np.mean(sizes**2)) / DEGREE * (chance * (1 - share) + (1 - chance) * share)
        unexplained = (1 - share) * max(overall - TUNING.half_confident, 0) / 2  # as of water or a sunset
        error = self.error * max(share, 1 / 2) + misjudged + unexplained
        share = min(share, TUNING.vividness * self.vividness / (sizes.max() + 1e-9))
        is_doubted = share * sizes.max() < DEGREE and overall > TUNING.plain_cast
        field = self.field * np.float32(share)
        if self.walls is not None:
            field += cast_on_walls(self.walls, field)
        return Illuminant(field, error, self.shoulder, bool(is_doubted))


def read_light(picture: Floats, *, raw: bool, one_light: bool, walls: bool = False) -> Reading:
    """`picture` is single linear pixels if `raw`, or else cell averages of sRGB. Black has no say."""
    field, light, errors, odds, shoulder = run_network(
        WEIGHTS / ("raw.onnx" if raw else "rendered.onnx"), picture
    )
    return Reading(
        light.reshape(1, 1, 2) if one_light else field.reshape(2, -1).T.reshape(FIELD, FIELD, 2),
        light.ravel(),
        errors[int(one_light)].item(),
        math.inf if raw or one_light else odds.item(),
        shoulder.item(),
        _vividness(picture, raw),
        wall_colors(picture) if walls and not raw else None,
    )
