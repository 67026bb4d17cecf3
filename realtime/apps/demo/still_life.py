"""What stands where in the demo scene. x is right, y is up from the table, z is out from the wall."""

import math
from functools import cache
from typing import Any

import cv2
import numpy as np

from realtime.apps.demo import textures
from realtime.apps.demo.packet import SHAPE
from realtime.apps.demo.shapes import BOX, CYLINDER, ELLIPSOID, Vector
from realtime.support.arrays import Floats

PERIOD = 12.0  # seconds, after which every movement repeats
WHITE = (1.0, 1.0, 1.0)
FLAT = (-math.pi / 2, 0.0, 0.0)  # turns a texture to face upward


def _shape(
    kind: int,
    centre: Any,
    size: Vector,
    color: Vector,
    *,
    texture: int = textures.PLAIN,
    gloss: float = 0.0,
    turn: Vector = (0.0, 0.0, 0.0),
    casts: bool = True,
) -> tuple[Any, ...]:
    """A row of SHAPE. `turn` is radians about x, then z, then y."""
    about_x, about_y, about_z = (cv2.Rodrigues(axis)[0] for axis in np.diag(np.array(turn, float)))
    to_own = (about_y @ about_z @ about_x).T / np.array(size)[:, None]
    radius = max(size) if kind == ELLIPSOID else math.hypot(*size)
    crowding = min(2 * min(size), 0.5)
    return kind, centre, size, to_own, radius, crowding, casts, color, texture, gloss


def _leaf(root: Vector, lean: float, swing: float, size: Vector, color: Vector, gloss: float) -> Any:
    """A blade that grows from `root`, leaning from the vertical and swung about it."""
    outward = -math.sin(lean)
    direction = np.array([outward * math.cos(swing), math.cos(lean), -outward * math.sin(swing)])
    centre = root + 0.92 * size[1] * direction
    return _shape(ELLIPSOID, centre, size, color, texture=textures.PEEL, gloss=gloss, turn=(0, swing, lean))


def _room() -> list[Any]:
    return [
        _shape(
            BOX, (0, 1.4, -0.2), (3.6, 2.0, 0.2), (0.76, 0.76, 0.76), texture=textures.PLASTER, casts=False
        ),
        _shape(
            BOX,
            (0, -0.2, 1.9),
            (3.6, 2.0, 0.2),
            (0.56, 0.53, 0.49),
            texture=textures.TABLE,
            turn=FLAT,
            casts=False,
        ),
        _shape(BOX, (0.15, 1.36, 0.02), (0.6, 0.44, 0.03), (0.1, 0.055, 0.03), texture=textures.WOOD),
        _shape(BOX, (0.15, 1.36, 0.02), (0.57, 0.41, 0.034), WHITE, texture=textures.PRINT, casts=False),
    ]


def _fruit() -> list[Any]:
    cloth = (0.8, 0.8, 0.8)
    plate = (0.78, 0.78, 0.78)
    fruits = [
        ((-0.42, 0.2, 1.12), (0.17, 0.165, 0.17), (0.85, 0.24, 0.015), 0.35),
        ((-0.08, 0.19, 1.06), (0.165, 0.155, 0.165), (0.3, 0.5, 0.04), 0.9),
        ((-0.17, 0.18, 1.4), (0.155, 0.145, 0.155), (0.58, 0.025, 0.02), 1.0),
        ((-0.5, 0.135, 1.44), (0.145, 0.1, 0.1), (0.85, 0.64, 0.04), 0.45),
    ]
    return [
        _shape(
            BOX,
            (-0.28, -0.012, 1.25),
            (0.66, 0.55, 0.018),
            cloth,
            texture=textures.CLOTH,
            turn=(FLAT[0], 0.25, 0),
        ),
        _shape(CYLINDER, (-0.28, 0.02, 1.25), (0.47, 0.018, 0.47), plate, gloss=0.4),
        *(
            _shape(ELLIPSOID, centre, size, color, texture=textures.PEEL, gloss=gloss)
            for centre, size, color, gloss in fruits
        ),
    ]


