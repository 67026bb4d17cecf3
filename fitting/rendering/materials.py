"""What things are made of, in about the shares in which they are met."""

import numpy as np

from fitting.rendering.stage import Material, Stage
from fitting.rendering.textures import PATTERN_SCALE

# Linear sRGB.
_WOODS = [[0.55, 0.36, 0.19], [0.36, 0.18, 0.07], [0.2, 0.085, 0.035], [0.07, 0.035, 0.02], [0.4, 0.31, 0.22]]
_PAINTS = [
    [0.75, 0.66, 0.5],
    [0.6, 0.5, 0.38],
    [0.8, 0.7, 0.4],
    [0.42, 0.53, 0.65],
    [0.45, 0.53, 0.4],
    [0.7, 0.5, 0.45],
]
_EARTHS = [[0.45, 0.34, 0.22], [0.2, 0.14, 0.09], [0.35, 0.14, 0.08], [0.5, 0.45, 0.36]]
_GREENS = [[0.07, 0.16, 0.025], [0.15, 0.22, 0.04], [0.04, 0.1, 0.035], [0.28, 0.25, 0.08]]


def _near(stage: Stage, colors: list[list[float]]) -> np.ndarray:
    color = np.log(stage.random.choice(colors))
    color = color.max() + (color - color.max()) * stage.random.uniform(0.7, 1.15)
    return np.exp(color + stage.random.normal(0, 0.04, 3) + stage.random.normal(0, 0.15)).clip(max=0.85)


def grey(stage: Stage, darkest: float, lightest: float) -> np.ndarray:
    """No real grey is quite neutral, and most are a little yellow."""
    tint = stage.random.normal(0.012, 0.022) * np.array([0.7, 0.2, -1]) + stage.random.normal(0, 0.006, 3)
    return stage.between(darkest, lightest) * np.exp(tint)


def dye(stage: Stage) -> np.ndarray:
    """White, black or grey; a colour out of a photo; or a pure one."""
    if stage.chance(0.42):
        return grey(stage, *stage.random.choice([(0.65, 0.85), (0.015, 0.06), (0.06, 0.6)]))
    if stage.chance(0.6):
        pixels = stage.textures.pixels[stage.texture("picture", "object")].reshape(-1, 3)
        return 0.8 * (stage.random.choice(pixels) / 255) ** 2 + 0.015
    color = np.exp(stage.random.normal(0, 1.1, 3))
    return color / color.max() * stage.between(0.12, 0.8)


def _patterned(stage: Stage, color: np.ndarray, kinds: str, repeat: float, glossy: float = 0.0) -> Material:
    texture, repeat = stage.texture(*kinds.split()), repeat * stage.between(0.6, 1.6)
    return Material(
        color * PATTERN_SCALE, texture, repeat, 0.04 * stage.chance(glossy), stage.between(0.06, 0.4)
    )


def plastic(stage: Stage) -> Material:
    return Material(dye(stage), gloss=0.04 * stage.chance(0.7), roughness=stage.between(0.06, 0.4))


def metal(stage: Stage) -> Material:
    return Material(grey(stage, 0.02, 0.2), gloss=stage.between(0.04, 0.5), roughness=stage.between(0.1, 0.4))


def wood(stage: Stage) -> Material:
    return _patterned(stage, _near(stage, _WOODS), "wood", 1.1, 0.7)


def board(stage: Stage) -> Material:
    """Of furniture."""
    if stage.chance(0.5):
        return wood(stage)
    return Material(grey(stage, 0.6, 0.85), gloss=0.04) if stage.chance(0.5) else plastic(stage)


def cloth(stage: Stage) -> Material:
    color = _near(stage, _PAINTS) * stage.between(0.3, 1) if stage.chance(0.2) else dye(stage)
    return _patterned(stage, color, "weave mottle mottle grain", 0.5)


def wall(stage: Stage) -> Material:
    draw = stage.random.random()
    if draw < 0.55:
        return Material(grey(stage, 0.6, 0.85) if stage.chance(0.8) else grey(stage, 0.15, 0.6))
    if draw < 0.85:
        return Material(
            _near(stage, _PAINTS) ** stage.random.uniform(0.4, 1.1) * 0.9 if draw < 0.77 else dye(stage)
        )
    if draw < 0.89:
        return wood(stage)
    color = grey(stage, 0.3, 0.8) if stage.chance(0.55) else _near(stage, _EARTHS + _PAINTS)
    return _patterned(stage, color, "bricks tiles weave mottle", 1.0, 0.3)


def floor(stage: Stage) -> Material:
    if stage.chance(0.45):
        return wood(stage)
    color = grey(stage, 0.08, 0.7) if stage.chance(0.55) else _near(stage, _EARTHS + _PAINTS) * 0.7
    return _patterned(stage, color, "tiles mottle grain", 1.5, 0.5)


def foliage(stage: Stage) -> Material:
    return _patterned(stage, _near(stage, _GREENS), "mottle", 0.7, 0.3)


def masonry(stage: Stage) -> Material:
    color = grey(stage, 0.2, 0.8) if stage.chance(0.45) else _near(stage, _EARTHS + _PAINTS)
    return _patterned(stage, color, "bricks bricks mottle grain wood", 1.5)


def ground(stage: Stage) -> Material:
    if stage.chance(0.2):
        return _patterned(stage, _near(stage, _GREENS), "grain mottle", 1.2)
    color = grey(stage, 0.08, 0.55) if stage.chance(0.6) else _near(stage, _EARTHS)
    return _patterned(stage, color, "grain grain mottle mottle tiles bricks", 2.2)


def printed(stage: Stage, *kinds: str) -> Material:
    return Material(np.full(3, 0.9), stage.texture(*kinds))
