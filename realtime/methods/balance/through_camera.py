"""Removes a light in the camera's sensor space, as a correction that is cheap to apply.

In each cell, greys and colours under that cell's light go through color/camera_model.py: the curve and matrix
are undone, the light is removed, and they are redone. A polynomial is fitted to what came out.
"""

from functools import lru_cache

import numpy as np

from realtime.color.camera_model import matrices, redo_curve, sensed, undo_curve
from realtime.compiled.arithmetic import f32, larger, smaller
from realtime.compiled.jit import inline, kernel
from realtime.compiled.rows import unsigned
from realtime.compiled.runs import load_line, store_line
from realtime.compiled.vectors import LANES, at_most, counting
from realtime.render.corrections import Polynomial
from realtime.support.arrays import Floats

_HUES = np.vstack([np.eye(3), 1 - np.eye(3)])
_GREYS = np.linspace(0.06, 0.88, 11)[:, None].repeat(3, 1)
_COLORS = np.vstack([0.3 * (1 - 0.4 * _HUES), 0.65 * (1 - 0.4 * _HUES)])
# These show as they are, as a screen would. They keep the fit sane if the light all but lacks a channel.
_GLOWING = np.vstack([0.5 * (1 - 0.6 * _HUES), [[0.25] * 3, [0.5] * 3]])
_SURFACES = np.vstack([_GLOWING, _GREYS, _COLORS, np.ones(3)])  # as sRGB; the last stands for the given grey
_WEIGHTS = np.array([0.02] * len(_GLOWING) + [6] * len(_GREYS) + [1] * len(_COLORS) + [150], np.float32)
_TOE, _COUNT, _GLOWING_COUNT = Polynomial.TOE, len(_SURFACES), len(_GLOWING)
_DAMPING, _UNCHANGED = 2e-4, np.eye(3, 5, dtype=np.float32)
_redo_curve = inline(redo_curve)


@inline
def _mixed(row: Floats, red: float, green: float, blue: float) -> float:
    return row[0] * red + row[1] * green + row[2] * blue


@kernel
def _fit(shown: Floats, weights: Floats, columns: Floats, system: Floats, terms: Floats) -> None:
    """For sixteen cells at a time. `shown` has the surfaces' channels before and after, a line for each."""
    for x in range(0, terms.shape[1], LANES):
        for channel in range(3):
            for n in range(_COUNT):
                own = load_line(shown, channel * _COUNT + n, x)
                for term in range(3):
                    store_line(columns, term, LANES * n, load_line(shown, term * _COUNT + n, x))
                store_line(columns, 3, LANES * n, own * own)
                store_line(columns, 4, LANES * n, at_most(own, _TOE))
                store_line(columns, 5, LANES * n, load_line(shown, (3 + channel) * _COUNT + n, x) - own)
            # The normal equations' upper triangle, with what earlier rows explain taken out as it is made.
            for i in range(5):
                for j in range(i, 6):
                    total = 0 * counting() + _DAMPING * (i == j)
                    for n in range(_COUNT):
                        total += (
                            weights[n] * load_line(columns, i, LANES * n) * load_line(columns, j, LANES * n)
                        )
                    for k in range(i):
                        factor = load_line(system, k, LANES * i) / load_line(system, k, LANES * k)
                        total -= factor * load_line(system, k, LANES * j)
                    store_line(system, i, LANES * j, total)
            for i in range(4, -1, -1):
                total = load_line(system, i, LANES * 5)
                for j in range(i + 1, 5):
                    total -= load_line(system, i, LANES * j) * load_line(terms, 5 * channel + j, x)
                store_line(terms, 5 * channel + i, x, total / load_line(system, i, LANES * i))


@kernel
def _show(lights: Floats, mixing: Floats, shoulder: float, shown: Floats) -> None:
    """The surfaces under the sensor's `lights`, before and after. They may pass white, for a smooth fit."""
    width = unsigned(shown.shape[1])
    for line in range(len(shown)):
        side, row = 3 * (line // len(mixing)), mixing[line % len(mixing)]
        is_glowing, is_given = line % _COUNT < _GLOWING_COUNT, line % _COUNT == _COUNT - 1
        for x in range(width):
            red, green, blue = lights[0, x], lights[1, x], lights[2, x]
            if not is_glowing:
                red = green = blue = f32(1) if is_given else (red + green + blue) / f32(3)
            light = _mixed(
                row, lights[side, x] / red, lights[side + 1, x] / green, lights[side + 2, x] / blue
            )
            shown[line, x] = _redo_curve(smaller(larger(light, f32(0)), f32(4)), shoulder)


@lru_cache(maxsize=16)
def _mixing(shoulder: float) -> Floats:
    """A row for each channel of each surface, which mixes the sensor's values of the light."""
    to_sensor, from_sensor = matrices(shoulder)
    surfaces = undo_curve(_SURFACES, shoulder) @ to_sensor.T
    return (from_sensor[:, None] * surfaces).reshape(-1, 3).astype(np.float32)


def through_camera(grey: Floats, gain: Floats, shoulder: float) -> Polynomial:
    """The correction that scales a grey surface, which shows as the linear colours `grey`, by just `gain`."""
    count, shoulder = grey.size // 3, round(float(shoulder), 2)  # a finer step would not show
    lights = np.ones((6, count + -count % LANES), np.float32)
    shown, terms = (np.empty((n, lights.shape[1]), np.float32) for n in (6 * _COUNT, 15))
    sides = sensed(np.array([grey, grey * gain], np.float32).reshape(2, -1, 3), shoulder)
    lights[:, :count] = sides.transpose(0, 2, 1).reshape(6, -1)
    _show(lights, _mixing(shoulder), f32(shoulder), shown)
    _fit(
        shown,
        _WEIGHTS,
        np.empty((6, LANES * _COUNT), np.float32),
        np.empty((5, LANES * 6), np.float32),
        terms,
    )
    return Polynomial(terms.T[:count].reshape(*grey.shape, 5) + _UNCHANGED)
