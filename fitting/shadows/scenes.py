"""Training pictures: photos and made-up ground, with added shadows and added things that are only dark."""

from collections import Counter

import cv2
import numpy as np

from fitting.shadows.photos import Photo
from fitting.shadows.shapes import Shapes

GAMMA = np.float32(2.2)
SKYLIGHT = np.float32([-1.0, -0.1, 1.1])  # the direction in log RGB from sunlit to shaded
SKIN, SKY = np.float32([1.0, 0.58, 0.42]), np.float32([0.35, 0.58, 1.0])


def _mixed(under: np.ndarray, over: np.ndarray, cover: np.ndarray) -> np.ndarray:
    return cv2.blendLinear(under, over, 1 - cover, cover)


def _coloured(plane: np.ndarray, color: np.ndarray) -> np.ndarray:
    return cv2.merge([plane * float(channel) for channel in color])


class Scenes:
    """Works in linear light. A scene is a picture and its true shadow mask."""

    def __init__(self, photos: list[Photo], side: int, seed: int) -> None:
        self.random, self.side = np.random.default_rng(seed), side
        self.uniform = self.random.uniform
        self.shapes = Shapes(self.random, side)
        self.fills = self._pool(photos, "interiors", "outdoors")
        self.grains = self._pool(photos, "grains")
        self.interiors = self._pool(photos, "interiors")
        self.portraits = self._pool(photos, "portraits")
        self.labelled = self._pool(photos, "istd", "sbu", "uiuc") + self._pool(photos, "sbu")

    @staticmethod
    def _pool(photos: list[Photo], *sources: str) -> list[Photo]:
        """Photos repeated so that a scene with many shots does not outweigh the others."""
        chosen = [photo for photo in photos if photo.source in sources]
        shots = Counter((photo.source, photo.scene) for photo in chosen)
        return [
            photo for photo in chosen for _ in range(round(12 / shots[photo.source, photo.scene] ** 0.6) or 1)
        ]

    def _chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def _crop(
        self, pool: list[Photo], least: float = 0.55, turn: float = 12
    ) -> tuple[np.ndarray, np.ndarray]:
        photo = pool[self.random.integers(len(pool))]
        size = np.array(photo.mask.shape[::-1])
        span = np.minimum(
            np.sqrt(size.prod()) * self.uniform(least, 1.05) * self.uniform(0.85, 1.15, 2), size
        )
        degrees = self.uniform(-turn, turn) + 90 * self.random.integers(4) * self._chance(0.08)
        view = cv2.getRotationMatrix2D((0, 0), degrees, 1) * span[:, None] / self.side
        view[:, 2] = self.uniform(span / 2, size - span / 2 + 1e-6) - view[:, :2].sum(1) * self.side / 2
        options = {"flags": cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP, "borderMode": cv2.BORDER_REFLECT}
        image, mask = (
            cv2.warpAffine(each, view, (self.side,) * 2, **options) / np.float32(255)
            for each in (photo.image, photo.mask)
        )
        return (image + np.float32(1e-3)) ** GAMMA, mask

    def _color(self, darkest: float, lightest: float) -> np.ndarray:
        hue = self.random.normal(0, self.random.choice([0.05, 0.2, 0.6]), 3) - SKYLIGHT * self.uniform(
            -0.1, 0.3
        )
        return np.float32(np.exp(hue - hue.max() / 2 + self.uniform(np.log(darkest), np.log(lightest))))

    def _surface(self, color: np.ndarray) -> np.ndarray:
        if self._chance(0.5):
            texture = self._crop(self.grains if self._chance(0.5) else self.fills, 0.4, 180)[0]
            texture = np.log(texture + np.float32(0.01))
            texture = np.exp((texture - cv2.blur(texture, (9, 9))) * self.uniform(0.1, 0.9))
            return cv2.transform(texture, np.diag(color))
        grain = sum(self.shapes.noise(cells) * self.uniform() ** 2 for cells in (5, 25, self.side * 0.7))
        return _coloured(np.exp(grain * self.uniform(0.02, 0.3)), color)

    def _ground(self) -> np.ndarray:
        color = self._color(0.1, 0.6)
        image = self._surface(color)
        if self._chance(0.55):
            cells, joints = self.shapes.tiles()
            image *= _coloured(
                np.exp(cells * self.uniform(0, 0.2) - joints * self.uniform(-0.5, 1.5)), np.ones(3)
            )
            if self._chance(0.6):
                paint = np.float32(cells > self.uniform(0, 1.3))
                image = _mixed(image, cv2.transform(image, np.diag(self._color(0.07, 0.8) / color)), paint)
        for _ in range(self.random.integers(3)):
            image = _mixed(image, self._surface(self._color(0.05, 0.7)), self.shapes.polygon())
        return image

    def _thing(self) -> np.ndarray:
        """The look of an object: its own texture and shading, unrelated to what it hides."""
        color = self._color(0.006, 0.3)
        if self._chance(0.5):
            fill = self._crop(self.fills, 0.3)[0] ** np.float32(self.uniform(0.4, 1))
            return cv2.transform(fill, np.diag(color / fill.mean()))
        folds = self.shapes.noise(6) + 0.5 * np.abs(self.shapes.noise(14))
        if self._chance(0.25):
            folds += 2 * self.shapes.tiles()[self.random.integers(2)]
        return self._surface(color) * _coloured(np.exp(folds * self.uniform(0.08, 0.5)), np.ones(3))

    def _sky(self) -> tuple[np.ndarray, np.ndarray]:
        """Blue with clouds, down to a ragged horizon, as (look, cover)."""
        height = np.linspace(0, 1, self.side, dtype=np.float32)[:, None]
        noise = self.shapes.noise
        blue = _coloured(
            np.exp(2 * height + 0.05 * noise(3)), SKY ** self.uniform(0.3, 2.2) * self.uniform(0.1, 0.6)
        )
        clouds = np.clip(
            (noise(5) + 0.4 * noise(14) + 0.2 * noise(40) - self.uniform(0, 2)) * self.uniform(0.4, 2), 0, 1
        )
        horizon = self.uniform(0.1, 0.45) + (noise(5) + 0.3 * noise(30)) * self.uniform(0, 0.08)
        return _mixed(blue, np.full_like(blue, self.uniform(0.5, 0.9)), clouds), np.clip(
            (horizon - height) * self.side, 0, 1
        )

    def _person(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Shoulders, hair and a face, each as (look, cover)."""
        centre, size = self.uniform((0.2, 0.2), (0.8, 0.55)), self.uniform(0.07, 0.2)
        ellipse, stretch = self.shapes.ellipse, self.uniform(0.85, 1.2, 6) * size
        skin = _coloured(
            np.exp(self.shapes.noise(12) * 0.25),
            SKIN ** self.uniform(0.7, 1.5) * np.exp(self.uniform(-3, -0.4)),
        )
        hair = self._surface(SKIN ** self.uniform(0, 1.2) * np.exp(self.uniform(-5, -2.3)))
        return [
            (self._thing(), ellipse(centre + np.array([0, 4.3 * size]), stretch[:2] * (2.2, 3.3))),
            (hair, ellipse(centre - (0, 0.2 * size), stretch[2:4] * (1, 1.2))),
            (skin, ellipse(centre + np.array([0, 0.2 * size]), stretch[4:] * (0.75, 1))),
        ]

    def _shade(self, image: np.ndarray, mask: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        cover = cv2.GaussianBlur(self.shapes.any(), (0, 0), np.exp(self.uniform(-1, 1.1)))
        if self._chance(0.3):
            cover = cv2.blendLinear(
                cover, cv2.blur(cover, (7, 7)), *np.abs([self.shapes.noise(2), self.shapes.noise(2)])
            )
        depth = self.uniform(0.35, 2.8)
        blueness = self.uniform(-0.04, 0.22) if self._chance(0.75) else self.uniform(0.2, 0.8) / max(depth, 1)
        tint = SKYLIGHT * blueness + self.random.normal(0, 0.015, 3)
        ambient = np.exp(_coloured(depth + 0.1 * depth * self.shapes.noise(3), tint - 1))
        added = np.clip(3 * cover - 1, 0, 1)
        return _mixed(image, image * ambient, cover * (1 - mask)), np.maximum(mask, added)

    def _varied(self, image: np.ndarray, mask: np.ndarray) -> np.ndarray:
        """A labelled photo with lighter or deeper shadows, or on surfaces of another colour."""
        if self._chance(0.3):
            change = self.uniform(-0.4, 0.4) + SKYLIGHT * self.random.normal(0, 0.06)
            image = image * np.exp(_coloured(cv2.GaussianBlur(mask, (0, 0), 1), change))
        if self._chance(0.25):
            tinted = cv2.transform(image, np.diag(np.exp(self.random.normal(0, 0.25, 3))))
            image = _mixed(image, tinted, self.shapes.polygon()) if self._chance(0.5) else tinted
        return image

    def _photographed(self, image: np.ndarray) -> np.ndarray:
        """Through a camera of random exposure, balance, saturation, curve, sharpness and noise."""
        cast = np.exp(
            self.random.normal(0, 0.05, 3) + SKYLIGHT * self.random.normal(0, 0.1) + self.uniform(-0.6, 0.5)
        )
        saturation = self.uniform(0.7, 1.25)
        image = cv2.transform(image, np.diag(cast) @ (saturation * np.eye(3) + (1 - saturation) / 3))
        encoded = np.clip(image, 1e-6, 1) ** np.float32(self.uniform(0.85, 1.2) / GAMMA)
        encoded += np.float32(self.uniform(-0.2, 0.5)) * encoded * (1 - encoded) * (2 * encoded - 1)
        softness = self.uniform(-0.6, 0.8)
        encoded = cv2.addWeighted(
            encoded, 1 - softness, cv2.GaussianBlur(encoded, (3, 3), 0), softness, self.uniform(-0.03, 0.04)
        )
        if self._chance(0.3):
            encoded += self.random.standard_normal(encoded.shape, np.float32) * np.float32(
                self.uniform(0, 0.01)
            )
        return encoded.clip(0, 1)

    def draw(self) -> tuple[np.ndarray, np.ndarray]:
        """An sRGB picture in 0..1, and its mask."""
        if self.labelled and self._chance(0.55):
            (image, mask), shadows, things, people, skies = self._crop(self.labelled), 0.2, 0.08, 0.05, 0.04
            image = self._varied(image, mask)
        elif self._chance(0.5):
            pool = self.portraits if self.portraits and self._chance(0.4) else self.interiors
            (image, mask), shadows, things, people, skies = self._crop(pool, 0.45), 0.2, 0.15, 0.25, 0.0
        else:
            image, mask = self._ground(), np.zeros((self.side,) * 2, np.float32)
            shadows, things, people, skies = 0.85, 0.35, 0.2, 0.15
        if self._chance(shadows):
            image, mask = self._shade(image, mask)
        layers = [self._sky()] if self._chance(skies) else []
        if self._chance(things):
            layers.append((self._thing(), self.shapes.any()))
        if self._chance(people):
            layers += self._person()
        for look, cover in layers:
            image, mask = _mixed(image, look, cover), mask * (1 - cover)
        return self._photographed(image), mask
