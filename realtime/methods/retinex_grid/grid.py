"""The grid of processing elements in Ebner 2003: local average colour and the spreading deviation.

Arrays are planar (3 x h x w), and an element on the border counts itself for a missing neighbour.
"""

from functools import lru_cache

import numpy as np

from realtime.compiled.arithmetic import f32, larger
from realtime.compiled.bands import run_in_bands
from realtime.compiled.jit import inline, kernel
from realtime.compiled.matrix import add_product
from realtime.support.arrays import Floats

PAPER_SIDE = 256


def scaled_rates(p1: float, p2: float, side: int) -> tuple[float, float]:
    """The paper's rates, given for 256 elements, as rates that reach as far across `side` elements."""
    step = PAPER_SIDE / side
    odds = p1 / (1 - p1) * step**2
    return odds / (1 + odds), 1 - (1 - p2) ** step


@lru_cache(maxsize=4)
def _solver_tables(height: int, width: int, p1: float) -> tuple[Floats, Floats, Floats]:
    """The DCT down columns, its inverse, and the pivots of each frequency's equations along a row."""
    frequency = np.arange(height)[:, None]
    cosines = np.cos(np.pi * frequency * (np.arange(height) + 0.5) / height)
    cosines /= np.linalg.norm(cosines, axis=1, keepdims=True)
    neighbours = np.minimum(np.arange(width), 1) + np.minimum(np.arange(width)[::-1], 1)
    diagonal = 4 * p1 / (1 - p1) + 2 - 2 * np.cos(np.pi * frequency / height) + neighbours
    pivots = 1 / diagonal
    for x in range(1, width):
        pivots[:, x] = 1 / (diagonal[:, x] - pivots[:, x - 1])
    forward = cosines * (4 * p1 / (1 - p1))
    return forward.astype(np.float32), cosines.T.astype(np.float32, "C"), pivots.T.astype(np.float32, "C")


@inline
def _transpose(source: Floats, target: Floats) -> None:
    for y in range(source.shape[0]):
        for x in range(source.shape[1]):
            target[x, y] = source[y, x]


@inline
def _solve_average(color: Floats, forward: Floats, inverse: Floats, pivots: Floats, average: Floats) -> None:
    """Eq. 7 at rest is a screened Poisson equation. A DCT one way leaves tridiagonal systems the other."""
    height, width = color.shape
    spectrum, turned = np.zeros((height, width), np.float32), np.empty((width, height), np.float32)
    add_product(forward, color, spectrum)
    _transpose(spectrum, turned)
    for x in range(1, width):
        row, before, pivot = turned[x], turned[x - 1], pivots[x - 1]
        for k in range(height):
            row[k] += before[k] * pivot[k]
    for x in range(width - 1, -1, -1):
        row, after, pivot = turned[x], turned[min(x + 1, width - 1)], pivots[x]
        if x < width - 1:
            for k in range(height):
                row[k] += after[k]
        for k in range(height):
            row[k] *= pivot[k]
    _transpose(turned, spectrum)
    average[:] = 0
    add_product(inverse, spectrum, average)


@inline
def _sweep(values: Floats, kept: float) -> None:
    """A maximum that decays with distance, down and then up the columns."""
    height = len(values)
    for step in range(2 * height - 2):
        y = step + 1 if step < height - 1 else 2 * height - 3 - step
        row, neighbour = values[y], values[y - 1 if step < height - 1 else y + 1]
        for x in range(row.size):
            row[x] = larger(row[x], kept * neighbour[x])


@kernel
def _solve(
    first: int, end: int, colors: Floats, tables: tuple[Floats, Floats, Floats], p2: float, state: Floats
) -> None:
    _, height, width = colors.shape
    kept, turned = f32(1 - p2), np.empty((width, height), np.float32)
    for channel in range(first, end):
        color, average, deviation = colors[channel], state[0, channel], state[1, channel]
        _solve_average(color, tables[0], tables[1], tables[2], average)
        # Eq. 8-9 at rest: the greatest deviation anywhere, decayed by its city-block distance.
        for y in range(height):
            for x in range(width):
                deviation[y, x] = kept * abs(average[y, x] - color[y, x])
        _sweep(deviation, kept)
        _transpose(deviation, turned)
        _sweep(turned, kept)
        _transpose(turned, deviation)


def solve(colors: Floats, *, p1: float, p2: float) -> Floats:
    """Average and deviation (2 x 3 x h x w) where the iteration would come to rest."""
    state = np.empty((2, *colors.shape), np.float32)
    tables = _solver_tables(colors.shape[1], colors.shape[2], p1)
    run_in_bands(_solve, 3, colors, tables, p2, state, work=10 * colors.size)
    return state


@inline
def _padded(values: Floats, out: Floats) -> None:
    height, width = values.shape
    for y in range(height + 2):
        source, row = values[min(max(y - 1, 0), height - 1)], out[y, 1:]
        for x in range(width):
            row[x] = source[x]
        out[y, 0], out[y, width + 1] = source[0], source[width - 1]


@kernel
def _iterate(first: int, end: int, colors: Floats, p1: float, p2: float, count: int, state: Floats) -> None:
    _, height, width = colors.shape
    old = np.empty((height + 2, width + 2), np.float32)
    for channel in range(first, end):
        for _ in range(count):
            _padded(state[0, channel], old)
            for y in range(height):
                up, left, right, down = old[y, 1:], old[y + 1], old[y + 1, 2:], old[y + 2, 1:]
                color, average = colors[channel, y], state[0, channel, y]
                for x in range(width):  # eq. 7
                    around = f32(0.25) * (up[x] + left[x] + right[x] + down[x])
                    average[x] = around + f32(p1) * (color[x] - around)
            _padded(state[1, channel], old)
            for y in range(height):
                up, left, right, down = old[y, 1:], old[y + 1], old[y + 1, 2:], old[y + 2, 1:]
                color, average, deviation = colors[channel, y], state[0, channel, y], state[1, channel, y]
                for x in range(width):  # eq. 8-9
                    around = larger(larger(up[x], down[x]), larger(left[x], right[x]))
                    deviation[x] = f32(1 - p2) * larger(around, abs(average[x] - color[x]))


def iterate(colors: Floats, state: Floats, *, p1: float, p2: float, count: int) -> Floats:
    """The state after `count` more steps of the paper's iteration."""
    state = state.copy()
    run_in_bands(_iterate, 3, colors, p1, p2, count, state, work=count * colors.size)
    return state
