"""Pictures to learn from: photos and made-up ground, with shadows, people and cars added."""

from collections import defaultdict

import cv2
import numpy as np

from fitting.rendering.passes import Render
from fitting.rendering.textures import printed_sheet
from fitting.scene import cars, renders
from fitting.scene.canvas import LINEAR, SKYLIGHT, Canvas, coloured, mixed, tinted
from fitting.scene.cutouts import Cutout, cut_out
from fitting.scene.photos import FACE, MASKED, PERSON, SHADOW, THING, Photo
from fitting.scene.shapes import Shapes
from fitting.scene.surfaces import Surfaces


def _pools(photos: list[Photo]) -> dict[str, list]:
    pools = defaultdict(list)
    for photo in photos:
        own = photo.source if photo.source in ("pairs", "traffic") else "plain"
        pools["masked" if photo.source in MASKED else own].append(photo)
        if photo.source != "traffic" and photo.labels[..., THING].mean() > 5:
            pools["things"].append(photo)
        if (photo.labels[..., FACE] > 0).mean() > 0.008:
            pools["faces"].append(photo)
        if photo.is_unshadowed:
            pools["unshadowed"].append(photo)
            pools["empty"] += [photo] * int(not photo.labels.any() and photo.weights.all())
        for cutout in cut_out(photo):
            # The frames of one road show the same few cars again and again.
            pools[cutout.kind] += [cutout] * (1 if photo.source in ("traffic", "frames") else 3)
    return pools


