"""Pictures with a mask that is a little wrong, and what relighting should make of them."""

import cv2
import numpy as np

from fitting.scene.canvas import Camera, Canvas, coloured, mixed
from fitting.scene.photos import SHADOW, THING
from fitting.scene.scenes import Scenes

PAIRED = ("photo", "paved", "rendered") * 3 + ("shaded_room", "shaded_face")
MASKED = 5  # real shadows in each batch, with no picture of how they should look


def _shadowed(scenes: Scenes, kind: str) -> Canvas:
    """A scene whose labels mark only the shadows that were added."""
    if kind in ("photo", "paved"):
        pool = "masked" if scenes.chance(0.7) else "unshadowed"
        canvas = (
            scenes.crop(scenes.pick(pool), 0.3) if kind == "photo" else scenes.blank(scenes.surfaces.ground())
        )
        canvas.labels[..., SHADOW] = 0
        if scenes.chance(0.15):
            scenes.add_print(canvas)
        scenes.add_shadow(canvas)
    else:
        canvas = getattr(scenes, kind)()
    if kind in ("photo", "paved") and scenes.chance(0.3):
        scenes.add_things(canvas, scenes.random.integers(1, 3))
    if canvas.lit is None:
        canvas.lit = canvas.image
    elif kind != "rendered" and scenes.chance(0.35):
        # Less of the sky reaches the middle of a shadow, and the lens adds a veil.
        inner = (
            cv2.GaussianBlur(canvas.labels[..., SHADOW].copy(), (0, 0), 3) ** 3 * canvas.labels[..., SHADOW]
        )
        hidden = inner * (1 + 0.6 * scenes.shapes.noise(6)).clip(0) * scenes.uniform(0, 0.6)
        canvas.image = canvas.image * cv2.exp(
            coloured(hidden, scenes.random.normal(-1, 0.08, 3))
        ) + np.float32(scenes.uniform(0, 0.004))
    return canvas


def _nudged(scenes: Scenes, mask: np.ndarray) -> np.ndarray:
    """With its outline moved and softened, as a detector or a person would draw it."""
    blur = scenes.between(0.6, 2.2)
    offset = scenes.random.normal(0, 0.1) + scenes.uniform(0, 0.15) * scenes.shapes.noise(10)
    soft = cv2.GaussianBlur(mask, (0, 0), blur)
    return ((soft - 0.5 + offset.clip(-0.3, 0.3) * (soft > 0.02)) * scenes.between(1.3, 6) + 0.5).clip(
        0, 1
    ) * (soft > 0.02)


def _detected(scenes: Scenes, picture: np.ndarray, shadow: np.ndarray) -> np.ndarray:
    """The chance of shadow, with weak patches, and with dark things half taken for shadows."""
    if scenes.chance(0.4):  # it overlooks the narrow gaps between leaves
        side = 2 * int(scenes.random.integers(1, 4)) + 1
        shadow = cv2.morphologyEx(
            shadow, cv2.MORPH_CLOSE, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (side, side))
        )
    chance = _nudged(scenes, shadow)
    if scenes.chance(0.4):
        chance *= (1 - scenes.uniform(0, 0.45) * (0.6 + scenes.shapes.noise(5)).clip(0, 1.6)).clip(0, 1)
    if scenes.chance(0.35):
        level = cv2.GaussianBlur(picture[..., 1], (0, 0), 1)
        dark = np.float32(
            level < np.quantile(level[::4, ::4], scenes.uniform(0.05, 0.3))
        ) * scenes.shapes.polygon(0.2)
        chance = np.maximum(chance, _nudged(scenes, dark) * scenes.uniform(0.15, 0.75))
    return np.float32(chance)


def _planes(*pictures: np.ndarray) -> tuple[np.ndarray, ...]:
    return tuple(np.float32(each.transpose(2, 0, 1)) for each in pictures)


def paired(scenes: Scenes, kind: str) -> tuple[np.ndarray, ...]:
    """The picture, the masks and the wanted picture. Things stay as they are, unless they are a portrait."""
    canvas, camera = _shadowed(scenes, kind), Camera(scenes.random)
    picture, things = camera.photograph(canvas.image), canvas.labels[..., THING].copy()
    kept = things * (kind != "shaded_face")
    chance = _detected(scenes, picture, canvas.labels[..., SHADOW] * (1 - kept))
    things = _nudged(scenes, things) * scenes.chance(0.85)
    change = camera.clean(canvas.lit) - camera.clean(canvas.image)
    return _planes(picture, np.dstack([chance, things]), mixed(picture + change, picture, kept))


def masked(scenes: Scenes) -> tuple[np.ndarray, ...]:
    """The picture, the masks, and how far each pixel lies inside a real shadow; not a number on things."""
    canvas = scenes.crop(scenes.pick("masked"), 0.45, 20)
    if scenes.chance(0.25):
        scenes.repaint(canvas)
    picture, things = Camera(scenes.random).photograph(canvas.image), canvas.labels[..., THING].copy()
    shadow = canvas.labels[..., SHADOW] * (1 - things)
    inside, outside = (
        cv2.distanceTransform(np.uint8(each), cv2.DIST_L2, 3) for each in (shadow > 0.5, shadow <= 0.5)
    )
    distance = np.where(things > 0.5, np.nan, np.minimum(inside, 50) - np.minimum(outside, 50))
    return _planes(
        picture, np.dstack([_detected(scenes, picture, shadow), _nudged(scenes, things)]), distance[..., None]
    )


def batch(scenes: Scenes) -> list[np.ndarray]:
    """Pictures and masks of both kinds, then what is known of the paired ones, and of the masked."""
    first, rest = [paired(scenes, kind) for kind in PAIRED], [masked(scenes) for _ in range(MASKED)]
    inputs = [np.stack([example[part] for example in first + rest]) for part in (0, 1)]
    return [*inputs, *(np.stack([example[2] for example in each]) for each in (first, rest))]
