"""Removes a light in the camera's sensor space, as a correction that is cheap to apply.

In each cell, greys and colours under that cell's light go through color/camera_model.py: the curve and matrix
are undone, the light is removed, and they are redone. A polynomial is fitted to what came out.
"""

import numpy as np

from realtime.color.camera_model import matrices, redo_curve, sensed, undo_curve
from realtime.compiled.jit import kernel
from realtime.compiled.runs import load_line, store_line
from realtime.compiled.vectors import LANES, at_most, counting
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
_TOE, _COUNT = Polynomial.TOE, len(_SURFACES)
_DAMPING = 2e-4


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


def _shown(lights: Floats, shoulder: float) -> Floats:
    """The surfaces' stored values, as 2 x 3 x surfaces x cells, under a grey's sensor values (2 x 3 x cells).

    They may go past white, to keep the fit smooth.
    """
    to_sensor, from_sensor = matrices(shoulder)
    surfaces = (to_sensor @ undo_curve(_SURFACES, shoulder).T).astype(np.float32)[..., None]
    raw = surfaces * (lights / lights[0].mean(0))[:, :, None]
    raw[:, :, :_GLOWING_COUNT] = surfaces[:, :_GLOWING_COUNT] * (lights / lights[0])[:, :, None]
    raw[:, :, -1] = lights
    return redo_curve((from_sensor @ raw.reshape(2, 3, -1)).clip(0, 4), shoulder)


def through_camera(grey: Floats, gain: Floats, shoulder: float) -> Polynomial:
    """The correction that scales a grey surface, which shows as the linear colours `grey`, by just `gain`."""
    lights, cells = sensed(np.stack([grey, grey * gain]).reshape(2, -1, 3), shoulder), grey.size // 3
    lights = lights.astype(np.float32).swapaxes(1, 2).take(np.arange(cells + -cells % LANES), 2, mode="clip")
    shown = _shown(lights, float(shoulder)).reshape(6 * _COUNT, -1)
    scratch = np.empty((6, LANES * _COUNT), np.float32), np.empty((5, LANES * 6), np.float32)
    terms = np.empty((15, shown.shape[1]), np.float32)
    _fit(shown, _WEIGHTS, *scratch, terms)
    return Polynomial(terms.T[:cells].reshape(*grey.shape, 5) + np.eye(3, 5, dtype=np.float32))
