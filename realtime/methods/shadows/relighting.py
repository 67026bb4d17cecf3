"""How much light each shadow has lost, judged from the step across its outline."""

import numpy as np

from realtime.methods.shadows.fields import spread
from realtime.methods.shadows.regions import Regions
from realtime.methods.shadows.sides import CELL, Sides
from realtime.support.arrays import Floats

# Depths are logarithms of light ** (1 / 2.4).
DEEPEST = 1.7  # a gain of 60; deeper shadows hold little but noise
DAYLIGHT_STEP = np.array([1.1, 1.02, 0.88], np.float32)  # shade lacks more red than blue
REGION_WEIGHT = 0.1  # of a region's depth, against a wholly trusted step at one place on its outline
TINT_TOLERANCE = 0.6  # of a step's depth: a colour change this large is probably one of material
DISAGREEMENT = 0.3  # of a region's depth: a step this far from it counts half


def _plausibility(steps: Floats) -> Floats:
    """Near 1 for a step that light could make: brighter outside, and of much the same material."""
    depth = steps @ np.full(3, 1 / 3, np.float32)
    tint = (steps - depth[:, None] * DAYLIGHT_STEP) ** 2 @ np.ones(3, np.float32)
    return np.clip(depth / 0.15, 0.001, 1) / (1 + tint / (0.05 + TINT_TOLERANCE * np.abs(depth)) ** 2) ** 2


def _sums(places: Floats, values: Floats, weights: Floats, count: int) -> Floats:
    """For each place, the weighted sums of the three channels, then the sum of the weights."""
    columns = [*(weights * values.T), weights]
    return np.stack([np.bincount(places, each, count) for each in columns], -1, dtype=np.float32)


def _consensus(steps: Floats, labels: Floats, count: int) -> tuple[Floats, Floats]:
    """For each step, its region's usual step and its own weight. Odd steps, as at an object, count little."""
    weights = plausibility = _plausibility(steps)
    for _ in range(3):
        sums = _sums(labels, steps, weights, count)
        usual = sums[:, :3] / (sums[:, 3:] + 1e-9)
        tolerance = 3 * (DISAGREEMENT * (0.3 + np.abs(usual.mean(-1)))) ** 2
        usual = usual.take(labels, axis=0)
        weights = plausibility / (1 + (steps - usual) ** 2 @ np.ones(3, np.float32) / tolerance.take(labels))
    return usual, weights


def shadow_depth(sides: Sides, regions: Regions) -> Floats:
    """The depth of the nearest shadow in each cell and channel, scaled by the belief in its region."""
    height, width = sides.lit.shape[:2]
    rim = np.flatnonzero(sides.distance == 0.5)
    y, x = np.divmod(rim, sides.distance.shape[1])
    # One measurement for each cell and region that the outline passes through.
    labels, cells = np.divmod(
        np.unique(regions.labels.take(rim) * np.int64(height * width) + y // CELL * width + x // CELL),
        height * width,
    )
    steps = np.log(sides.lit.reshape(-1, 3)[cells] / sides.shaded.reshape(-1, 3)[cells])
    usual, weights = _consensus(steps, labels, len(regions.belief))
    total = weights + np.float32(REGION_WEIGHT)
    depths = usual + (steps - usual) * (weights / total)[:, None]
    depths = depths.clip(0, DEEPEST) * regions.belief[labels, None]
    return spread(_sums(cells, depths, total, height * width).reshape(height, width, 4))
