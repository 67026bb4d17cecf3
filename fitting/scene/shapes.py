"""Random outlines, as float32 pictures that are 1 inside."""

import cv2
import numpy as np


class Shapes:
    def __init__(self, random: np.random.Generator, shape: tuple[int, int]) -> None:
        self.random, self.shape, self.size = random, shape, np.array(shape[::-1])

    def noise(self, cells: float) -> np.ndarray:
        """Smooth noise of about unit spread, with about that many bumps across."""
        size = (max(int(cells * self.random.uniform(0.7, 1.4)), 2) for _ in range(2))
        values = self.random.standard_normal(tuple(size), np.float32)
        return cv2.resize(values, self.shape[::-1], interpolation=cv2.INTER_CUBIC)

    def _canvas(self) -> np.ndarray:
        return np.zeros(2 * self.size[::-1], np.uint8)

    def _finished(self, canvas: np.ndarray) -> np.ndarray:
        return cv2.resize(canvas, self.shape[::-1], interpolation=cv2.INTER_AREA) / np.float32(255)

    def _point(self, place: np.ndarray) -> np.ndarray:
        return np.int32(np.asarray(place) * 2 * self.size)

    def polygon(self, least: float = 0.08, most: float = 0.8) -> np.ndarray:
        uniform = self.random.uniform
        corners = self.random.integers(3, 10)
        turns = (np.arange(corners) + uniform(-0.3, 0.3, corners)) * 2 * np.pi / corners
        outline = np.stack([np.cos(turns), np.sin(turns)], -1) * uniform(0.6, 1, (corners, 1))
        outline = outline @ (np.eye(2) + uniform(-0.6, 0.6, (2, 2))) * least * (most / least) ** uniform()
        return self._finished(cv2.fillPoly(self._canvas(), [self._point(outline + uniform(0, 1, 2))], 255))

    def limbs(self) -> np.ndarray:
        """Joined strokes, like figures, poles and branches."""
        canvas, uniform = self._canvas(), self.random.uniform
        joints, size = [uniform(0.1, 0.9, 2)], uniform(0.08, 0.35)
        for _ in range(self.random.integers(2, 9)):
            start = joints[self.random.integers(len(joints))]
            joints.append(start + self.random.normal(0, size, 2))
            width = int(len(canvas) * size * np.exp(uniform(-3, -0.3))) + 2
            cv2.line(canvas, self._point(start), self._point(joints[-1]), 255, width)
        return self._finished(canvas)

    def foliage(self) -> np.ndarray:
        uniform = self.random.uniform
        field = self.noise(3) + uniform(0, 0.6) * self.noise(10) + uniform(0, 0.5) * self.noise(35)
        return np.clip((field - uniform(-0.2, 1)) * 12, 0, 1)

    def wall(self) -> np.ndarray:
        """All that lies past a line, as in the shade of a building."""
        turn, (x, y) = self.random.uniform(0, 2 * np.pi), self.random.uniform(0.25, 0.75, 2) * self.size
        down, across = np.indices(self.shape, np.float32, sparse=True)
        distance = (across - x) * np.cos(turn) + (down - y) * np.sin(turn)
        return np.float32(np.clip(distance + self.noise(5) * self.random.uniform(0, 3) ** 2, 0, 1))

    def any(self) -> np.ndarray:
        kind = self.random.choice(
            [self.polygon, self.limbs, self.foliage, self.wall], p=[0.32, 0.28, 0.28, 0.12]
        )
        return np.maximum(kind(), self.limbs()) if self.random.random() < 0.25 else kind()

    def tiles(self) -> tuple[np.ndarray, np.ndarray]:
        """Paving or stripes in perspective: a random value for each tile, and the joints between them."""
        uniform = self.random.uniform
        pitch, count = int(uniform(10, 44)), 16
        values = self.random.standard_normal((count if uniform() < 0.6 else 1, count), np.float32)
        cells = cv2.resize(values, (count * pitch,) * 2, interpolation=cv2.INTER_NEAREST)
        joints = np.zeros_like(cells)
        joints[:, ::pitch] = joints[:: pitch * self.random.integers(1, 3)] = 1
        scale = uniform(0.6, 1.1) * 160 / self.shape[0]
        view = np.vstack([cv2.getRotationMatrix2D((0, 0), uniform(0, 360), scale), [0, 0, 1]])
        view[:, 0] *= uniform(0.3, 1)
        view[:2, 2], view[2, 1] = count * pitch / 2, uniform(0, 1) / self.shape[0]
        options = {"flags": cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP, "borderMode": cv2.BORDER_WRAP}
        cells, joints = (
            cv2.warpPerspective(each, view, self.shape[::-1], **options) for each in (cells, joints)
        )
        return cells, joints
