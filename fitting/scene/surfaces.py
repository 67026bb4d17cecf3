"""Made-up ground and roads, in linear light."""

from collections.abc import Callable

import cv2
import numpy as np

from fitting.scene.canvas import SKYLIGHT, coloured, mixed, tinted
from fitting.scene.shapes import Shapes


class Surfaces:
    def __init__(self, shapes: Shapes, any_photo: Callable[[], np.ndarray]) -> None:
        self.shapes, self.random, self.any_photo = shapes, shapes.random, any_photo

    def color(self, darkest: float, lightest: float) -> np.ndarray:
        random = self.random
        hue = random.normal(0, random.choice([0.05, 0.2, 0.6]), 3) - SKYLIGHT * random.uniform(-0.1, 0.3)
        return np.float32(np.exp(hue - hue.max() / 2) * darkest * (lightest / darkest) ** random.uniform())

    def paint(self, under: np.ndarray, darkest: float, lightest: float) -> np.ndarray:
        """Few paints are just as skylight would leave the colour `under` them, and many shadows are."""
        while True:
            step = np.log((color := self.color(darkest, lightest)) / under)
            blueness, greenness = step[2] - step[0], step[1] - (step[0] + step[2]) / 2
            is_like_shadow = 0 < blueness < -0.6 * step.mean() and abs(greenness) < 0.12
            if not is_like_shadow or self.random.uniform() < 0.2:
                return color

    def material(self, color: np.ndarray) -> np.ndarray:
        uniform = self.random.uniform
        if uniform() < 0.4:
            texture = cv2.log(self.any_photo() + np.float32(0.01))
            return tinted(cv2.exp((texture - cv2.blur(texture, (7, 7))) * uniform(0.1, 0.7)), color)
        grain = sum(self.shapes.noise(cells) * uniform() ** 2 for cells in (5, 25, 120))
        return coloured(np.exp(grain * uniform(0.02, 0.3)), color)

    def ground(self) -> np.ndarray:
        uniform, color = self.random.uniform, self.color(0.1, 0.65)
        image = self.material(color)
        if uniform() < 0.55:
            cells, joints = self.shapes.tiles()
            image *= np.exp(cells * uniform(0, 0.2) - joints * uniform(-0.5, 1.5))[..., None]
            if uniform() < 0.6:
                painted = np.float32(cells > uniform(0, 1.3))
                image = mixed(image, tinted(image, self.paint(color, 0.05, 0.8) / color), painted)
        for _ in range(self.random.integers(3)):
            image = mixed(image, self.material(self.paint(color, 0.04, 0.7)), self.shapes.polygon())
        return self._marked(image) if uniform() < 0.3 else image

    def _marked(self, image: np.ndarray) -> np.ndarray:
        """The lines of a car park or a court, which are no sunlit gaps in a shadow."""
        random, (down, across) = self.random, np.indices(self.shapes.shape, np.float32, sparse=True)
        turn, width, lines = random.uniform(0, np.pi), np.exp(random.uniform(0, 2.3)), np.float32(0)
        for _ in range(random.integers(1, 4)):
            y, x = random.uniform(0, self.shapes.shape)
            angle = turn + random.choice([0, 0, np.pi / 2]) + random.normal(0, 0.1)
            away = np.abs((across - x) * np.cos(angle) + (down - y) * np.sin(angle))
            lines = np.maximum(lines, np.clip(width / 2 + 0.5 - away, 0, 1))
        paint = random.uniform(1.5, 6) * np.array([1, 1, random.choice([1, 1, 1, 0.3])])
        return mixed(image, np.minimum(tinted(image, paint), 1.2), np.float32(lines))

    def road(self, horizon: float) -> tuple[np.ndarray, np.ndarray]:
        """Tarmac with lanes and verges that meet at a height in the picture, and how much of it is road."""
        uniform, (height, width) = self.random.uniform, self.shapes.shape
        grey = np.exp(uniform(-2.8, -1) + SKYLIGHT * self.random.normal(0, 0.1))
        image = self.material(np.float32(grey))
        down, across = np.indices((height, width), np.float32, sparse=True)
        depth = np.maximum(down / height - horizon, 1e-3)
        lane = np.float32(
            (across / width - uniform(0.1, 0.9)) / depth * (1 - horizon) * uniform(1, 4) + uniform(-1, 1)
        )
        wear = np.interp(lane, np.linspace(-6, 6, 70), self.random.normal(0, uniform(0, 0.18), 70))
        image *= np.exp(np.float32(wear))[..., None]
        dashes = (uniform(1, 5) * (1 - horizon) / depth + np.floor(lane + 0.5) * 0.37) % 1 < uniform(0.3, 1.2)
        lines = cv2.GaussianBlur(
            np.float32((np.abs((lane + 0.5) % 1 - 0.5) < uniform(0, 0.03)) & dashes), (3, 3), 0
        )
        image = mixed(
            image, tinted(image, uniform(1.5, 5) * np.array([1, 1, self.random.choice([1, 1, 0.3])])), lines
        )
        cover = np.clip((uniform(1, 4) - np.abs(lane)) * 20, 0, 1) * (depth > 0.004)
        return image, np.float32(cover)
