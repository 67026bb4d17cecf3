"""Runs the scene network for every stage of a pipeline, once a frame at most."""

import math
from dataclasses import dataclass
from typing import Literal

import cv2
import numpy as np

from realtime.methods.scene.change import change_planes
from realtime.methods.scene.ground import Ground, GroundMemory
from realtime.methods.scene.motion import MOVED, relative_change
from realtime.methods.scene.network import Maps, chance_of, find_maps, picture_shape
from realtime.methods.stage import FrameView
from realtime.render.backend import Image
from realtime.support.arrays import Floats, Plane, resized

# What a stage needs to be up to date: every pixel, the outlines of things, or just whether they are there.
Need = Literal["now", "outlines", "presence"]
SOONEST_SECONDS = {"outlines": 0.095, "presence": 0.495}  # between looks, however much moves
OLDEST_SECONDS = 0.995
MOVED_SHARE = 0.02  # of the picture


@dataclass(frozen=True, eq=False)
class Scene:
    image: Image  # what the network saw: the input of the first stage that asked
    picture: Floats  # its small copy
    maps: Maps
    ground: Ground | None

    def picture_of(self, view: FrameView) -> Floats:
        """A stage's own input, at the size of the maps."""
        return self.picture if view.image is self.image else small_copy(view)


def small_copy(view: FrameView) -> Floats:
    """In sRGB, at the size that the network takes."""
    shape = picture_shape(view.shape)
    picture = view.image.reduced((min(shape[0], view.shape[0]), min(shape[1], view.shape[1])), "srgb")
    return picture if picture.shape[:2] == shape else resized(picture, shape)


def halved(values: Floats) -> Floats:
    return cv2.resize(values, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)


def _glance(view: FrameView) -> Plane:
    return np.sqrt(view.image.sampled((48, 64))[..., 1])


class _Watcher:
    def __init__(self) -> None:
        self._memory = GroundMemory()
        self._scene: Scene | None = None
        self._glance: Plane | None = None  # of the frame that the network last saw
        self._asked = self._looked = -2  # the numbers of frames
        self._age = math.inf  # seconds

    def scene(self, view: FrameView, need: Need, remembers: bool) -> Scene:
        frame = view.shared.frame
        if frame != self._asked:
            self._age += view.elapsed if frame == self._asked + 1 else math.inf
            self._asked = frame
        if self._scene is None or (frame != self._looked and self._is_stale(view, need)):
            follows_on = remembers and frame == self._looked + 1
            self._scene = self._look(view, self._age if follows_on else math.inf)
            self._looked, self._age, self._glance = frame, 0.0, _glance(view)
        return self._scene

    def _is_stale(self, view: FrameView, need: Need) -> bool:
        if need == "now" or self._age >= OLDEST_SECONDS or self._scene is None:
            return True
        if self._scene.picture.shape[:2] != picture_shape(view.shape):
            return True
        if self._age < SOONEST_SECONDS[need]:
            return False
        return float(np.mean(relative_change(self._glance, _glance(view)) > MOVED)) > MOVED_SHARE

    def _look(self, view: FrameView, elapsed: float) -> Scene:
        picture = small_copy(view)
        ground = self._memory.recall(picture, elapsed)
        if ground is None:
            change = np.zeros((4, picture.shape[0] // 2, picture.shape[1] // 2), np.float32)
        else:
            change = change_planes(halved(picture), halved(ground.color), halved(ground.known))
        maps = find_maps(picture, change)
        self._memory.learn(picture, chance_of(maps.shadow_odds), resized(maps.things, picture.shape), elapsed)
        return Scene(view.image, picture, maps, ground)


def find_scene(view: FrameView, *, need: Need = "now", remembers: bool = True) -> Scene:
    """The scene in this frame, or in a recent one if that meets the `need`.

    Unless it `remembers`, the frame is treated alone.
    """
    return view.shared.get(_Watcher).scene(view, need, remembers)
