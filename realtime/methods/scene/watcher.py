"""Runs the scene network for all of a pipeline's stages. Between its runs, the maps follow the picture."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

from realtime.compiled.threads import thread_count
from realtime.methods.filters import halved
from realtime.methods.scene.change import change_planes
from realtime.methods.scene.ground import Ground, GroundMemory
from realtime.methods.scene.network import Maps, chance_of, find_maps, picture_shape
from realtime.methods.scene.tuning import TUNING
from realtime.methods.shared import Shared
from realtime.methods.stage import FrameView
from realtime.methods.timeline.motion import carried, sources, taken_from
from realtime.methods.timeline.schedule import Estimate, Schedule
from realtime.support.arrays import Floats, resized


def small_copy(view: FrameView, *, half: bool = False) -> Floats:
    """In sRGB, at the size that the network takes, or `half` of it."""
    height, width = picture_shape(view.shape)
    shape = (height // 2, width // 2) if half else (height, width)
    picture = view.image.reduced((min(shape[0], view.shape[0]), min(shape[1], view.shape[1])), "srgb")
    return picture if picture.shape[:2] == shape else resized(picture, shape)


@dataclass(eq=False)
class Scene:
    """Of one frame. Each part costs nothing until it is asked for."""

    view: FrameView  # of the first stage that asked
    found: Estimate[Maps] | None = None
    ground: Ground | None = None

    @cached_property
    def picture(self) -> Floats:
        return small_copy(self.view)

    def picture_of(self, view: FrameView) -> Floats:
        """A stage's own input, at the size of the maps."""
        return self.picture if view.image is self.view.image else small_copy(view)

    @cached_property
    def maps(self) -> Maps:
        if self.found is None or self.found.value.shadow_odds.shape != picture_shape(self.view.shape):
            return find_maps(self.picture)
        if self.found.flow is None:
            return self.found.value
        odds, *others = vars(self.found.value).values()
        places = sources(self.found.flow, others[0].shape)
        return Maps(carried(odds, self.found.flow), *(taken_from(each, places) for each in others))


class _Watcher:
    def __init__(self) -> None:
        self._memory, self._schedule = GroundMemory(), Schedule[Maps](maps=True)
        self._scene: Scene | None = None
        self._frame, self._period = -1, math.inf  # when it was last asked, and the least period asked for

    def scene(self, view: FrameView, period: float) -> Scene:
        """The first stage to ask is served as the most demanding one was in the frame before."""
        frame, last = view.shared.frame, self._period
        if self._scene and frame == self._frame:
            self._period = min(last, period)
            return self._scene
        if frame != self._frame + 1:
            self._memory, self._schedule = GroundMemory(), Schedule[Maps](maps=True)
        scene = Scene(replace(view, shared=Shared()))  # its own holds this watcher, and a cycle holds frames
        self._frame, self._period, self._scene = frame, period, scene
        period = min(period, last)
        waits = period <= TUNING.shadow_period  # a shadow that is late shows, so the frame waits
        scene.ground = self._memory.recall(scene.picture, view.moment) if waits and period else None
        scene.found = self._schedule.update(view, partial(self._prepare, scene, waits), period, waits=waits)
        if waits and period:
            shadow, things = (
                chance_of(scene.maps.shadow_odds),
                resized(scene.maps.things, scene.picture.shape),
            )
            self._memory.learn(scene.picture, shadow, things, view.moment.elapsed)
        return scene

    @staticmethod
    def _prepare(scene: Scene, waits: bool) -> Callable[[], Maps]:
        picture, ground = scene.picture, scene.ground
        change = change_planes(*map(halved, (picture, ground.color, ground.known))) if ground else None
        return partial(find_maps, picture, change, thread_count() if waits or scene.view.moment.is_cut else 1)


def find_scene(view: FrameView, period: float = TUNING.shadow_period) -> Scene:
    """From a run of the network that is about `period` seconds old at most.

    With 0, the frame is treated alone.
    """
    return view.shared.get(_Watcher).scene(view, period)
