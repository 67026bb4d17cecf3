"""Holds back an estimate for a picture whose camera may have known better."""

from dataclasses import replace

import numpy as np

from realtime.compiled.jit import kernel
from realtime.methods.balance.votes import CELLS, FIELD, Vote
from realtime.support.arrays import Floats

GUESSWORK = 0.25  # the confidence below which only part of an estimate is used
_CLEARLY_COOLER = 0.02  # in warmth


@kernel
def _without_sky(field: Floats) -> Floats:
    """Cool above and warm below is nearly always sky over ground, so keep only the mildest such light."""
    rows = np.zeros((2, FIELD))
    for axis in range(2):
        for cell in range(CELLS):
            rows[axis, cell // FIELD] += field[axis, cell] / FIELD
    rise, level = rows[0, -1] - rows[0, 0], field.copy()
    if rise > 0:
        share, mildest = min(rise / _CLEARLY_COOLER, 1.0), min(max(-rows[0, 0] / rise, 0.0), 1.0)
        for axis in range(2):
            kept = rows[axis, 0] + mildest * (rows[axis, -1] - rows[axis, 0])
            for cell in range(CELLS):
                level[axis, cell] += share * (kept - rows[axis, cell // FIELD])
    return level


def restrained(estimate: Vote) -> Vote:
    return replace(estimate, field=_without_sky(estimate.field) * min(estimate.confidence / GUESSWORK, 1.0))
