"""The demo scene's surfaces, painted from fixed seeds."""

from functools import cache

import cv2
import numpy as np

from realtime.support.arrays import Floats

SIDE = 384
PLAIN, PLASTER, TABLE, WOOD, CLOTH, PRINT, BEACH_BALL, BANDS, PEEL = range(9)


def _noise(seed: int, rows: int, columns: int) -> Floats:
    """Smooth noise in about -1..1."""
    cells = np.random.default_rng(seed).uniform(-1, 1, (rows, columns)).astype(np.float32)
    return cv2.resize(cells, (SIDE, SIDE), interpolation=cv2.INTER_CUBIC)[..., None]


def _coordinates() -> tuple[Floats, Floats]:
    """x to the right and y upward, in -1..1."""
    steps = np.linspace(-1, 1, SIDE, dtype=np.float32)
    return steps[None, :, None], -steps[:, None, None]


def _painted(ground: Floats, inside: Floats, color: tuple[float, float, float]) -> Floats:
    """Paint where `inside` is positive, with a soft edge one texel wide."""
    return ground + np.clip(inside * SIDE / 2 + 0.5, 0, 1) * (np.array(color, np.float32) - ground)


def _bricks() -> Floats:
    x, y = _coordinates()
    course = y * 13
    run = x * 8 + np.floor(course) / 2
    joint = np.minimum(abs(course % 1 - 0.5) * -1 + 0.5, 3 * (0.5 - abs(run % 1 - 0.5)))
    tone = np.sin(np.floor(course) * 12.9 + np.floor(run) * 78.2)
    return (1 - 0.2 * np.clip(1.3 - joint * 12, 0, 1)) * (0.95 + 0.025 * tone + 0.025 * _noise(1, 200, 200))


def _planks() -> Floats:
    _, y = _coordinates()
    tone = np.sin(np.floor(y * 6) * 12.9)
    grain = 0.05 * _noise(2, 300, 14) + 0.04 * _noise(3, 90, 6) + 0.015 * _noise(4, 250, 250)
    return _painted(0.9 + 0.04 * tone + grain, 0.003 - (0.5 - abs(y * 6 % 1 - 0.5)) / 6, (0.5, 0.48, 0.46))


def _gingham() -> Floats:
    x, y = _coordinates()
    dyed = sum(np.clip(np.sin(axis * 7.5 * np.pi + np.pi / 2) * 6 + 0.5, 0, 1) for axis in (x, y))
    return np.array([0.42, 0.62, 0.76], np.float32) ** dyed * (0.96 + 0.04 * _noise(5, 150, 150))


def _landscape() -> Floats:
    x, y = _coordinates()
    picture = _painted(
        np.array([0.5, 0.68, 0.76]), 0.24 - np.hypot(1.4 * x - 0.45, y - 0.3), (0.85, 0.42, 0.06)
    )
    hills = [(0.24, 0.42, 0.46), (0.07, 0.25, 0.27), (0.62, 0.46, 0.1), (0.48, 0.12, 0.06)]
    for rank, color in enumerate(hills):
        picture = _painted(picture, 0.08 - 0.21 * rank + 0.13 * np.sin(3.4 * x + 2.4 * rank + 3) - y, color)
    return _painted(picture, np.maximum(abs(x) - 0.84, abs(y) - 0.78), (0.82, 0.82, 0.82))


def _beach_ball() -> Floats:
    x, y = _coordinates()
    white = (0.8, 0.8, 0.8)
    panels = np.array([(0.7, 0.04, 0.03), white, (0.03, 0.2, 0.62), white, (0.8, 0.55, 0.03), white])
    panel = np.floor(np.arctan2(y, x)[..., 0] * 3 / np.pi).astype(int)
    return _painted(panels[panel], 0.18 - np.hypot(x, y), white)


def _bands() -> Floats:
    _, y = _coordinates()
    return _painted(np.array([0.8, 0.8, 0.8]), 0.06 - abs(abs(abs(y) - 0.3) - 0.15), (0.03, 0.09, 0.32))


@cache
def textures() -> Floats:
    """Linear reflectances, indexed by the names above."""
    wood = 0.85 + 0.15 * _noise(6, 80, 5)
    peel = 0.93 + 0.04 * _noise(7, 40, 40) + _noise(8, 4, 6) * np.array([0.02, 0.14, 0.02])
    each = np.ones(1), _bricks(), _planks(), wood, _gingham(), _landscape(), _beach_ball(), _bands(), peel
    return np.stack([np.broadcast_to(texture, (SIDE, SIDE, 3)) for texture in each], dtype=np.float32)