def _books_and_vase() -> list[Any]:
    shapes = []
    covers = [
        ((0.04, 0.16, 0.26), 0.46, -0.1),
        ((0.42, 0.06, 0.05), 0.42, 0.12),
        ((0.66, 0.46, 0.1), 0.37, -0.22),
    ]
    for level, (color, half_width, angle) in enumerate(covers):
        centre, turn = np.array([1.3, 0.055 + 0.11 * level, 0.62]), (0, angle, 0)
        label = centre + 0.28 * np.array([math.sin(angle), 0, math.cos(angle)])
        shapes.append(_shape(BOX, centre, (half_width, 0.055, 0.3), color, gloss=0.1, turn=turn))
        shapes.append(_shape(BOX, label, (0.14, 0.024, 0.022), (0.75, 0.73, 0.66), turn=turn, casts=False))
    teal = (0.02, 0.3, 0.32)
    return [
        *shapes,
        _shape(ELLIPSOID, (1.36, 0.56, 0.6), (0.235, 0.25, 0.235), teal, gloss=1),
        _shape(CYLINDER, (1.36, 0.9, 0.6), (0.062, 0.13, 0.062), teal, gloss=1),
        _shape(ELLIPSOID, (1.36, 1.03, 0.6), (0.09, 0.025, 0.09), teal, gloss=1),
        _shape(CYLINDER, (0.5, 0.2, 0.62), (0.15, 0.2, 0.15), WHITE, texture=textures.BANDS, gloss=0.8),
        _shape(ELLIPSOID, (0.5, 0.4, 0.62), (0.155, 0.045, 0.155), (0.5, 0.3, 0.14), texture=textures.WOOD),
        _shape(ELLIPSOID, (0.5, 0.47, 0.62), (0.035, 0.035, 0.035), (0.5, 0.3, 0.14)),
        _shape(ELLIPSOID, (-1.3, 0.14, 1.55), (0.14, 0.14, 0.14), (0.3, 0.3, 0.3), gloss=0.7),
    ]


def _pot() -> list[Any]:
    clay = (0.52, 0.19, 0.09)
    return [
        _shape(CYLINDER, (-1.4, 0.2, 0.62), (0.23, 0.2, 0.23), clay, texture=textures.PEEL),
        _shape(CYLINDER, (-1.4, 0.42, 0.62), (0.26, 0.045, 0.26), clay),
        _shape(ELLIPSOID, (-1.4, 0.46, 0.62), (0.225, 0.025, 0.225), (0.05, 0.03, 0.02)),
    ]


@cache
def _fixed() -> Floats:
    return np.array(_room() + _fruit() + _books_and_vase() + _pot(), SHAPE)


def _plant(phase: float) -> list[Any]:
    leaves = []
    for rank, lean in enumerate((-0.85, -0.55, -0.3, -0.08, 0.14, 0.38, 0.62, 0.9)):
        size = (0.075, 0.56 - 0.27 * abs(lean), 0.025)
        color = (0.06 + 0.03 * (rank % 3), 0.24 + 0.05 * (rank % 3), 0.05)
        root = (-1.4 - 0.1 * lean, 0.44, 0.56 + 0.06 * (rank % 3))
        sway = 0.025 * math.sin(4 * phase + rank)
        leaves.append(_leaf(root, lean + sway, 0.5 * math.sin(2.4 * rank), size, color, 0.3))
    return leaves


def _ball(phase: float) -> Any:
    radius, x = 0.2, 0.85 + 0.5 * math.sin(2 * phase)
    size, turn = (radius, radius, radius), (0.35, 0, -x / radius)
    return _shape(ELLIPSOID, (x, radius, 1.6), size, WHITE, texture=textures.BEACH_BALL, gloss=0.8, turn=turn)


def _palm(phase: float, sun: Floats) -> list[Any]:
    """Fronds out of view, between the sun and the wall, whose shadow sweeps across the picture."""
    root = np.array([-0.3 + 1.3 * math.sin(phase - 0.3), 2.15, 0]) + 2.6 * sun
    leans = math.pi + 0.25 * math.cos(phase) + np.linspace(-1.0, 1.0, 5)
    return [_leaf(tuple(root), lean, 0, (0.16, 0.8, 0.06), WHITE, 0) for lean in leans]


def sun_direction(seconds: float) -> Floats:
    bearing = -0.55 + 0.25 * math.sin(math.tau * seconds / PERIOD)
    return np.array([0.8 * math.sin(bearing), 0.6, 0.8 * math.cos(bearing)])


def shapes_at(seconds: float) -> Floats:
    phase = math.tau * seconds / PERIOD
    moving = [*_plant(phase), _ball(phase), *_palm(phase, sun_direction(seconds))]
    return np.concatenate([_fixed(), np.array(moving, SHAPE)])
