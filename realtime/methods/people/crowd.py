"""Everyone in view, and whose face may speak for the picture."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from realtime.methods.filters import halved, ramp
from realtime.methods.gains import UNSEEN
from realtime.methods.people.faces import Box, Reading, crop_of, find_faces, read_face
from realtime.methods.people.greys import share_in_greys
from realtime.methods.people.person import Person, moved
from realtime.methods.people.tuning import TUNING
from realtime.methods.scene.tuning import TUNING as SCENE
from realtime.methods.scene.watcher import Scene
from realtime.methods.stage import FrameView
from realtime.methods.timeline.follower import weight_after
from realtime.methods.timeline.moment import NO_LIGHT
from realtime.methods.timeline.schedule import Estimate, Schedule
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Floats

Found = list[tuple[Reading, float]]  # with how far the pale things in view share each cast


def _read(crops: list[tuple[Box, Floats]], picture: Floats, skin: Floats) -> Found:
    readings = filter(None, (read_face(*each) for each in crops))
    return [(each, share_in_greys(each.offset[1:], halved(picture), skin)) for each in readings]


class Crowd:
    def __init__(self) -> None:
        self.people: list[Person] = []
        self._schedule = Schedule[Found](maps=True)
        self._relit: dict[Person, Floats] = {}  # each one's, in the frame that is being read

    def update(self, view: FrameView, scene: Scene, smoothing: float) -> None:
        is_new_shot = (view.moment.is_cut or smoothing == 0) and not (view.frozen and self._schedule.latest)
        if is_new_shot:
            self.people = []
        local = {person: person.advance(view) for person in self.people}
        before, period = self._schedule.latest, min(SCENE.outline_period, smoothing)
        latest = self._schedule.update(view, partial(self._prepare, view, scene), period)
        if latest and latest is not before:
            self._match(latest, view.shape)
        for person in self.people:
            person.follow(
                view, latest.light if latest else NO_LIGHT, local.get(person, 0 * person.relit), smoothing
            )
        weight = weight_after(view.moment.elapsed, TUNING.arrival_seconds) * (not view.frozen)
        weight, living = 1.0 if is_new_shot or before is None else weight, self._living()
        for person in self.people:
            person.presence += weight * ((person in living) - person.presence)
        self.people = [each for each in self.people if each.is_seen or each.presence > UNSEEN]

    def _prepare(self, view: FrameView, scene: Scene) -> Callable[[], Found]:
        boxes, self._relit = (
            find_faces(scene.maps.faces)[: TUNING.most_faces],
            {each: each.relit for each in self.people},
        )
        if not boxes:
            return list
        pixels = CpuImage(view.image.to_array(), view.encoding, view.image.channel_order)
        return partial(
            _read, [(box, crop_of(pixels, box)) for box in boxes], scene.picture_of(view), scene.maps.faces
        )

    def _match(self, found: Estimate[Found], shape: tuple[int, int]) -> None:
        """Each reading goes to the nearest face within its own width, or else to a newcomer."""
        unmatched, aspect = list(self.people), math.sqrt(shape[1] / shape[0])
        for reading, support in found.value:
            box = moved(reading.box, found.flow)
            gaps = [
                math.hypot((box.x - each.box.x) * aspect, (box.y - each.box.y) / aspect) for each in unmatched
            ]
            if gaps and min(gaps) < math.sqrt(box.area):
                person = unmatched.pop(int(np.argmin(gaps)))
            else:
                self.people.append(person := Person(reading))
            person.reading = replace(reading, offset=reading.offset - self._relit.get(person, 0))
            person.box, person.support, person.is_seen = box, support, True
        for person in unmatched:
            person.is_seen = False

    def _living(self) -> list[Person]:
        """A grey face beside one in colour, or a still one beside one that moves, is a picture."""
        people = [each for each in self.people if each.is_seen and each.sureness is not None]
        people = [each for each in people if each.reading.has_color] or people
        return [each for each in people if each.rested < TUNING.still_seconds] or people

    def sitters(self) -> list[Person]:
        return [each for each in self.people if each.presence > UNSEEN]


def say_of(person: Person) -> float:
    """How far a face may steer the whole picture, from 0 to 1."""
    return person.presence * ramp(person.area / TUNING.small, 1, 2)
