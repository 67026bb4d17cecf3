"""Scenes in which darkness and shadow part ways, for the network that must tell them apart."""

from pathlib import Path

import cv2
import numpy as np

from fitting.rendering.passes import Render
from fitting.scene.canvas import SKYLIGHT, Canvas, coloured
from fitting.scene.cutouts import objects_of
from fitting.scene.opinions import with_opinion
from fitting.scene.photos import PERSON, SHADOW, THING, Photo
from fitting.scene.scenes import Scenes

MOST_SHADOW = 0.55  # of a view
_NO_SHADOW = np.float32([1, 0, 1, 1])  # the weights on an object: it is no subject for `exposure` either


class HardScenes(Scenes):
    def __init__(self, photos: list[Photo], rendered: list[Render], work: Path) -> None:
        """People and vehicles are cut out before the large teacher adds its own, whose outlines are rough."""
        super().__init__(photos, rendered)
        taught = {photo: with_opinion(photo, work) for photo in photos}
        self.pools = {name: [taught.get(each, each) for each in pool] for name, pool in self.pools.items()}
        self.pools["object"] = [cutout for photo in taught.values() for cutout in objects_of(photo)]

    def rendered(self) -> Canvas:
        """A view that lies mostly in shadow cannot show that it does, so another is taken."""
        while (canvas := super().rendered()).labels[..., SHADOW].mean() > MOST_SHADOW:
            pass
        labels, weights = canvas.labels, canvas.weights
        is_black_object = (labels[..., THING] > labels[..., PERSON]) & (weights[..., PERSON] > 0)
        labels[is_black_object], weights[is_black_object] = 0, _NO_SHADOW
        return canvas

    def sharp(self) -> Canvas:
        """Shadows as sharp as the edges of materials, so that only their colour and the texture tell them."""
        canvas = self.blank(self.surfaces.ground())
        cover = self.shapes.polygon() if self.chance(0.6) else self.shapes.any()
        canvas.shade(np.float32(cover), self.ambient())
        canvas.image = cv2.GaussianBlur(canvas.image, (0, 0), self.between(0.15, 1))
        return canvas

    def _place(self) -> Canvas:
        if self.chance(0.25):
            return self.blank(self.surfaces.ground())
        return self.crop(self.pick("masked" if self.chance(0.7) else "plain"))

    def dark_objects(self) -> Canvas:
        """Bags, furniture and animals, mostly dark, each standing on its own shadow."""
        canvas, sun, pitch = self._place(), self.random.normal(0, (1.1, 0.7)), self.uniform(0.1, 0.6)
        self.remember(canvas)
        standing = [
            self._standing(sun, pitch, "object", self.uniform((0, 0.35), 1) * self.size, size)
            for size in self.shape[0] * self.uniform(0.15, 0.65, self.random.integers(1, 4))
        ]
        if self.chance(0.7):
            cover = np.max([shadow for _, _, shadow in standing], 0).clip(0, 1)
            canvas.shade(self._softened(cover, self.between(0.4, 1.6)), self.ambient())
        for cutout, view, _ in standing:
            look, grey = self._placed(cutout.look, view), self.uniform(0, 1)
            level = cutout.look[..., :3].mean() / cutout.look[..., 3].mean()
            dye = np.diag(np.exp(self.random.normal(0, 0.12, 3))) @ ((1 - grey) * np.eye(3) + grey / 3)
            colors = cv2.transform(look[..., :3].copy(), dye * min(self.between(0.01, 0.2) / level, 1.5))
            cover, weights = look[..., 3].clip(0, 1), np.ones_like(canvas.weights) * _NO_SHADOW
            canvas.paste(colors / (cover[..., None] + np.float32(1e-4)), cover, 0 * weights, weights)
        return canvas

    def in_shade(self) -> Canvas:
        """People and vehicles in a large, deep shadow, where little but their outline shows."""
        canvas = self.crop(self.pick("things"), 0.5) if self.chance(0.35) else self._place()
        self.remember(canvas)
        if canvas.labels[..., THING].mean() < 0.02:
            self.add_things(canvas, self.random.integers(1, 4), kinds=(0.75, 0.15, 0.1))
        things = canvas.labels[..., THING].copy()
        shadow = canvas.labels[..., SHADOW]

        def merit(cover: np.ndarray) -> float:
            is_large = np.maximum(cover, shadow).mean() > MOST_SHADOW
            return (cover * things).sum() / (things.sum() + 1) - is_large * (1 + cover.mean())

        cover = max((self.shapes.any() for _ in range(8)), key=merit)
        canvas.shade(self._softened(cover, self.between(0.5, 2.5)), self.ambient(2.6))
        canvas.image = canvas.image + np.float32(self.uniform(0, 0.006))  # the lens's veil
        canvas.labels[..., SHADOW] *= 1 - things
        canvas.weights[..., SHADOW] *= 1 - 0.8 * things
        return canvas

    def uneven(self) -> Canvas:
        """Dusk, lamps and lenses darken part of a picture with no outline at all."""
        canvas = self.crop(self.pick("unshadowed"), 0.6)
        dimness = np.clip(0.5 * self.shapes.noise(2.5) + 0.4, 0, 1)
        color = SKYLIGHT * self.uniform(-0.2, 0.6) - self.uniform(0.8, 3)
        canvas.image = canvas.image * cv2.exp(coloured(cv2.GaussianBlur(dimness, (0, 0), 9), color))
        return canvas
