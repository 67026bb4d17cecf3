"""What a fixed camera has seen of the ground, without the things and shadows that pass over it."""

from dataclasses import dataclass

import cv2
import numpy as np

from realtime.color.transfer import SRGB_GAMMA, SRGB_OFFSET
from realtime.compiled.arithmetic import f32
from realtime.compiled.jit import inline, kernel
from realtime.compiled.runs import load_colors, load_line, load_run, store_colors, store_line
from realtime.compiled.vectors import (
    LANES,
    Vector,
    at_least,
    at_most,
    counting,
    magnitude,
    total,
    where_above,
)
from realtime.methods.filters import ramp
from realtime.methods.scene.tuning import TUNING
from realtime.methods.timeline.follower import weight_after
from realtime.methods.timeline.moment import Moment
from realtime.support.arrays import Floats, Plane

_AGREEMENT, _DARK = TUNING.agreement, TUNING.dark
_KNOWN, _CHANGED, _PASSING = TUNING.known_seconds, TUNING.changed_seconds, TUNING.passing_seconds


@dataclass(frozen=True, eq=False)
class Ground:
    color: Floats  # sRGB
    known: Plane  # 0..1
    lit: Plane  # 1 where it was seen out of shadow


@inline
def _is_above(value: Vector, limit: Vector) -> Vector:
    """1 or 0. The least of these is their `and`, and the most their `or`."""
    return where_above(value, limit, 1, 0)


@inline
def _most(a: Vector, b: Vector, c: Vector) -> Vector:
    return at_least(a, at_least(b, c))


@kernel
def _learn(
    picture: Floats,
    before: Floats,
    shadow: Plane,
    things: Plane,
    seconds: float,
    rate: float,
    colors: Floats,
    states: Floats,
) -> None:
    """All are flat. `states` are lines: `lit`, the seconds that the colours have held, and a rival's."""
    for x in range(0, shadow.size, LANES):
        (a, b, c), last, (d, e, f) = load_colors(picture, x), load_colors(before, x), load_colors(colors, x)
        lit, held, rival = load_line(states, 0, x), load_line(states, 1, x), load_line(states, 2, x)
        shade, steps = (
            load_run(shadow, x),
            ((a - d) / (d + _DARK), (b - e) / (e + _DARK), (c - f) / (f + _DARK)),
        )
        off, rise = (
            _most(magnitude(steps[0]), magnitude(steps[1]), magnitude(steps[2])),
            steps[0] + steps[1] + steps[2],
        )
        moved = _most(
            magnitude(a - last[0]) - _AGREEMENT * (a + _DARK),
            magnitude(b - last[1]) - _AGREEMENT * (b + _DARK),
            magnitude(c - last[2]) - _AGREEMENT * (c + _DARK),
        )
        was_shaded, is_brighter = _is_above(0.5 - lit, 0), _is_above(rise, 0)
        is_passing_shadow = _is_above(shade, 0.5) * (1 - is_brighter)
        is_passing = at_least(_is_above(load_run(things, x), 0.5), is_passing_shadow)

        # A view that disagrees with the memory is a rival, which must hold for a while to replace it.
        rival = where_above(moved, 0, 0, rival + seconds)
        wait = where_above(is_brighter * was_shaded, 0, _KNOWN / 2, _CHANGED)
        wait = where_above(is_passing, 0, _PASSING, where_above(_KNOWN / 2 - held, 0, 0, wait))
        agrees = _is_above(_AGREEMENT - off, 0)
        replaces = (1 - agrees) * (1 - _is_above(wait, rival))
        # A slow shadow must not creep into the memory, a little in each frame.
        share = replaces + agrees * rate * at_least(1 - is_passing_shadow, was_shaded)
        store_colors(colors, x, (d + share * (a - d), e + share * (b - e), f + share * (c - f)))
        share = replaces + agrees * rate * _is_above(_AGREEMENT - magnitude(rise), 0)
        store_line(states, 0, x, lit + share * (1 - shade - lit))
        held = where_above(agrees, 0, at_most(held + seconds, _KNOWN), where_above(replaces, 0, rival, held))
        store_line(states, 1, x, held)
        store_line(states, 2, x, rival * (1 - agrees - replaces))


@kernel
def _is_aligned(picture: Floats, colors: Floats, passing: Plane, edge: float, least: float) -> bool:
    """A camera may creep too slowly for any flow, so the memory's own edges must still be in place."""
    (height, width), edges, kept = passing.shape, 0 * counting(), 0 * counting()
    for y in range(1, height - 1, 2):
        for x in range(1, width - 1, LANES):
            at = y * width + x
            counts = _is_above(0.5 - load_run(passing[y], x), 0) * _is_above(width - 1 - x - counting(), 0)
            for step in (width, 1):
                then = load_colors(colors, at + step)[1] - load_colors(colors, at - step)[1]
                now = load_colors(picture, at + step)[1] - load_colors(picture, at - step)[1]
                is_edge = counts * _is_above(magnitude(then), edge)
                edges += is_edge
                kept += is_edge * _is_above((1 - least) * magnitude(then), magnitude(now - then))
    return total(kept) >= least * (total(edges) - height / 3)


class GroundMemory:
    def __init__(self) -> None:
        self._colors: Floats | None = None
        self._states = self._before = self._passing = np.empty(0, np.float32)

    def recall(self, picture: Floats, moment: Moment) -> Ground | None:
        """The ground in this picture's light, or None if the camera has not been still."""
        colors, self._colors = self._colors, None
        if colors is None or colors.shape != picture.shape or moment.change is None or moment.fade:
            return None
        if moment.light.any():
            gain = np.exp(moment.light / SRGB_GAMMA)
            colors = cv2.transform(colors, np.column_stack([np.diag(gain), SRGB_OFFSET * (gain - 1)])).clip(
                0, 1
            )
        if not _is_aligned(
            picture.ravel(), colors.ravel(), self._passing, f32(TUNING.edge), TUNING.least_edges
        ):
            return None
        self._colors, known = colors, ramp(self._states[1], TUNING.known_seconds / 2, TUNING.known_seconds)
        return (
            Ground(colors.copy(), known, self._states[0].copy())
            if known.mean() > TUNING.least_known
            else None
        )

    def learn(self, picture: Floats, shadow: Plane, things: Plane, elapsed: float) -> None:
        """The chances of shadow and of things have the picture's size, which is in whole runs of LANES."""
        if self._colors is None:
            self._colors, self._states = picture.copy(), np.zeros((3, *shadow.shape), np.float32)
            self._states[0] = 1 - shadow
        else:
            rate = f32(weight_after(elapsed, TUNING.changed_seconds))
            now, before, colors = (each.ravel() for each in (picture, self._before, self._colors))
            _learn(
                now,
                before,
                shadow.ravel(),
                things.ravel(),
                f32(elapsed),
                rate,
                colors,
                self._states.reshape(3, -1),
            )
        self._before, self._passing = picture, np.maximum(things, shadow)
