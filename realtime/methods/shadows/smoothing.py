"""Filters that flatten the texture and noise of one plane, but keep its edges."""

import numpy as np

from realtime.compiled.arithmetic import f32, larger
from realtime.compiled.bands import run_in_bands
from realtime.compiled.jit import inline, kernel
from realtime.compiled.rows import unsigned
from realtime.support.arrays import Floats, Plane

MOST_SHIFTS = 5


@inline
def _shifted(
    plane: Plane, y: int, x: int, value: float, radius: int, spread: float
) -> tuple[int, int, float]:
    """The mean place and value of the pixels that are near in both."""
    members = sum_y = sum_x = 0
    total = f32(0)
    for v in range(max(y - radius, 0), min(y + radius + 1, plane.shape[0])):
        for u in range(max(x - radius, 0), min(x + radius + 1, plane.shape[1])):
            other = plane[unsigned(v), unsigned(u)]
            near = abs(other - value) <= spread
            members, sum_y, sum_x = members + near, sum_y + near * v, sum_x + near * u
            total += other if near else f32(0)
    if members == 0:
        return y, x, value
    return (
        (2 * sum_y + members) // (2 * members),
        (2 * sum_x + members) // (2 * members),
        total / f32(members),
    )


@kernel
def _mean_shift(first: int, end: int, plane: Plane, radius: int, spread: float, out: Floats) -> None:
    for y in range(first, end):
        for x in range(plane.shape[1]):
            v, u, mode = y, x, plane[y, x]
            for _ in range(MOST_SHIFTS):
                before = mode
                v, u, mode = _shifted(plane, v, u, mode, radius, spread)
                if abs(mode - before) < 0.02 * spread:
                    break
            out[y, x] = mode


def mean_shift(plane: Plane, *, radius: int, spread: float) -> Floats:
    """Give each pixel the nearest mode in place and value, with a window of `radius` and `spread`."""
    out = np.empty(plane.shape, np.float32)
    run_in_bands(_mean_shift, len(out), plane, radius, f32(spread), out, work=out.size * radius**2)
    return out


@inline
def _blend(before: float, here: float, after: float, falloff: float) -> float:
    back, ahead = before - here, after - here
    of_back = larger(f32(1) - falloff * back * back, f32(0))
    of_ahead = larger(f32(1) - falloff * ahead * ahead, f32(0))
    return here + (of_back * back + of_ahead * ahead) / (f32(1) + of_back + of_ahead)


@kernel
def _average_alike(first: int, end: int, plane: Plane, step: int, falloff: float, out: Floats) -> None:
    """Down, then across, with the border repeated."""
    height, width = plane.shape
    padded = np.empty(width + 2 * step, np.float32)
    middle, ahead = padded[step:], padded[2 * step :]
    for y in range(first, end):
        above, level, below = plane[max(y - step, 0)], plane[y], plane[min(y + step, height - 1)]
        for x in range(width):
            middle[x] = _blend(above[x], level[x], below[x], falloff)
        padded[:step] = middle[0]
        middle[width:] = middle[width - 1]
        result = out[y]
        for x in range(width):
            result[x] = _blend(padded[x], middle[x], ahead[x], falloff)


def sparse_bilateral(plane: Plane, *, radius: int, spread: float) -> Floats:
    """Much like `mean_shift`, from three-tap bilateral passes whose taps are 1, 2, 4... pixels apart."""
    for power in range(radius.bit_length()):
        out = np.empty(plane.shape, np.float32)
        run_in_bands(
            _average_alike, len(out), plane, 2**power, f32((1.5 * spread) ** -2), out, work=2 * out.size
        )
        plane = out
    return plane
