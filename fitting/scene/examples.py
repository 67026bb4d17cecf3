"""Batches for the scene network."""

import cv2
import numpy as np

from fitting.scene.canvas import Camera, Canvas, mixed, tinted
from fitting.scene.hard_scenes import HardScenes
from fitting.scene.scenes import Scenes
from realtime.methods.filters import halved
from realtime.methods.scene.change import change_planes

BATCH = 16
# Each kind of scene's share of the examples, out of about 20.
SHARES = {"masked": 5.5, "plain": 2.4, "paved": 1, "street": 1, "far_traffic": 1.7, "rendered": 1.1}
SHARES |= {"portrait": 2, "shaded_face": 1.4, "shaded_room": 0.6}
SHARES |= {"sharp": 1.5, "dark_objects": 0.8, "in_shade": 0.8, "uneven": 0.5}
# The chance of more print.
PRINTED = {"masked": 0.05, "paved": 0.15, "shaded_room": 0.2, "rendered": 0.2, "sharp": 0.1}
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


def example(scenes: HardScenes, kind: str) -> tuple[np.ndarray, ...]:
    canvas = getattr(scenes, kind)()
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


def batch(scenes: HardScenes) -> list[np.ndarray]:
    """Evenly spaced draws, so that each kind has its share to within one example."""
    ends = np.cumsum(list(SHARES.values())) / sum(SHARES.values())
    kinds = np.array(list(SHARES))[np.searchsorted(ends, (np.arange(BATCH) + scenes.uniform()) / BATCH)]
    examples = [example(scenes, kind) for kind in kinds]
    return [np.stack(part) for part in zip(*examples, strict=True)]
