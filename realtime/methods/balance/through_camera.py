"""Removes a light in the camera's sensor space, as a correction that is cheap to apply.

In each cell, greys and colours under that cell's light go through color/camera_model.py: the curve and matrix
are undone, the light is removed, and they are redone. A polynomial is fitted to what came out.
"""

from typing import Any

import numpy as np

from realtime.color.camera_model import matrices, redo_curve, sensed, undo_curve
from realtime.compiled.arithmetic import f32, larger, smaller
from realtime.compiled.jit import inline, kernel
from realtime.render.corrections import Polynomial
from realtime.support.arrays import Floats

_HUES = np.vstack([np.eye(3), 1 - np.eye(3)])
_GREYS = np.linspace(0.06, 0.88, 11)[:, None].repeat(3, 1)
_COLORS = np.vstack([0.3 * (1 - 0.4 * _HUES), 0.65 * (1 - 0.4 * _HUES)])
# These show as they are, as a screen would. They keep the fit sane if the light all but lacks a channel.
_GLOWING = np.vstack([0.5 * (1 - 0.6 * _HUES), [[0.25] * 3, [0.5] * 3]])
_GLOWING_COUNT = len(_GLOWING)
_SURFACES = np.vstack([_GLOWING, _GREYS, _COLORS, np.zeros(3)])  # as sRGB; the last stands for the given grey
_WEIGHTS = np.array([0.02] * len(_GLOWING) + [6] * len(_GREYS) + [1] * len(_COLORS) + [150], np.float32)
_TOE = Polynomial.TOE
_redo: Any = inline(redo_curve)  # on single values


@inline
def _show(
    surfaces: Floats, light: Floats, level: float, matrix: Floats, shoulder: float, out: Floats
) -> None:
    """The surfaces' stored values under a light. They may go past white, to keep the fit smooth."""
    for channel in range(3):
        mix = matrix[channel]
        a, b, c = mix[0] * light[0] / level, mix[1] * light[1] / level, mix[2] * light[2] / level
        for n in range(out.shape[1]):
            mixed = a * surfaces[0, n] + b * surfaces[1, n] + c * surfaces[2, n]
            out[channel, n] = _redo(smaller(larger(mixed, f32(0)), f32(4)), shoulder)


@inline
def _solve(system: Floats) -> None:
    """Normal equations (5 x 6), given by their upper triangle. The answer replaces the last column."""
    for i in range(5):
        system[i, i] += 2e-4
        for row in range(i + 1, 5):
            factor = system[i, row] / system[i, i]
            for column in range(row, 6):
                system[row, column] -= factor * system[i, column]
    for i in range(4, -1, -1):
        for column in range(i + 1, 5):
            system[i, 5] -= system[i, column] * system[column, 5]
        system[i, 5] /= system[i, i]


@kernel
def _fit(
    before: Floats, after: Floats, glowing: Floats, surfaces: Floats, matrix: Floats, shoulder: float
) -> Floats:
    """`before` and `after` are a grey's sensor values in each cell. The last of `surfaces` is left for it.

    `surfaces` is a copy of `glowing`, to work in.
    """
    terms, system = np.empty((len(before), 3, 5), np.float32), np.empty((5, 6))
    columns, wanted = np.empty((6, _WEIGHTS.size), np.float32), np.empty((3, _WEIGHTS.size), np.float32)
    for cell in range(len(before)):
        level = (before[cell, 0] + before[cell, 1] + before[cell, 2]) / f32(3)
        surfaces[0, -1] = surfaces[1, -1] = surfaces[2, -1] = level
        for channel in range(3):
            for n in range(_GLOWING_COUNT):
                surfaces[channel, n] = glowing[channel, n] * level / before[cell, channel]
        _show(surfaces, before[cell], level, matrix, shoulder, columns)
        _show(surfaces, after[cell], level, matrix, shoulder, wanted)
        for channel in range(3):
            for n in range(_WEIGHTS.size):
                own = columns[channel, n]
                columns[3, n], columns[4, n], columns[5, n] = (
                    own * own,
                    smaller(own, f32(_TOE)),
                    wanted[channel, n] - own,
                )
            for i in range(5):
                for j in range(i, 6):
                    total = f32(0)
                    for n in range(_WEIGHTS.size):
                        total += _WEIGHTS[n] * columns[i, n] * columns[j, n]
                    system[i, j] = total
            _solve(system)
            for term in range(5):
                terms[cell, channel, term] = system[term, 5] + (term == channel)
    return terms


def through_camera(grey: Floats, gain: Floats, shoulder: float) -> Polynomial:
    """The correction that scales a grey surface, which shows as the linear colours `grey`, by just `gain`."""
    before, after = sensed(np.stack([grey, grey * gain]).reshape(2, -1, 3), shoulder).astype(np.float32)
    to_sensor, from_sensor = matrices(shoulder)
    surfaces = (to_sensor @ undo_curve(_SURFACES, shoulder).T).astype(np.float32)
    return Polynomial(
        _fit(before, after, surfaces, surfaces.copy(), from_sensor, f32(shoulder)).reshape(*grey.shape, 5)
    )
