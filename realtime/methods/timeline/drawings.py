"""Tells slides, title cards and screen recordings from what a camera saw."""

import numpy as np

from realtime.methods.timeline.tuning import TUNING
from realtime.render.backend import Image
from realtime.support.arrays import Plane

ROWS, LEAST_FILL = 96, 1 / 30  # that are read; and the least share of them that counts as a fill
SAME, SHADE, INK = 1, 8, 48  # differences in 8-bit levels: a codec's rounding, shading, and print
EVEN = 0.1 / 255  # between neighbours in a thumbnail, if they lie in one fill
STROKE = 1 / 50  # of the width: the most that print is wide


def drawing_score(image: Image, even_share: float) -> float:
    """1 or more for a drawing: wide fills of exactly one colour, with no shading, and print on them.

    Light always shades a surface, unless it is black or burnt out, so those must fill more of the picture.
    """
    if image.encoding != "srgb" or even_share < TUNING.drawn_fills[0] / 2:
        return 0.0
    height, width = image.shape
    rows = np.rint(255 * image.reduced((min(ROWS, height), width), "srgb", 1)).astype(np.int32)
    sparse = rows[:, :: max(width // 160, 1)].reshape(-1, 3)
    others, plain, extreme, shaded, strokes = sparse, 0, 0, 0, 0
    while len(others) and plain + extreme < len(sparse) * 0.97:
        fill = _commonest(others)
        distances = np.abs(others - fill).max(1)
        count = int(np.count_nonzero(distances <= SAME))
        if count < LEAST_FILL * len(sparse):
            break
        is_extreme = fill.max() <= 2 * SHADE or fill.min() >= 255 - SHADE
        plain, extreme = plain + count * (not is_extreme), extreme + count * is_extreme
        shaded += int(np.count_nonzero(distances <= SHADE)) - count
        strokes, others = strokes + _strokes(rows, fill), others[distances > SHADE]
    filled = max(plain / TUNING.drawn_fills[0], (plain + extreme) / TUNING.drawn_fills[1]) / len(sparse)
    # Hair before a plain or a virtual background makes strokes too, so a large picture needs much print.
    needed = TUNING.drawn_strokes[0] + TUNING.drawn_strokes[1] * len(others) / len(sparse)
    return float(min(filled, TUNING.drawn_shading * (plain + extreme) / (shaded + 1), strokes / needed))


def _commonest(colors: Plane) -> Plane:
    _, firsts, counts = np.unique(colors @ (1 << 16, 1 << 8, 1), return_index=True, return_counts=True)
    return colors[firsts[counts.argmax()]]


def _strokes(rows: Plane, fill: Plane) -> int:
    """How often a row leaves this fill for ink, and soon comes back."""
    gaps = np.abs(rows - fill).reshape(-1, 3)
    gaps = np.maximum(np.maximum(gaps[:, 0], gaps[:, 1]), gaps[:, 2])
    on_fill, inked = np.flatnonzero(gaps <= 2 * SHADE), np.cumsum(gaps > INK)
    is_narrow = np.diff(on_fill) <= max(STROKE * rows.shape[1], 4)
    return int(np.count_nonzero(is_narrow & (np.diff(inked[on_fill]) > 0)))
