"""Telling a strobe's lit frames from its unlit ones, and pairing them."""

from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from realtime.color.chromaticity import peak
from realtime.color.clipping import CLIPPED
from realtime.methods.flash.checks import LEAST_MATCH
from realtime.methods.flash.filters import brightness, logarithm
from realtime.methods.flash.pair import LEAST_SIDE, LEAST_USABLE, Pair
from realtime.methods.flash.registration import Alignment, align
from realtime.support.arrays import LinearImage

Kind: TypeAlias = Literal["lit", "unlit", "unknown"]

LEAST_SWING = 0.04  # in mean log brightness
LONGEST_RUN = 3  # frames of one kind; past this, the strobe has stopped


class StrobeTracker:
    """Judges each frame against the last one and never counts, so a dropped frame costs nothing."""

    def __init__(self) -> None:
        self._level: np.floating | None = None
        self._kind: Kind = "unknown"
        self._swing = 0.0
        self._run = 0

    def classify(self, frame: LinearImage) -> Kind:
        last, self._level = self._level, logarithm(brightness(frame)).mean()
        change = 0.0 if last is None else float(self._level - last)
        if abs(change) > max(LEAST_SWING, self._swing / 3):
            self._kind, self._swing, self._run = "lit" if change > 0 else "unlit", abs(change), 0
        self._run += 1
        if self._run > LONGEST_RUN:
            self._kind, self._swing = "unknown", 0.0
        return self._kind


def _aligned(unlit: LinearImage, other: LinearImage) -> Alignment | None:
    alignment = align(unlit, other, sides=(max(unlit.shape),))
    return alignment if alignment.match >= LEAST_MATCH else None


def _carried_forward(earlier: Pair | None, unlit: LinearImage) -> Pair | None:
    """An earlier pair on the grid of this unlit frame."""
    if earlier is None or (alignment := _aligned(unlit, earlier.ambient)) is None:
        return None
    (ambient, covered), (pure_flash, _) = (
        alignment.apply(earlier.ambient),
        alignment.apply(earlier.pure_flash),
    )
    return Pair(ambient, pure_flash, covered & earlier.usable, earlier.gains)


def strobe_pair(unlit: LinearImage, lit: LinearImage | None, earlier: Pair | None) -> Pair | None:
    """An unlit frame with the strobe's own light, or None if the frames do not match.

    Where a shadow moves, the ambient light in the lit frame lies somewhere between that of its two
    neighbours. Within those bounds, the strobe's light is taken to be as it was in the earlier pair.
    That pair also stands in for a lit frame that was dropped.
    """
    earlier = _carried_forward(earlier, unlit)
    if lit is None:
        return earlier and replace(earlier, ambient=unlit)
    if min(unlit.shape[:2]) < LEAST_SIDE or (alignment := _aligned(unlit, lit)) is None:
        return None
    lit, covered = alignment.apply(lit)
    usable, pure_flash = covered & (peak(lit) < CLIPPED), lit - unlit
    if earlier:
        other = np.where(earlier.usable[..., None], lit - earlier.ambient, pure_flash)
        pure_flash = np.clip(earlier.pure_flash, np.minimum(pure_flash, other), np.maximum(pure_flash, other))
    return (
        Pair(unlit, np.maximum(pure_flash, 0), usable, np.ones(3)) if usable.mean() > LEAST_USABLE else None
    )
