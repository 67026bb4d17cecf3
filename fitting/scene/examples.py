"""Batches for the scene network."""

import cv2
import numpy as np

from fitting.scene.canvas import Camera, Canvas, mixed, tinted
from fitting.scene.photos import PERSON, SHADOW, THING
from fitting.scene.scenes import Scenes
from realtime.methods.filters import halved
from realtime.methods.scene.change import change_planes

# Of each kind of scene in a batch.
COUNTS = {"masked": 6, "plain": 3, "paved": 1, "street": 2, "portrait": 2, "shaded_face": 2, "shaded_room": 1}
CLOSING_COUNTS = COUNTS | {"masked": 5, "plain": 2, "paved": 2, "street": 1, "portrait": 1}
CLOSING_COUNTS |= {"far_traffic": 2, "rendered": 2}
FINAL_COUNTS = CLOSING_COUNTS | {"paved": 1, "shaded_face": 1, "far_traffic": 4, "rendered": 1, "sharp": 3}
PRINTED = {
    "masked": 0.05,
    "paved": 0.15,
    "shaded_room": 0.2,
    "rendered": 0.2,
    "sharp": 0.1,
}  # the chance of more print
MOST_SHADOW = 0.55  # of a rendered view
FIXED_CAMERA = {"far_traffic": 0.6, "masked": 0.15, "paved": 0.4, "street": 0.55}  # its chance
USUALLY_FIXED = 0.25  # for the other kinds


def _remembered(scenes: Scenes, canvas: Canvas) -> tuple[np.ndarray, np.ndarray]:
    """The ground as a real memory holds it: a little off, with ghosts of what has gone, and with gaps."""
    random, ground = scenes.random, canvas.ground
    if scenes.chance(0.25):
        haunted = Canvas(ground, np.zeros_like(canvas.labels), np.zeros_like(canvas.labels))
        scenes.add_things(haunted, 1)
        ground = mixed(
            ground, haunted.image, np.full(scenes.shape, min(random.uniform(0.2, 2), 1), np.float32)
        )
    nudge = np.c_[np.eye(2), random.normal(0, 0.35, 2)]
    ground = cv2.warpAffine(ground, nudge, scenes.shape[::-1], borderMode=cv2.BORDER_REPLICATE)
    known = 1 - scenes.shapes.any() if scenes.chance(0.3) else np.ones(scenes.shape, np.float32)
    return tinted(ground, np.exp(random.normal(0, 0.05) + random.normal(0, 0.01, 3))), known


def _add_bars(scenes: Scenes, picture: np.ndarray, canvas: Canvas, change: np.ndarray) -> None:
    """The black bars of a letterboxed video, which are no shadow."""
    axis, level = scenes.random.integers(2), scenes.uniform(0, 0.06) * scenes.chance(0.3)
    for at_start in (True, False):
        cells = int(scenes.uniform(0.02, 0.16) * scenes.shape[axis] / 2) * scenes.chance(0.75)
        for values, scale, value in (
            (picture, 2, level),
            (canvas.labels, 2, 0),
            (canvas.weights, 2, 1),
            (change[:3].transpose(1, 2, 0), 1, 0),
        ):
            rows = values.swapaxes(0, axis)[:: 1 if at_start else -1]
            rows[: scale * cells] = value


def _rendered(scenes: Scenes) -> Canvas:
    """A view that lies mostly in shadow cannot show that it does, so another is taken."""
    while (canvas := scenes.rendered()).labels[..., SHADOW].mean() > MOST_SHADOW:
        pass
    # A render marks black objects as things, but they are no subject for `exposure`. They take no shadow.
    is_black = (canvas.labels[..., THING] > canvas.labels[..., PERSON]) & (canvas.weights[..., PERSON] > 0)
    canvas.labels[is_black], canvas.weights[is_black] = 0, (1, 0, 1, 1)
    return canvas


def _sharp(scenes: Scenes) -> Canvas:
    """Shadows as sharp as the edges of materials, so that only their colour and the texture tell them."""
    canvas = scenes.blank(scenes.surfaces.ground())
    cover = scenes.shapes.polygon() if scenes.chance(0.6) else scenes.shapes.any()
    canvas.shade(np.float32(cover), scenes.ambient())
    canvas.image = cv2.GaussianBlur(canvas.image, (0, 0), scenes.between(0.15, 1))
    return canvas


def example(scenes: Scenes, kind: str) -> tuple[np.ndarray, ...]:
    own = {"rendered": _rendered, "sharp": _sharp}
    canvas = own[kind](scenes) if kind in own else getattr(scenes, kind)()
    if scenes.chance(PRINTED.get(kind, 0)):
        canvas.ground = None
        scenes.add_print(canvas)
    camera = Camera(scenes.random, cast=1.8 if kind == "portrait" else 1.0)
    picture = camera.photograph(canvas.image)
    change = np.zeros((4, scenes.shape[0] // 2, scenes.shape[1] // 2), np.float32)
    if canvas.ground is not None and scenes.chance(FIXED_CAMERA.get(kind, USUALLY_FIXED)):
        ground, known = _remembered(scenes, canvas)
        change = change_planes(halved(picture), halved(camera.clean(ground)), halved(known))
    if scenes.chance(0.06):
        _add_bars(scenes, picture, canvas, change)
    planes = (each.transpose(2, 0, 1) for each in (picture, canvas.labels, canvas.weights))
    return *planes, change


def batch(scenes: Scenes, counts: dict[str, int]) -> list[np.ndarray]:
    examples = [example(scenes, kind) for kind, count in counts.items() for _ in range(count)]
    return [np.stack(part) for part in zip(*examples, strict=True)]
