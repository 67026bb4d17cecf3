"""What a fixed camera has seen of the ground, without the things and shadows that pass over it."""

from dataclasses import dataclass

import cv2
import numpy as np

from realtime.color.transfer import SRGB_GAMMA, SRGB_OFFSET
from realtime.compiled.arithmetic import clamp, f32, larger, smaller
from realtime.compiled.jit import kernel
from realtime.compiled.rows import unsigned
from realtime.methods.filters import ramp
from realtime.methods.scene.tuning import TUNING
from realtime.methods.timeline.follower import weight_after
from realtime.methods.timeline.moment import Moment
from realtime.support.arrays import Floats, Plane

_LIMITS = np.array(
    [TUNING.agreement, TUNING.dark, TUNING.known_seconds, TUNING.changed_seconds, TUNING.passing_seconds],
    np.float32,
)


@dataclass(frozen=True, eq=False)
class Ground:
    color: Floats  # sRGB
    known: Plane  # 0..1
    lit: Plane  # 1 where it was seen out of shadow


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
    """Pixels are in a list. `states` are `lit`, the seconds that the colours have held, and a rival's."""
    agreement, dark, known_seconds, changed_seconds, passing_seconds = _LIMITS
    for n in range(unsigned(len(picture))):
        lit, held, rival = states[0, n], states[1, n], states[2, n]
        off = moved = rise = f32(0)
        for channel in range(3):
            now, cell = picture[n, channel], colors[n, channel]
            step = (now - cell) / (cell + dark)
            off, rise = larger(off, abs(step)), rise + step
            moved = larger(moved, abs(now - before[n, channel]) - agreement * (now + dark))
        was_shaded, is_shaded, share = lit < f32(1 / 2), shadow[n] > f32(1 / 2), f32(0)
        if off < agreement:
            held, rival = smaller(held + seconds, known_seconds), f32(0)
            # A slow shadow must not creep into the memory, a little in each frame.
            share = rate * f32((not is_shaded) | (rise > 0) | was_shaded)
            lit += rate * f32(abs(rise) < agreement) * (f32(1) - shadow[n] - lit)
        else:
            rival = f32(0) if moved else rival + seconds
            is_passing, is_relit = things[n] > f32(1 / 2) or (is_shaded and rise < 0), rise > 0 and was_shaded
            wait = passing_seconds if is_passing else known_seconds / 2 if is_relit else changed_seconds
            if rival >= wait or (held < known_seconds / 2 and not is_passing):
                share, lit, held, rival = f32(1), clamp(f32(1) - shadow[n]), rival, f32(0)
        for channel in range(3):
            colors[n, channel] += share * (picture[n, channel] - colors[n, channel])
        states[0, n], states[1, n], states[2, n] = lit, held, rival


@kernel
def _is_aligned(picture: Floats, colors: Floats, passing: Plane, edge: float, least: float) -> bool:
    """A camera may creep too slowly for any flow, so the memory's own edges must still be in place."""
    edges = kept = 0
    for y in range(1, picture.shape[0] - 1, 2):
        for x in range(1, picture.shape[1] - 1):
            for down, across in ((1, 0), (0, 1)):
                then = colors[y + down, x + across, 1] - colors[y - down, x - across, 1]
                now = picture[y + down, x + across, 1] - picture[y - down, x - across, 1]
                is_edge = (abs(then) > edge) & (2 * passing[y, x] < 1)
                edges += is_edge
                kept += is_edge & (abs(now - then) < (1 - least) * abs(then))
    return kept >= least * (edges - len(picture) / 3)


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
        if not _is_aligned(picture, colors, self._passing, f32(TUNING.edge), TUNING.least_edges):
            return None
        self._colors, known = colors, ramp(self._states[1], TUNING.known_seconds / 2, TUNING.known_seconds)
        return (
            Ground(colors.copy(), known, self._states[0].copy())
            if known.mean() > TUNING.least_known
            else None
        )

    def learn(self, picture: Floats, shadow: Plane, things: Plane, elapsed: float) -> None:
        """The chances of shadow and of things have the picture's size."""
        if self._colors is None:
            self._colors, self._states = picture.copy(), np.zeros((3, *shadow.shape), np.float32)
            self._states[0] = 1 - shadow
        else:
            rate = f32(weight_after(elapsed, TUNING.changed_seconds))
            now, before, colors = (each.reshape(-1, 3) for each in (picture, self._before, self._colors))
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
