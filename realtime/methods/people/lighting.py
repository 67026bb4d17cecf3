"""The gains that the people in view need, beyond the scene's."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from realtime.methods.filters import ramp
from realtime.methods.gains import UNSEEN
from realtime.methods.people.crowd import Crowd, say_of
from realtime.methods.people.greys import short_of_grey
from realtime.methods.people.outline import NOBODY, subject_cover, subject_matte, survey
from realtime.methods.people.person import Person, distances
from realtime.methods.scene.tuning import TUNING as SCENE
from realtime.methods.scene.watcher import Scene, small_copy
from realtime.methods.shadows.matte import mean_level
from realtime.methods.stage import FrameView
from realtime.methods.timeline.follower import QUICK, Follower, MapFollower
from realtime.methods.timeline.schedule import Schedule
from realtime.support.arrays import Floats, Plane

# A body's reach to each side, in a face's widths; and how many times as far below.
BODY_WIDTH, BODY_LENGTH = 2.5, 4.0


@dataclass(frozen=True, eq=False)
class Subjects:
    shared: float = 0.0  # the log gain that the room takes along with them, so that less of an outline shows
    matte: Floats | None = None  # as in corrections.Matte
    gains: Floats | None = None  # 3 x h x w, as logs, beyond that
    picture: Floats | None = None  # in sRGB, h x w x 3


def gain_at(gains: Plane, person: Person) -> float:
    row, column = (
        min(max(int(place * len(gains)), 0), len(gains) - 1) for place in (person.box.y, person.box.x)
    )
    return float(gains[row, column])


class Lighting:
    def __init__(self) -> None:
        self.crowd, self._room = Crowd(), Follower()
        self._schedule, self._survey, self._cover = Schedule[Floats](), Follower(), MapFollower()

    def subjects(
        self, view: FrameView, scene: Scene, scene_gain: Plane, *, most: float, color: float, smoothing: float
    ) -> Subjects:
        """`most` bounds the lift, and `color` scales the removal of casts."""
        faceless, bearable, room = self._surveyed(view, scene, scene_gain, smoothing)
        most, sitters = min(most, bearable), self.crowd.sitters()
        says = [say_of(each) for each in sitters]
        loudest = max(says, default=0.0)
        faceless = min(faceless, most) * (1 - loudest)

        def wanted(person: Person, lasting: bool) -> Floats:
            lift = person.sureness[0] * (person.lack(lasting=lasting) - gain_at(scene_gain, person))
            least = 0.0 if lasting else min(person.lack(lasting=False) - person.lack(lasting=True), 0)
            return min(max(lift, least), most) - color * person.cast(lasting=lasting)

        bodies, heads = ([wanted(each, lasting) for each in sitters] for lasting in (True, False))
        # The room takes only what every sitter needs: the mean of their needs, weighted toward the least.
        needs = [
            max(sum(body.tolist()) / 3, 0) + (loudest - say) * most
            for body, say in zip(bodies, says, strict=True)
        ]
        common = loudest * min(needs, default=0.0)
        shared = min(faceless + common, room)
        own = [
            each.presence * (gain - faceless) + faceless - shared
            for each, *pair in zip(sitters, bodies, heads, strict=True)
            for gain in pair
        ]
        if np.abs([np.full(3, faceless - shared) * (not sitters), *own]).max() < UNSEEN:
            self._cover.value = None
            return Subjects(shared)
        maps = scene.maps
        gains = np.full((3, *maps.things.shape), max(faceless - shared, 0), np.float32)
        total: Floats = np.ones(1, np.float32)
        for person, body, head in zip(sitters, own[::2], own[1::2], strict=True):
            on_head = ramp(distances(person.box, view.shape, maps.things.shape), 1, 1 / 4)
            near = distances(person.box, view.shape, maps.things.shape, BODY_LENGTH) / np.float32(
                BODY_WIDTH**2
            )
            near += np.float32(1e-2)
            weight = person.presence / (near * near * near)
            total = total + weight
            on_body, beyond = np.array([body, head - body], np.float32)[..., None, None]
            gains += weight / total * (on_body + on_head * beyond - gains)
        lift, picture = gains.mean(0), small_copy(view, half=True)
        if color and any(each.sureness[2] for each in sitters):
            gains = lift + short_of_grey(gains - lift, picture, maps.faces)
        level = mean_level(picture)
        cover = self._cover.follow_map(
            replace(view, frozen=False), subject_cover(picture, maps), level, min(QUICK, smoothing), 3
        )
        return Subjects(shared, subject_matte(level, cover), gains, picture)

    def _surveyed(self, view: FrameView, scene: Scene, scene_gain: Plane, smoothing: float) -> list[float]:
        def prepare() -> Callable[[], Floats]:
            return partial(survey, scene.picture_of(view), scene.maps, scene_gain)

        moment = view.moment
        latest = self._schedule.update(view, prepare, min(SCENE.outline_period, smoothing))
        wanted = (
            latest.value if latest and not moment.fade else NOBODY if moment.is_cut or not latest else None
        )
        # Whoever comes in front of a calm view is surveyed at once, but does not change what the room can
        # take.
        room = self._room.follow(view, wanted, smoothing, trust=moment.trust)[2]
        return [*self._survey.follow(view, wanted, min(smoothing, 1))[:2].tolist(), float(room)]
