"""Follows each person as they move, enter and leave, and the light on each."""

import math
from dataclasses import replace

import numpy as np

from realtime.color.transfer import LUMINANCE
from realtime.compiled.arithmetic import f32, smaller
from realtime.compiled.jit import kernel
from realtime.compiled.rows import unsigned
from realtime.methods.balance.axes import AXES
from realtime.methods.filters import ramp
from realtime.methods.people.faces import Box, Reading
from realtime.methods.people.tuning import TUNING
from realtime.methods.stage import FrameView
from realtime.methods.timeline.follower import Follower, weight_after
from realtime.methods.timeline.light import Deadband
from realtime.methods.timeline.moment import NO_LIGHT
from realtime.methods.timeline.motion import Flow
from realtime.support.arrays import Color, Floats, Plane

TO_AXES = np.column_stack([LUMINANCE, AXES])  # from log gains to level, warmth and tint
SKIN = LUMINANCE * (1.5, 0.95, 0.7)  # what each channel gives to the luminance of skin, of any tone


def moved(box: Box, flow: Flow) -> Box:
    if flow is None:
        return box
    row, column = (
        min(max(int(place * size), 0), size - 1)
        for place, size in zip((box.y, box.x), flow.shape, strict=False)
    )
    across, down = flow[row, column].tolist()
    return replace(box, x=box.x - across, y=box.y - down)


@kernel
def _squares(x: float, y: float, width: float, height: float, below: float, out: Plane) -> None:
    """All but `below` are in the face's widths."""
    for row in range(len(out)):
        down = f32((row + 0.5) * height / len(out) - y)
        down, step, line = smaller(down, down / f32(below)), f32(width / out.shape[1]), out[row]
        for column in range(unsigned(len(line))):
            across = (f32(column) + f32(0.5)) * step - f32(x)
            line[column] = down * down + across * across


def distances(box: Box, frame: tuple[int, int], shape: tuple[int, ...], below: float = 1) -> Plane:
    """Squared, from a face to each cell of a map, in the face's own widths.

    Those beneath it are `below` times less.
    """
    side = math.sqrt(box.area * frame[0] * frame[1])
    height, width, out = frame[0] / side, frame[1] / side, np.empty(shape[:2], np.float32)
    _squares(box.x * width, box.y * height, width, height, float(below), out)
    return out


class Person:
    def __init__(self, reading: Reading) -> None:
        self.box, self.reading, self.is_seen = reading.box, reading, True
        self.presence = 0.0  # from 0 to 1
        self.rested = 0.0  # seconds since the face last moved
        self.support = 0.0  # how far the pale things in view share the face's cast, from 0 to 1
        self._offset, self._lasting, self._sureness = Follower(), Follower(), Follower()
        self._figures = Follower()
        self._unanswered: Floats = np.zeros(3, np.float32)  # of a change of light on the face
        self._on_face, self.relit = Deadband(), np.zeros(3, np.float32)  # the light on the face alone, summed

    def advance(self, view: FrameView) -> Floats:
        """Move with the picture. It gives the change of light on the face, beyond the picture's."""
        moment, local = view.moment, 0 * self._unanswered
        self.box = moved(self.box, moment.flow)
        if moment.change and self.is_seen and not (moment.fade or view.frozen):
            face = distances(self.box, view.shape, moment.change.now.level.shape) < 1 / 4
            self.rested = self.rested + moment.elapsed if moment.change.is_still_in(face) else 0.0
            seen = self._on_face.sure_of(*moment.change.within(face.astype(np.float32)), moment.elapsed)
            local = (self._unanswered + seen @ TO_AXES) * weight_after(moment.elapsed, TUNING.lamp_seconds)
            self._unanswered = self._unanswered + seen @ TO_AXES - local
        self.relit = self.relit + local
        return local

    def follow(self, view: FrameView, since: Color, local: Floats, smoothing: float) -> None:
        """`since` is the picture's change of light since the reading, whose offset has `relit` taken out."""
        moment, error = view.moment, self.reading.error
        offset = None if moment.fade else self.reading.offset + since @ TO_AXES + self.relit
        shift = moment.light @ TO_AXES
        now = self._offset.follow(view, offset, smoothing, shift=shift + local)
        self._lasting.follow(view, now, smoothing, shift=shift)
        self._figures.follow(
            view, np.array([self.box.area, error[0]]), min(smoothing, TUNING.arrival_seconds)
        )
        if now is not None:
            # A face that is known to lack light stays so while a lamp comes and goes, or it would pump.
            cast = float(np.hypot(*(now[1:] / error[1:]))) + self.support
            sureness = [
                ramp(-now[0] / error[0], *TUNING.lack),
                ramp(now[0] / error[0], *TUNING.lack),
                ramp(cast, *TUNING.cast) * self.reading.has_color,
            ]
            self._sureness.follow(view, np.array(sureness), smoothing)

    @property
    def sureness(self) -> Floats:
        """From 0 to 1: that the face lacks light, that it has too much, and that it has a cast."""
        return self._sureness.value

    @property
    def area(self) -> float:
        """Of the face, as a share of the picture."""
        return float(self._figures.value[0])

    @property
    def doubt(self) -> float:
        """The standard error of `lack`."""
        return float(self._figures.value[1])

    def sure_of(self, lack: float, *, too_bright: bool) -> float:
        """As `sureness`, but at once when the whole room's light changes."""
        errors = lack / self.doubt * (-1 if too_bright else 1)
        return max(float(self.sureness[int(too_bright)]), ramp(errors, *TUNING.lack))

    def lack(self, *, lasting: bool) -> float:
        """The log gain that would put the face in good light: now, or as it has been of late."""
        return -float((self._lasting if lasting else self._offset).value[0])

    def cast(self, *, lasting: bool) -> Color:
        """The log of the light's colour, as far as it is sure.

        Its removal leaves the skin as light as it was.
        """
        if not self.sureness[2]:
            return NO_LIGHT
        cast = AXES @ (self._lasting if lasting else self._offset).value[1:] * self.sureness[2]
        cast -= cast @ SKIN / SKIN.sum()
        return cast * min(TUNING.most_cast / (np.abs(cast).max() + 1e-6), 1)
