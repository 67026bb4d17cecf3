"""Holds a value steady from frame to frame. It runs on timestamps, so every frame rate behaves alike."""

import math
from typing import TYPE_CHECKING, Any

import cv2
import numpy as np

from realtime.color.transfer import SRGB_GAMMA, SRGB_OFFSET
from realtime.compiled.arithmetic import f32, larger, smaller
from realtime.compiled.jit import kernel
from realtime.compiled.rows import unsigned
from realtime.methods.timeline.motion import sources, taken_from
from realtime.methods.timeline.tuning import TUNING
from realtime.support.arrays import Floats, Plane

if TYPE_CHECKING:
    from realtime.methods.stage import FrameView

QUICK = TUNING.settle_seconds  # the `smoothing` for what need only be rid of noise


def weight_after(elapsed: float, seconds: float) -> float:
    """A new value's share in an exponential average with that time constant."""
    return -math.expm1(-elapsed / seconds) if seconds > 0 else 1.0


class Follower:
    """A number or an array. Where `smoothing` is 0, each frame stands alone."""

    def __init__(self) -> None:
        self.value: Any = None
        self._evidence = 0.0  # seconds of trusted estimates behind the value

    def weight(self, view: "FrameView", smoothing: float, trust: float = 1.0) -> float:
        """This frame's share. Call it once a frame, or `follow`."""
        moment = view.moment
        if view.frozen:
            return 0.0
        if moment.is_cut or moment.fade or smoothing == 0:
            self._evidence = TUNING.settle_seconds
        if moment.is_cut or smoothing == 0:
            return 1.0
        # Early in a shot it is the plain mean so far, which soon outweighs a poor first estimate.
        self._evidence = min(self._evidence + trust * moment.elapsed, smoothing)
        if moment.fade:  # on the way in, each frame tells more than the last
            return 0.0 if moment.fade == "out" else weight_after(moment.elapsed, min(QUICK / 3, smoothing))
        return weight_after(trust * moment.elapsed, self._evidence)

    def follow(
        self,
        view: "FrameView",
        estimate: Any,
        smoothing: float,
        *,
        shift: Any = 0,
        gain: Any = 1,
        trust: float = 1.0,
    ) -> Any:
        """The value moves at once by `shift` or `gain`, which is what the change of light did to it.

        Then it drifts toward the `estimate`, if there is one.
        """
        weight, before = self.weight(view, smoothing, trust), self.value
        if before is None or (
            estimate is not None and getattr(before, "shape", ()) != getattr(estimate, "shape", ())
        ):
            self.value = estimate
        elif not view.frozen:
            if view.moment.largest_change or (shift.any() if isinstance(shift, np.ndarray) else shift):
                before = before * gain + shift
            if estimate is None or weight == 1:
                self.value = before if estimate is None else estimate
            else:
                self.value = estimate - before  # an array may be large, so this one is used again
                self.value *= weight
                self.value += before
        return self.value


@kernel
def _approach(
    values: Floats,
    estimate: Floats,
    changes: Plane,
    channels: tuple,
    weight: float,
    most: float,
    scale: float,
) -> None:
    """All three are flat. A pixel's `channels` move together, or its hue would change."""
    count = unsigned(len(channels))  # a tuple's length is known as the kernel is compiled
    for pixel in range(unsigned(len(changes))):
        gap = f32(0)
        for channel in range(count):
            gap = larger(gap, abs(estimate[count * pixel + channel] - values[count * pixel + channel]))
        step = smaller(weight * gap, most) + scale * larger(changes[pixel], f32(0))
        left = f32(1) - step / gap if gap > step + f32(1e-4) else f32(0)
        for channel in range(count):
            at = count * pixel + channel
            values[at] = estimate[at] + left * (values[at] - estimate[at])


class MapFollower(Follower):
    """A map of the picture, which moves with it, and may change as fast as the picture under it does.

    So a shadow that moves is followed at once, and a network that changes its mind makes nothing flash.
    """

    _guide: Plane = np.zeros((0, 0), np.float32)

    def follow_map(
        self, view: "FrameView", estimate: Floats, level: Plane, smoothing: float, scale: float
    ) -> Floats:
        """`level` is the picture's mean sRGB value, at the map's size.

        `scale` is the change in the map that a change of 1 in the log of that can stand for.
        """
        moment, weight, last = view.moment, self.weight(view, smoothing), self._guide
        self._guide = guide = cv2.log(level + np.float32(SRGB_OFFSET))
        is_lost = self.value is None or last.shape != guide.shape
        if is_lost or ((weight == 1 or moment.change is None) and not view.frozen):
            self.value = estimate
        elif moment.change and not view.frozen:
            if moment.flow is None:
                held = self.value.copy()
            else:
                places = sources(moment.flow, guide.shape)
                last, held = taken_from(last, places), taken_from(self.value, places)
            expected = last + np.float32(moment.light.mean() / SRGB_GAMMA)
            changes = cv2.absdiff(guide, expected)
            if moment.change.pan > TUNING.least_pan:  # the flow's errors then show along every edge
                changes = cv2.blur(changes, (3, 3)) - np.float32(TUNING.map_noise)
            else:
                near = cv2.dilate(changes, None)  # and a large change reaches further, as a penumbra does
                far = cv2.dilate(near, None) - np.float32(3 * TUNING.map_noise)
                changes = np.maximum(2 * near, far) - np.float32(TUNING.map_noise)
            self.value, most = held, TUNING.map_speed * scale * weight
            flat, channels = (
                (held.ravel(), estimate.ravel(), changes.ravel()),
                (0,) * (held.size // guide.size),
            )
            _approach(*flat, channels, f32(weight), f32(most), f32(scale))
        return self.value
