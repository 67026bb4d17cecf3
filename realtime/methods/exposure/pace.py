"""How fast the exposure may follow its estimate: quickly after a change of light, and slowly otherwise."""

import math

import cv2
import numpy as np

from realtime.methods.smoothing import weight_after
from realtime.support.arrays import LinearImage, Plane

CELLS = 12
BLACK = 0.004  # in linear light: a picture whose brightest cell is darker shows nothing to judge
AGREEMENT, MAJORITY = 0.25, 0.6  # cells whose log brightness moved alike, and the share of them that must
CHANGED = 0.25  # the log change of light that calls for haste
QUICK_SECONDS, HASTE_SECONDS = 0.3, 1.2
FADING, TREND_SECONDS = 0.2, 0.25  # log brightness a second, and the time over which that is judged
CUT = 0.3  # the share of cells that still look alike
LOOK_SECONDS = 0.495, 0.095  # between estimates, when calm and in haste


class Pace:
    def __init__(self) -> None:
        self._cells: Plane | None = None
        self._trend = self._drift = self._haste = 0.0
        self._waited = math.inf
        self.is_black = self.is_cut = False

    def watch(self, samples: LinearImage, elapsed: float) -> None:
        light = cv2.resize(samples, (CELLS, CELLS), interpolation=cv2.INTER_AREA)[..., 1]
        before, self._cells = self._cells, np.log(light + np.float32(BLACK / 8))
        was_black, self.is_black = self.is_black, bool(light.max() < BLACK)
        self.is_cut = before is None or math.isinf(elapsed)
        self._waited += elapsed
        if before is None or self.is_cut:
            self._trend = self._drift = self._haste = 0.0
            return
        moves = np.sort((self._cells - before).ravel())
        step = float(moves[moves.size // 2])
        alike = np.count_nonzero(np.abs(moves - step) < AGREEMENT * (1 + abs(step))) / moves.size
        kept = np.count_nonzero(np.abs(moves - step) < AGREEMENT * (1 + 0.3 * abs(step))) / moves.size
        self.is_cut = bool(kept < CUT) and not (was_black or self.is_black or self.is_fading)
        step *= alike > MAJORITY
        # A switch is one large step and a fade is many small ones, so no step counts for much.
        rate = float(np.clip(step / max(elapsed, 1e-3), -5 * FADING, 5 * FADING))
        self._trend += weight_after(elapsed, TREND_SECONDS) * (rate - self._trend)
        if self.is_black:  # what follows black is taken for a fade in, until it holds still
            self._trend = 5 * FADING
        self._drift += step
        self._haste = (
            HASTE_SECONDS if abs(self._drift) > CHANGED or self.is_fading else max(self._haste - elapsed, 0.0)
        )

    @property
    def is_fading(self) -> bool:
        return abs(self._trend) > FADING

    def looks_now(self) -> bool:
        """Whether to estimate afresh."""
        if self.is_black or not (self.is_cut or self._waited >= LOOK_SECONDS[self._haste > 0]):
            return False
        self._waited = self._drift = 0.0
        return True

    def weights(self, elapsed: float, smoothing: float) -> tuple[float, float]:
        """This frame's share for a gain that should rise, and for one that should fall.

        No gain rises during a fade, which would undo it.
        """
        if self.is_cut or smoothing == 0:
            return 1.0, 1.0
        weight = weight_after(elapsed, min(smoothing, QUICK_SECONDS) if self._haste else smoothing)
        return (0.0 if self.is_fading or self.is_black else weight), weight
