"""Optical flow by dense inverse search (Kroeger et al. 2016), for pictures as small as a thumbnail.

OpenCV's spends most of its time on setting up, at this size. Here each row of a picture is interleaved with
the next, so that a vector holds two rows of a patch.
"""

import numpy as np

from realtime.compiled.arithmetic import f32, i32, larger, smaller
from realtime.compiled.jit import inline_without_allocation, kernel
from realtime.compiled.rows import unsigned
from realtime.compiled.runs import load_line, store_line
from realtime.compiled.vectors import Vector, at_least, counting, magnitude, total
from realtime.support.arrays import Floats, Plane

PATCH, STRIDE, MARGIN = 8, 4, 8  # pixels: a patch's side, the step between patches, how far one may leave
STEPS = 2  # toward a better match, in each of two sweeps
DAMPING = 2.0  # added to a patch's squared gradients, so that it does not wander along an edge or in noise
MATCHED = 0.02  # a difference below which a patch has its full say in a pixel


@kernel
def _halved(plane: Plane) -> Plane:
    """Blurred by 1 3 3 1, since detail that aliases would bias small moves."""
    height, width = plane.shape
    half, line = np.empty((height // 2, width // 2), np.float32), np.empty(width + 2, np.float32)
    for y in range(len(half)):
        above, below = unsigned(max(2 * y - 1, 0)), unsigned(min(2 * y + 2, height - 1))
        for x in range(unsigned(width)):
            inner = plane[unsigned(2 * y), x] + plane[unsigned(2 * y + 1), x]
            line[x + unsigned(1)] = f32(3) * inner + plane[above, x] + plane[below, x]
        line[0], line[width + 1] = line[1], line[width]
        for x in range(width // 2):
            inner = line[unsigned(2 * x + 1)] + line[unsigned(2 * x + 2)]
            half[unsigned(y), unsigned(x)] = (
                f32(3) * inner + line[unsigned(2 * x)] + line[unsigned(2 * x + 3)]
            ) * f32(1 / 64)
    return half


@kernel
def _paired(plane: Plane, margin: int) -> Floats:
    """With its edges repeated, for a margin."""
    height, width = plane.shape
    pairs = np.empty((height + 2 * margin, 2 * (width + 2 * margin)), np.float32)
    for y in range(len(pairs)):
        upper, lower = (
            plane[min(max(y - margin, 0), height - 1)],
            plane[min(max(y + 1 - margin, 0), height - 1)],
        )
        line = pairs[y]
        for x in range(width):
            line[unsigned(2 * (x + margin))], line[unsigned(2 * (x + margin) + 1)] = upper[x], lower[x]
        for x in range(margin):
            line[unsigned(2 * x)], line[unsigned(2 * x + 1)] = upper[0], lower[0]
            end = 2 * (x + margin + width)
            line[unsigned(end)], line[unsigned(end + 1)] = upper[width - 1], lower[width - 1]
    return pairs


@inline_without_allocation
def _slopes(now: Floats, y: int, x: int) -> tuple[Vector, Vector]:
    """Across and down. `now` has a margin of one."""
    return (
        (load_line(now, y + 1, 2 * x + 4) - load_line(now, y + 1, 2 * x)) * f32(1 / 2),
        (load_line(now, y + 2, 2 * x + 2) - load_line(now, y, 2 * x + 2)) * f32(1 / 2),
    )


@inline_without_allocation
def _gaps(before: Floats, now: Floats, top: int, left: int, row: int, across: float, down: float) -> Vector:
    """Between two rows of a patch and the place that it may have come from."""
    x = smaller(larger(f32(left + MARGIN) + across, f32(0)), f32(before.shape[1] // 2 - PATCH - 1))
    y = smaller(larger(f32(top + MARGIN) + down, f32(0)), f32(len(before) - PATCH - 1))
    line, start, right, lower = i32(y) + row, 2 * i32(x), x - f32(i32(x)), y - f32(i32(y))
    above, below = load_line(before, line, start), load_line(before, line + 1, start)
    above += (load_line(before, line, start + 2) - above) * right
    below += (load_line(before, line + 1, start + 2) - below) * right
    return above + (below - above) * lower - load_line(now, top + row + 1, 2 * left + 2)


@inline_without_allocation
def _mismatch(before: Floats, now: Floats, top: int, left: int, across: float, down: float) -> tuple:
    """The sum of squares, and its gradient."""
    cost = by_across = by_down = 0 * counting()
    for row in range(0, PATCH, 2):
        gaps, slopes = _gaps(before, now, top, left, row, across, down), _slopes(now, top + row, left)
        cost, by_across, by_down = (
            cost + gaps * gaps,
            by_across + gaps * slopes[0],
            by_down + gaps * slopes[1],
        )
    return total(cost), total(by_across), total(by_down)


@inline_without_allocation
def _inverse_hessian(now: Floats, top: int, left: int) -> tuple[float, float, float]:
    wide = tall = both = 0 * counting()
    for row in range(0, PATCH, 2):
        across, down = _slopes(now, top + row, left)
        wide, tall, both = wide + across * across, tall + down * down, both + across * down
    xx, yy, xy = total(wide) + f32(DAMPING), total(tall) + f32(DAMPING), total(both)
    scale = f32(1) / (xx * yy - xy * xy)
    return yy * scale, xx * scale, -xy * scale


@kernel
def _search(before: Floats, now: Floats, moves: Floats) -> None:
    """Each patch starts from the best of its own move and its neighbours', and then goes downhill."""
    rows, columns = moves.shape[:2]
    for sweep in range(2):
        for n in range(rows * columns):
            y, x = divmod(rows * columns - 1 - n if sweep else n, columns)
            top, left, back = STRIDE * y, STRIDE * x, 2 * sweep - 1
            (xx, yy, xy), best = _inverse_hessian(now, top, left), (f32(np.inf), f32(0), f32(0))
            for attempt in range(3 + STEPS):
                v, u = (
                    min(max(y + back * (attempt == 1), 0), rows - 1),
                    min(max(x + back * (attempt == 2), 0), columns - 1),
                )
                across, down = moves[v, u, 0], moves[v, u, 1]
                if attempt >= 3:
                    across, down = across - xx * best[1] - xy * best[2], down - xy * best[1] - yy * best[2]
                found = _mismatch(before, now, top, left, across, down)
                if found[0] < best[0]:
                    best, moves[y, x, 0], moves[y, x, 1] = found, across, down
                elif attempt >= 3:
                    break
            if sweep:  # resampling favours whole pixels, so the least cost falls short of a small move
                moves[y, x, 0] -= (xx * best[1] + xy * best[2]) * f32(1 / 3)
                moves[y, x, 1] -= (xy * best[1] + yy * best[2]) * f32(1 / 3)


@kernel
def _spread(before: Floats, now: Floats, moves: Floats, flow: Floats) -> None:
    """Each pixel takes the mean move of the patches over it, by how well they match there."""
    height, width = flow.shape[:2]
    sums = np.zeros((3 * height // 2, 2 * width), np.float32)
    for y in range(len(moves)):
        for x in range(moves.shape[1]):
            across, down, start = moves[y, x, 0], moves[y, x, 1], 2 * STRIDE * x
            for row in range(0, PATCH, 2):
                gaps = _gaps(before, now, STRIDE * y, STRIDE * x, row, across, down)
                weight, line = 1 / at_least(magnitude(gaps), MATCHED), 3 * (STRIDE * y + row) // 2
                store_line(sums, line, start, load_line(sums, line, start) + weight * across)
                store_line(sums, line + 1, start, load_line(sums, line + 1, start) + weight * down)
                store_line(sums, line + 2, start, load_line(sums, line + 2, start) + weight)
    for y in range(height):
        line = 3 * (y // 2)
        for x in range(width):
            place = unsigned(2 * x + y % 2)
            share = f32(1) / sums[line + 2, place]
            flow[y, x, 0] = sums[line, place] * share / f32(width)
            flow[y, x, 1] = sums[line + 1, place] * share / f32(height)


@kernel
def _refined(before: Plane, now: Plane, coarse: Floats) -> Floats:
    height, width = now.shape
    moves = np.empty((height // STRIDE - 1, width // STRIDE - 1, 2), np.float32)
    for y in range(len(moves)):
        for x in range(moves.shape[1]):
            start = coarse[
                STRIDE * (y + 1) * len(coarse) // height, STRIDE * (x + 1) * coarse.shape[1] // width
            ]
            moves[y, x, 0], moves[y, x, 1] = start[0] * f32(width), start[1] * f32(height)
    earlier, later, flow = _paired(before, MARGIN), _paired(now, 1), np.empty((height, width, 2), np.float32)
    _search(earlier, later, moves)
    _spread(earlier, later, moves, flow)
    return flow


@kernel
def search_patches(before: Plane, now: Plane) -> Floats:
    """The way back, in fractions of the picture, at half its size. Its sides are multiples of 16."""
    before, now = _halved(before), _halved(now)
    return _refined(before, now, _refined(_halved(before), _halved(now), np.zeros((1, 1, 2), np.float32)))
