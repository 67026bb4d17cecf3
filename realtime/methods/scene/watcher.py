"""Runs the scene network for all of a pipeline's stages, once a frame at most.

It looks only as often as the picture changes. Between its looks, the maps follow the optical flow.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Literal

import cv2

from realtime.compiled.threads import thread_count
from realtime.methods.background import LAG_SECONDS, Background
from realtime.methods.scene.change import change_planes
from realtime.methods.scene.flow import Flow, Glance, changed_share
from realtime.methods.scene.ground import Ground, GroundMemory
from realtime.methods.scene.network import Maps, chance_of, find_maps, picture_shape
from realtime.methods.stage import FrameView
from realtime.render.backend import Image
from realtime.support.arrays import Floats, resized

# What a stage needs to be up to date: every pixel, the outlines of things, or just whether they are there.
Need = Literal["now", "outlines", "presence"]
GLANCE_SECONDS = {"outlines": 0.06, "presence": 0.495}  # between reading frames, when not every one is needed
# How long a look serves, for every pixel and for less: if the picture has moved, and if it has not.
PIXEL_SECONDS, OUTLINE_SECONDS = (0.125, 0.495), (0.495, 1.995)
# Shares of the picture whose change ends it sooner, if the flow does not explain that.
PIXEL_SURPRISE, OUTLINE_SURPRISE = 0.025, 0.04
STILL = 0.0005  # and the share whose change is not worth following


@dataclass(frozen=True, eq=False)
class Look:
    """A frame that the network saw."""

    glance: Glance
    maps: Maps


@dataclass(frozen=True, eq=False)
class Scene:
    image: Image  # the input of the first stage that asked
    picture: Floats  # its small copy
    maps: Maps
    ground: Ground | None
    look: Look  # where the maps come from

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


def _look_at(picture: Floats, glance: Glance, ground: Ground | None = None, threads: int = 1) -> Look:
    change = change_planes(*map(halved, (picture, ground.color, ground.known))) if ground else None
    return Look(glance, find_maps(picture, change, threads))


def _motion(look: Look, glance: Glance) -> Flow | None:
    """None if the picture is as it was."""
    return Flow(look.glance, glance) if changed_share(look.glance.halved, glance.halved) > STILL else None


class _Watcher:
    def __init__(self) -> None:
        self._memory = GroundMemory()
        self._scene: Scene | None = None
        self._coming: Background[Look] | None = None
        self._asked = self._followed = self._needed = -2  # the numbers of frames
        self._age = self._waited = math.inf  # seconds since the network's frame, and since the scene's

    def scene(self, view: FrameView, need: Need, remembers: bool) -> Scene:
        frame, scene = view.shared.frame, self._scene
        is_new_frame = frame != self._asked
        if is_new_frame:
            follows_on = (
                frame == self._asked + 1 and scene and scene.picture.shape[:2] == picture_shape(view.shape)
            )
            elapsed = view.elapsed if follows_on else math.inf
            self._age, self._waited, self._asked = self._age + elapsed, self._waited + elapsed, frame
        is_shared = self._needed == frame - 1  # a later stage is about to need every pixel
        self._needed = frame if need == "now" else self._needed
        if scene is None or need == "now" or is_shared or self._waited >= OUTLINE_SECONDS[1]:
            is_done = scene is not None and self._followed == frame
            scene = scene if scene and is_done else self._for_every_pixel(view, remembers)
        elif is_new_frame:
            scene = self._for_outlines(view, scene, need)
        self._scene = scene
        return scene

    def _for_every_pixel(self, view: FrameView, remembers: bool) -> Scene:
        elapsed = self._waited if remembers and self._followed == view.shared.frame - 1 else math.inf
        picture = small_copy(view)
        glance, ground = Glance.of(picture), self._memory.recall(picture, elapsed)
        look = self._scene.look if self._scene and self._age + elapsed < math.inf else None
        flow = _motion(look, glance) if look else None
        is_surprising = flow is not None and flow.unexplained > PIXEL_SURPRISE
        if look is None or is_surprising or self._age >= PIXEL_SECONDS[flow is None]:
            look, flow, self._age = _look_at(picture, glance, ground, thread_count()), None, 0.0
        maps = flow.carried(look.maps) if flow else look.maps
        self._memory.learn(picture, chance_of(maps.shadow_odds), resized(maps.things, picture.shape), elapsed)
        self._coming, self._followed, self._waited = None, view.shared.frame, 0.0
        return Scene(view.image, picture, maps, ground, look)

    def _for_outlines(self, view: FrameView, last: Scene, need: Need) -> Scene:
        look = last.look
        if self._coming and self._coming.is_due(view.elapsed):
            look, self._age, self._coming = self._coming.result(), self._coming.age, None
        elif self._waited < GLANCE_SECONDS[need]:
            return last
        picture, self._waited = small_copy(view), 0.0
        glance = Glance.of(picture)
        flow = _motion(look, glance)
        is_surprising = flow is not None and flow.unexplained > OUTLINE_SURPRISE
        if self._coming is None and (is_surprising or self._age >= OUTLINE_SECONDS[flow is None]):
            if view.elapsed < LAG_SECONDS:
                self._coming = Background(partial(_look_at, picture, glance))
            else:
                look, flow, self._age = _look_at(picture, glance, None, thread_count()), None, 0.0
        return Scene(view.image, picture, flow.carried(look.maps) if flow else look.maps, None, look)


def find_scene(view: FrameView, *, need: Need = "now", remembers: bool = True) -> Scene:
    """The scene in this frame, or in a recent one if that meets the `need`.

    Unless it `remembers`, the frame is treated alone.
    """
    return view.shared.get(_Watcher).scene(view, need, remembers)
