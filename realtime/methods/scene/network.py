"""The scene network. fitting/scene/network.py defines it."""

import math
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from realtime.support.arrays import Floats, Plane
from realtime.support.networks import run_network

WEIGHTS = Path(__file__).with_name("weights")
PIXELS = 42_000  # in the picture that the network takes, whatever the frame's size
STEP = 32  # it halves that picture five times
MOST_STEPS = 16


@dataclass(frozen=True, eq=False)
class Maps:
    shadow_odds: Plane  # log odds, at the picture's size; the others have half of it
    things: Plane  # the chance of a person or a vehicle
    people: Plane
    faces: Plane  # the chance of a face's skin; eyes and lips count half


def picture_shape(shape: tuple[int, ...]) -> tuple[int, int]:
    """The size that the network takes, near the frame's aspect."""
    cells = PIXELS / STEP**2
    short = min(max(round(math.sqrt(cells * min(shape[:2]) / max(shape[:2])) + 0.05), 3), 6)
    long = min(round(cells / short), MOST_STEPS)
    return (STEP * short, STEP * long) if shape[0] <= shape[1] else (STEP * long, STEP * short)


def chance_of(odds: Floats) -> Floats:
    return 1 / (1 + cv2.exp(-np.maximum(odds, np.float32(-30))))


def find_maps(picture: Floats, change: Floats | None = None, threads: int = 1) -> Maps:
    """`picture` is sRGB, of a `picture_shape`. `change` is its `change_planes` at half that size."""
    if change is None:
        change = np.zeros((4, picture.shape[0] // 2, picture.shape[1] // 2), np.float32)
    shadow, others = run_network(WEIGHTS / "scene.onnx", picture, threads, change=change)
    things, people, faces = map(chance_of, others[0])
    return Maps(shadow[0, 0], things, people, faces)