class Scenes:
    def __init__(self, photos: list[Photo], rendered: list[Render]) -> None:
        self.pools = _pools(photos)
        for render in rendered:
            self.pools[render.setting].append(render)
        self.restart(0, (160, 192))

    def restart(self, seed: int, shape: tuple[int, int]) -> None:
        self.random, self.shape, self.size = np.random.default_rng(seed), shape, np.array(shape[::-1])
        self.uniform, self.shapes = self.random.uniform, Shapes(self.random, shape)
        self.surfaces = Surfaces(self.shapes, lambda: self.crop(self.pick("plain"), 0.4, 180).image)

    def chance(self, probability: float) -> bool:
        return self.uniform() < probability

    def between(self, least: float, most: float) -> float:
        return least * (most / least) ** self.uniform()

    def pick(self, pool: str):
        return self.pools[pool][self.random.integers(len(self.pools[pool]))]

    def _view(self, photo: Photo, centre: np.ndarray, span: np.ndarray, degrees: float) -> Canvas:
        view = cv2.getRotationMatrix2D((0, 0), degrees, 1)
        view[:, :2] *= span / self.size * (self.random.choice([-1, 1]), 1)
        view[:, 2] = centre - view[:, :2] @ self.size / 2
        options = {"flags": cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP, "borderMode": cv2.BORDER_REFLECT}

        def warped(values: np.ndarray) -> np.ndarray:
            return cv2.warpAffine(values, view, self.shape[::-1], **options)

        def light(image: np.ndarray | None) -> np.ndarray | None:
            if image is not None and (span / self.size).max() > 1.5:
                image = cv2.GaussianBlur(image, (3, 3), 0.3 * (span / self.size).max())
            return None if image is None else cv2.LUT(warped(image), LINEAR)

        labels, weights = (warped(each) / np.float32(255) for each in (photo.labels, photo.weights))
        return Canvas(light(photo.image), labels, weights, ground=light(photo.ground))

    def crop(self, photo: Photo, least: float = 0.55, turn: float = 8) -> Canvas:
        whole = np.array(photo.image.shape[1::-1])
        span = self.size * np.sqrt(whole.prod() / self.size.prod()) * self.uniform(least, 1.1)
        span = np.minimum(span * self.uniform(0.85, 1.15, 2), whole)
        return self._view(
            photo, self.uniform(span / 2, whole - span / 2 + 1e-6), span, self.uniform(-turn, turn)
        )

    def blank(self, image: np.ndarray) -> Canvas:
        return Canvas(image, np.zeros((*self.shape, 4), np.float32), np.ones((*self.shape, 4), np.float32))

    def ambient(self, deepest: float = 3.2) -> np.ndarray:
        """The share of light that is left in a shadow: mostly the sky's, sometimes another lamp's."""
        depth = self.uniform(0.35, deepest)
        tint = SKYLIGHT * self.uniform(-0.05, 0.2) * depth + self.random.normal(0, 0.025, 3)
        if self.chance(0.2):
            tint += SKYLIGHT * self.uniform(-0.3, 0.7) * min(depth, 1) + self.random.normal(0, 0.05, 3)
        unevenness = 1 + self.uniform(0, 0.1) * self.shapes.noise(3)
        return cv2.exp(coloured(unevenness, np.minimum(tint - depth, -0.08)))

    def _softened(self, cover: np.ndarray, blur: float) -> np.ndarray:
        cover = cv2.GaussianBlur(cover, (0, 0), blur)
        if self.chance(0.4):  # a penumbra widens away from what casts it
            cover = mixed(
                cover, cv2.GaussianBlur(cover, (0, 0), 1.5 * blur), np.clip(self.shapes.noise(2) + 0.5, 0, 1)
            )
        return cover

    def _outline(self) -> np.ndarray:
        if self.chance(0.35):
            return self.crop(self.pick("masked"), 0.5, 180).labels[..., SHADOW].copy()
        return self.shapes.any()

    def _outline_across(self, surface: np.ndarray) -> np.ndarray:
        """Of a few, one that covers a fair part of a surface and leaves a fair part."""
        for _ in range(5):
            cover = self._outline()
            if 0.1 < (cover * surface).sum() / (surface.sum() + 1) < 0.65:
                break
        return cover

    def add_shadow(self, canvas: Canvas, within: np.ndarray | float = 1.0, deepest: float = 3.2) -> None:
        blur = self.between(1.8, 7) if self.chance(0.3) else self.between(0.2, 1.8)
        canvas.shade(np.float32(self._softened(self._outline(), blur) * within), self.ambient(deepest))

    def _placed(self, values: np.ndarray, view: np.ndarray) -> np.ndarray:
        scale = np.sqrt(abs(np.linalg.det(view[:, :2])))
        if scale < 0.6:
            values = cv2.blur(values, (round(1 / scale),) * 2)
        return cv2.warpAffine(values, view, self.shape[::-1])

    def _paste(self, canvas: Canvas, cutout: Cutout, view: np.ndarray, light: np.ndarray) -> None:
        look, marks = self._placed(cutout.look, view), self._placed(cutout.marks, view) / np.float32(255)
        cover = look[..., 3].clip(0, 1)
        shadow, person, face, face_weight = cv2.split(marks)
        one = np.ones_like(cover)
        colors = tinted(look[..., :3] / (cover[..., None] + np.float32(1e-4)), light)
        person = one * float(person.any())
        canvas.paste(
            colors,
            cover,
            cv2.merge([shadow, one, person, face]),
            cv2.merge([0.7 * one, one, one, face_weight]),
        )

    def _standing(self, sun: np.ndarray, pitch: float, kind: str, foot: np.ndarray, size: float) -> tuple:
        """A cutout, where it goes, and its shadow. `size` is about its longer side, in pixels."""
        if kind == "drawn":
            yaw = (
                self.uniform(0, 2 * np.pi)
                if self.chance(0.4)
                else self.random.normal(self.random.choice([-1.57, 1.57]), 0.2)
            )
            look, cover, shadow = cars.draw_car(self.random, pitch, yaw, sun)
            cutout = Cutout(
                kind, np.dstack([look, cover]), np.full((*cover.shape, 4), (0, 0, 0, 255), np.uint8)
            )
            view = np.c_[np.eye(2), [-cars.SIDE / 2] * 2] * size / 55 + np.c_[np.zeros((2, 2)), foot]
            return cutout, view, self._placed(shadow, view)
        cutout = self.pick(kind)
        height, width = cutout.look.shape[:2]
        scale = size / max(height, width) * self.uniform(0.85, 1.15, 2) * (self.random.choice([-1, 1]), 1)
        fall = np.array([[1, -sun[0]], [0, np.copysign(0.15, sun[1]) + sun[1] * np.sin(pitch)]])
        view, fallen = (
            np.c_[each, foot - each @ (width / 2, 0.97 * height)] for each in (np.diag(scale), fall * scale)
        )
        shadow = self._placed(cutout.look[..., 3].copy(), fallen)
        if kind == "vehicle":  # it is long as well as tall, so its shadow starts all along its side
            for step in (0.0, 0.3, 0.6):
                nudge = np.c_[np.zeros((2, 2)), np.array([sun[0] * step, 0.08]) * size * 0.6]
                shadow = np.maximum(
                    shadow,
                    self._placed(
                        cutout.look[..., 3].copy(),
                        view * (1, 0.6, 1) + nudge + np.c_[np.zeros((2, 2)), [0, 0.4 * scale[1] * height]],
                    ),
                )
        return cutout, view, shadow

    def add_things(
        self,
        canvas: Canvas,
        count: int,
        horizon: float = -1.0,
        kinds: tuple[float, ...] = (0.5, 0.3, 0.2),
        scale: float = 1.0,
    ) -> None:
        """Figures, vehicles and drawn cars, often dark, each touching its own shadow."""
        sun = self.random.normal(0, (1.1, 0.7))
        pitch, tallest = (
            self.uniform(0.05, 0.25) - 0.4 * min(horizon, 0),
            self.between(0.25, 0.8) * self.shape[0] * scale,
        )
        standing = []
        for down in np.sort(self.uniform(max(horizon, 0) + 0.08, 1.1, count)):
            kind = self.random.choice(["figure", "vehicle", "drawn"], p=kinds)
            size = max(tallest * (down - horizon) / (1 - horizon) * (1.5 if horizon > 0 else 1), 10)
            standing.append(
                self._standing(sun, pitch, kind, np.array([self.uniform(), down]) * self.size, size)
            )
        if self.chance(0.8):
            canvas.shade(
                self._softened(np.max([each[2] for each in standing], 0).clip(0, 1), self.between(0.4, 1.6)),
                self.ambient(3.6),
            )
        for cutout, view, _ in standing:
            darkness = (
                self.between(0.05, 0.6)
                if cutout.kind != "drawn" and self.chance(0.5)
                else self.uniform(0.6, 1.2)
            )
            self._paste(canvas, cutout, view, darkness * np.exp(self.random.normal(0, 0.12, 3)))

    def repaint(self, canvas: Canvas) -> None:
        """Other materials under the same light."""
        color = np.exp(self.random.normal(0, 0.3, 3) + self.uniform(-0.5, 0.4))
        cover = self.shapes.polygon(0.2) if self.chance(0.6) else np.float32(self.shapes.tiles()[0] > 0.5)
        canvas.image = mixed(
            canvas.image, tinted(canvas.image, color), cover * (1 - canvas.labels[..., THING])
        )

    def add_print(self, canvas: Canvas) -> None:
        """Notices and codes, whose black is no shadow. They take the light that is there."""
        shadow, level = canvas.labels[..., SHADOW].copy(), cv2.log(canvas.image + np.float32(2e-3))
        inside, outside = (
            np.average(level[::3, ::3], (0, 1), each[::3, ::3] + 1e-6) for each in (shadow, 1 - shadow)
        )
        light = cv2.exp(coloured(cv2.GaussianBlur(shadow, (0, 0), 0.8), np.minimum(inside - outside, 0)))
        for _ in range(self.random.integers(1, 5)):
            sheet = np.float32(printed_sheet(self.random))
            turn = cv2.getRotationMatrix2D((0, 0), self.uniform(0, 360), self.between(22, 110) / len(sheet))[
                :, :2
            ]
            turn = turn * np.array([[1], [self.uniform(0.5, 1)]])
            view = np.c_[turn, self.uniform(0.1, 0.9, 2) * self.size - turn.sum(1) * len(sheet) / 2]
            look = self._placed(np.dstack([sheet, np.ones(sheet.shape[:2], np.float32)]), view)
            cover, zero = look[..., 3].clip(0, 1), np.zeros_like(shadow)
            colors = look[..., :3] / (cover[..., None] + np.float32(1e-4)) * light * self.uniform(0.5, 1.1)
            weights = np.ones_like(canvas.weights)
            weights[..., SHADOW] = canvas.weights[..., SHADOW]
            canvas.paste(colors, cover, cv2.merge([shadow, zero, zero, zero]), weights)

    def rendered(self) -> Canvas:
        return renders.rendered(self.random, self.pick("yard" if self.chance(0.8) else "room"), self.shape)

    def remember(self, canvas: Canvas) -> None:
        canvas.ground = canvas.image if canvas.ground is None else canvas.ground

    def masked(self) -> Canvas:
        canvas = self.crop(
            self.pick("pairs" if self.chance(0.06) else "masked"), turn=25 if self.chance(0.2) else 6
        )
        if self.chance(0.3):
            change = self.uniform(-0.5, 0.5) + SKYLIGHT * self.random.normal(0, 0.08)
            shadow = cv2.GaussianBlur(canvas.labels[..., SHADOW].copy(), (0, 0), 0.8)
            canvas.image = canvas.image * cv2.exp(coloured(shadow, change))
        if self.chance(0.2):
            self.repaint(canvas)
        if self.chance(0.08):
            self.add_print(canvas)
        self.remember(canvas)
        if self.chance(0.08):
            self.add_shadow(canvas)
        if self.chance(0.15):
            self.add_things(canvas, self.random.integers(1, 3))
        return canvas

    def plain(self) -> Canvas:
        canvas = self.crop(self.pick("things" if self.chance(0.55) else "plain"), 0.5)
        self.remember(canvas)
        if self.chance(0.2):
            self.add_shadow(canvas, deepest=2.4)
        elif self.chance(0.6) and canvas.weights[..., THING].all():
            self.backlight(canvas)
        return canvas

    def backlight(self, canvas: Canvas) -> None:
        depth = self.uniform(0.5, 2.6)
        things = cv2.GaussianBlur(canvas.labels[..., THING].copy(), (0, 0), self.uniform(0.5, 1.5))
        canvas.image = canvas.image * (1 + things * np.float32(np.expm1(-depth)))[..., None]
        canvas.ground = None

    def paved(self) -> Canvas:
        canvas = self.blank(self.surfaces.ground())
        if self.chance(0.2):
            self.add_print(canvas)
        self.remember(canvas)
        if self.chance(0.8):
            self.add_shadow(canvas)
            canvas.ground = canvas.image if self.chance(0.5) else canvas.ground
        if self.chance(0.4):
            self.add_things(canvas, self.random.integers(1, 4))
        return canvas

    def street(self) -> Canvas:
        if self.chance(0.3):
            canvas = self.crop(self.pick("traffic"), 0.7)
            if self.chance(0.3):
                self.add_things(canvas, self.random.integers(1, 3), -0.5, (0.2, 0.5, 0.3))
            return canvas
        return self.made_up_street()

    def made_up_street(self) -> Canvas:
        horizon = self.uniform(0.3, 0.6) if self.chance(0.45) else self.uniform(-1.2, -0.05)
        canvas = self.crop(self.pick("empty"), 0.8, 2)
        road, cover = self.surfaces.road(horizon)
        canvas.paste(road, cover, np.zeros_like(canvas.labels), np.ones_like(canvas.weights))
        if self.chance(0.4):
            self.add_shadow(canvas, cover)
        self.remember(canvas)
        self.add_things(canvas, self.random.integers(1, 6), horizon, (0.25, 0.4, 0.35))
        return canvas

    def far_traffic(self) -> Canvas:
        """Many small, dull vehicles with long shadows, as a road's own camera shows them."""
        if self.chance(0.5):
            photo = self.pick("traffic")
            whole = np.array(photo.image.shape[1::-1])
            centre, span = whole * self.uniform(0.4, 0.6, 2), whole * self.uniform(0.8, 1.7)
            canvas = self._view(photo, centre, span * self.uniform(0.85, 1.15, 2), self.random.normal(0, 8))
            things = canvas.labels[..., THING].copy()
            canvas.image = canvas.image * cv2.exp(coloured(things, np.full(3, -self.uniform(0, 1.6))))
            low, reach = cv2.erode(things, np.ones((5, 1), np.uint8)), self.random.normal(0, (22, 3))
            shifts = (np.c_[np.eye(2), reach * share + (0, 3)] for share in np.linspace(0, 1, 8))
            shadow = np.max([self._placed(low, each) for each in shifts], 0)
            canvas.shade(self._softened(shadow, 0.8) * (1 - things), self.ambient(2.6))
        else:
            horizon, canvas = self.uniform(-1.2, -0.15), self.blank(self.surfaces.ground())
            canvas.image = mixed(canvas.image, *self.surfaces.road(horizon))
            self.remember(canvas)
            self.add_things(canvas, self.random.integers(3, 9), horizon, (0.1, 0.5, 0.4), scale=0.65)
        grey, veil, blur = self.uniform(0, 0.8), self.uniform(0, 0.025), self.uniform(0.3, 0.8)
        dulling = np.c_[(1 - grey) * np.eye(3) + grey / 3, np.full(3, veil)] * self.uniform(0.5, 1)
        canvas.image, canvas.ground = (
            cv2.GaussianBlur(cv2.transform(each, dulling), (0, 0), blur)
            for each in (canvas.image, canvas.ground)
        )
        return canvas

    def sitter(self, least: float = 0.13, most: float = 0.6) -> Canvas:
        """A person at a camera, in their own photo or before another."""
        across = self.between(least, most) * self.shape[0]  # the face's width
        middle = self.uniform((0.3, 0.3), (0.7, 0.55)) * self.size
        if self.chance(0.4):
            photo = self.pick("faces")
            centre, width = self._face(photo.labels[..., FACE])
            scale = min(
                width / max(across, 0.3 * self.shape[0]),
                *(1.15 * np.array(photo.image.shape[1::-1]) / self.size),
            )
            canvas = self._view(
                photo,
                centre + (self.size / 2 - middle) * scale / 2,
                self.size * scale,
                self.random.normal(0, 8),
            )
        else:
            canvas, cutout = self.crop(self.pick("empty")), self.pick("portrait")
            self.remember(canvas)
            centre, width = self._face(cutout.marks[..., 2])
            scale = max(
                across / width,
                min((self.shape[0] - middle[1]) / (len(cutout.look) - centre[1]), 2 * across / width),
            )
            turn = cv2.getRotationMatrix2D((0, 0), self.random.normal(0, 7), scale)[:, :2] * (
                self.random.choice([-1, 1]),
                self.uniform(0.9, 1.1),
            )
            self._paste(canvas, cutout, np.c_[turn, middle - turn @ centre], np.ones(3))
        return canvas

    def portrait(self) -> Canvas:
        """A sitter under the room's light, or under their own."""
        canvas = self.sitter()
        person = canvas.labels[..., PERSON].copy()
        if self.chance(0.35):
            self.add_shadow(canvas, person if self.chance(0.6) else 1.0, 2.8)
            return canvas
        if self.chance(0.5):  # a screen, a lamp or a tube
            color = SKYLIGHT * self.random.normal(0.1, 0.25) + self.random.normal(0, 0.06, 3)
            side = self.uniform(0, 0.35) * self.shapes.noise(2)
            canvas.image = canvas.image * cv2.exp(
                coloured(person, color) + coloured(person * side, np.ones(3))
            )
        if self.chance(0.5) and canvas.weights[..., THING].all():
            self.backlight(canvas)
        return canvas

    def shaded_face(self) -> Canvas:
        """Light spreads under skin, red the furthest, so a shadow there is soft and warm."""
        canvas = self.sitter(0.35, 0.9)
        within = canvas.labels[..., PERSON] if self.chance(0.7) else 1.0
        cover = self._softened(self._outline_across(canvas.labels[..., FACE]), self.between(1, 4.5))
        warmth = np.exp(SKYLIGHT * -self.uniform(0, 0.4))
        canvas.shade(np.float32(cover * within), np.minimum(tinted(self.ambient(2.8), warmth), 0.8))
        glow = 4 * cover * (1 - cover) * canvas.labels[..., FACE]
        canvas.image = canvas.image * cv2.exp(coloured(glow, SKYLIGHT * -self.uniform(0, 0.15)))
        return canvas

    def shaded_room(self) -> Canvas:
        """A large and often faint shadow, across whatever a photo shows."""
        canvas = self.crop(self.pick("empty"), 0.5)
        canvas.weights[..., SHADOW] = 0.8
        if self.chance(0.3):
            self.add_print(canvas)
        self.remember(canvas)
        cover = self._outline_across(np.float32(canvas.image[..., 1] > 0.15))
        canvas.shade(self._softened(cover, self.between(0.6, 4)), self.ambient(1.7))
        return canvas

    def _face(self, faces: np.ndarray) -> tuple[np.ndarray, float]:
        """The centre and width of the largest face."""
        _, _, boxes, centres = cv2.connectedComponentsWithStats(np.uint8(faces > 0))
        largest = 1 + boxes[1:, cv2.CC_STAT_AREA].argmax()
        return centres[largest], np.sqrt(boxes[largest, cv2.CC_STAT_AREA])
