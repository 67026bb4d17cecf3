"""Tells a change of light from a change of scene, by comparing two thumbnails cell by cell.

New light moves the colour of nearly every cell by the same amount. An object moves a few cells,
and a cut moves most of them, each its own way.
"""

from dataclasses import dataclass

import numpy as np

from realtime.compiled.arithmetic import f32
from realtime.compiled.jit import kernel
from realtime.methods.balance.cues import BRIGHTNESS, COLOR, SIDE, USABLE
from realtime.methods.balance.votes import CELLS, FIELD
from realtime.support.arrays import Floats

FEWEST_CELLS = 8


@dataclass(frozen=True, eq=False)
class Thumbnail:
    values: Floats  # warmth, tint and brightness x CELLS
    usable: Floats  # CELLS, 1 or 0
    color: Floats  # mean warmth and tint
    color_spread: float
    brightness_spread: float

    @property
    def is_blank(self) -> bool:
        """Black, clipped or featureless: it says nothing about the light."""
        return self.usable.sum() < FEWEST_CELLS or (
            self.brightness_spread < 0.01 and self.color_spread < 0.02
        )


@dataclass(frozen=True, eq=False)
class Change:
    shift: Floats  # the median move in warmth and tint
    agreement: float  # the share of cells that made just that move
    likeness: float  # the share of cells that still show roughly the same thing


@kernel
def _shrink(cues: Floats, values: Floats, usable: Floats, moments: Floats) -> None:
    count = f32(1e-6)
    for cell in range(CELLS):
        corner, patches = 2 * (cell // FIELD * SIDE + cell % FIELD), f32(0)
        for i in (corner, corner + 1, corner + SIDE, corner + SIDE + 1):
            patches += cues[USABLE, i]
            for row, cue in enumerate((COLOR, COLOR + 1, BRIGHTNESS)):
                values[row, cell] += cues[USABLE, i] * cues[cue, i]
        if patches > 0:
            usable[cell] = 1
            count += 1
            for row in range(3):
                values[row, cell] /= patches
                moments[0, row] += values[row, cell]
                moments[1, row] += values[row, cell] ** 2
    for row in range(3):
        moments[0, row] /= count
        moments[1, row] = max(moments[1, row] / count - moments[0, row] ** 2, 0)


def thumbnail(cues: Floats) -> Thumbnail:
    values, usable, moments = np.zeros((3, CELLS), np.float32), np.zeros(CELLS, np.float32), np.zeros((2, 3))
    _shrink(cues, values, usable, moments)
    warmth, tint, brightness = moments[1].tolist()
    return Thumbnail(values, usable, moments[0, :2], (warmth + tint) ** 0.5, brightness**0.5)


@kernel
def _shares(moves: Floats, median: Floats) -> tuple[float, float]:
    # A lamp does not move saturated surfaces quite as it moves grey ones, so allow for its size.
    slack = min(0.2 * np.hypot(median[0], median[1]), 0.15)
    agreeing = alike = 0
    for cell in range(moves.shape[1]):
        color = np.hypot(moves[0, cell] - median[0], moves[1, cell] - median[1])
        brightness = abs(moves[2, cell] - median[2])
        agreeing += color < 0.06 + slack and brightness < 0.15 + slack
        alike += color < 0.15 + slack and brightness < 0.25 + slack
    return agreeing / moves.shape[1], alike / moves.shape[1]


def compare(before: Thumbnail, after: Thumbnail) -> Change:
    """The change between two thumbnails, over the cells that are usable in both."""
    moves = (after.values - before.values).compress(before.usable * after.usable > 0, axis=1)
    count = moves.shape[1]
    if count < FEWEST_CELLS:
        return Change(np.zeros(2, np.float32), 0.0, 0.0)
    ordered = np.sort(moves, axis=1)
    median = (ordered[:, count // 2] + ordered[:, (count - 1) // 2]) / 2
    return Change(median[:2], *_shares(moves, median))
