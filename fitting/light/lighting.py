"""Rendered scenes with their lights turned on, in any strengths and colours."""

import cv2
import numpy as np

from fitting.light import moods, staging
from fitting.rendering.passes import CEILING, LAMP, LIGHTS, SCREENS, SKY, SUN, Render

SETTINGS = "room", "call", "yard"
_BY_WINDOW = np.isin(np.arange(LIGHTS + 1), (SUN, SKY))


class Lighting:
    """One view of a render. `levels` holds the strength of each pass."""

    def __init__(self, rng: np.random.Generator, render: Render, side: int) -> None:
        self.rng, self.is_outdoors = rng, render.setting == "yard"
        halves = render.pixels()["passes"]
        passes = np.float32(halves.reshape(*halves.shape[:2], -1))
        self.passes = staging.cropped(rng, side, passes, mixes=True)[0].reshape(side, side, -1, 3)
        # What each light gives to the better lit part of the view, as the unit of its strength.
        self._units = np.quantile(self.passes[::4, ::4, :, 1], 0.7, (0, 1)) + 1e-4
        self.levels = np.zeros(LIGHTS + 1)

    def by_day(self) -> None:
        rng = self.rng
        sun = np.exp(rng.uniform(0, 2.3)) * (rng.random() < (0.7 if self.is_outdoors else 0.35))
        self.levels[[SUN, SKY]] = np.array([sun * (1 if self.is_outdoors else 2), 1]) / self._units[SKY]

    def by_lamps(self) -> None:
        rng = self.rng
        strengths = np.exp(rng.normal(0, 0.7, 2)) * rng.choice([(1, 0), (0, 1), (1, 1), (1, 1)])
        strengths = (1, 0) if self.is_outdoors else strengths / strengths.sum()
        self.levels[[CEILING, LAMP]] = strengths / self._units[[CEILING, LAMP]]

    def usually(self) -> None:
        draw = 0 if self.is_outdoors else self.rng.random()
        if draw < 0.65:
            self.by_day()
        if draw > 0.3:
            self.by_lamps()

    def by_both(self) -> None:
        self.by_day()
        self.by_lamps()
        self.levels[_BY_WINDOW] *= np.exp(self.rng.normal(-0.2, 0.9))

    def mireds(self) -> np.ndarray:
        """Of real lights: the sun, the sky, tubes or bulbs overhead, a lamp, and screens."""
        uniform = self.rng.uniform
        overhead = uniform(160, 280) if self.rng.random() < 0.4 else uniform(280, 380)
        lamp = uniform(120, 200) if self.rng.random() < 0.15 else uniform(290, 420)
        return np.array([uniform(170, 230), uniform(95, 175), overhead, lamp, uniform(110, 170)])

    def shares(self) -> np.ndarray:
        """Of the view's light."""
        given = self.levels * self._units * (np.arange(LIGHTS + 1) != SCREENS)
        return given / given.sum()

    def in_a_mood(self) -> np.ndarray:
        """The lights' colours in linear sRGB: a sunset or a night outdoors, and gels indoors."""
        rng, colors = self.rng, np.ones((LIGHTS + 1, 3), np.float32)
        if not self.is_outdoors:
            self.levels[[CEILING, LAMP]] = np.exp(rng.normal(0, 0.4, 2)) / self._units[[CEILING, LAMP]]
            colors[[CEILING, LAMP]] = moods.one_of(rng, moods.GELS), moods.one_of(rng, moods.GELS)
            return colors
        colors[[SUN, CEILING]], colors[SKY] = moods.one_of(rng, moods.GLOWS), moods.one_of(rng, moods.DUSKS)
        self.by_day()
        if rng.random() < 0.4:
            self.by_lamps()
            self.levels[[SUN, SKY]] *= (0, rng.uniform(0.05, 1))
        return colors

    def seen(self, matrix: np.ndarray, colors: np.ndarray) -> np.ndarray:
        """By a sensor, which `matrix` gives from linear sRGB. `colors` are the lights', as it sees them."""
        self.levels[SCREENS] = self.levels[SCREENS] or (self.levels * self._units).sum() * self.rng.uniform(
            0.8, 3
        )
        mix = np.float32(
            np.hstack(
                [level * color[:, None] * matrix for level, color in zip(self.levels, colors, strict=True)]
            )
        )
        return cv2.max(self.passes.reshape(*self.passes.shape[:2], -1) @ mix.T, 0)

    def split(self, matrix: np.ndarray, colors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The view under white lights, and the colour of the light at each pixel."""
        white, lit = self.seen(matrix, np.ones_like(colors)), self.seen(matrix, colors)
        floor = 1e-3 * float(white.mean()) + 1e-9
        return white, np.float32((lit + floor * (self.shares() @ colors)) / (white + floor))
