"""Small sRGB copies of 4:2:0 video. The planes are averaged, and only the cells are turned to RGB."""

import numpy as np

from realtime.color.ycbcr import Planes, matrices, read_only
from realtime.compiled.arithmetic import clamp, f32
from realtime.compiled.jit import kernel
from realtime.compiled.rows import unsigned
from realtime.compiled.runs import prefetch
from realtime.support.arrays import Floats, Pixels


@kernel
def _cell_means(plane: Pixels, rows: Pixels, edges: Pixels, halves: int, sums: Pixels, out: Floats) -> None:
    """`rows` and `edges` count pixels. `halves` is 1 if a sample serves two of them each way, or else 0."""
    count, totals = edges[-1] >> halves, sums[1]
    for y in range(len(rows)):
        for step in range(rows.shape[1]):
            row, kept = plane[rows[y, step] >> halves], -1 if step else 0
            for x in range(unsigned(count)):
                totals[x] = (totals[x] & kept) + row[x]
            for x in range(0, count, 64):
                prefetch(plane, (rows[min(y + 1, len(rows) - 1), step] >> halves) * plane.shape[1] + x)
        running = 0
        for x in range(unsigned(count)):
            sums[0, x], running = running, running + totals[x]
        sums[0, count], before = running, 0
        for x in range(len(edges) - 1):
            end = edges[x + 1]
            upto = (sums[0, end >> halves] << halves) + (end & halves) * totals[end >> halves]
            out[y, x], before = f32(upto - before) / f32(rows.shape[1] * (end - edges[x])), upto


@kernel
def _as_rgb(means: Floats, to_rgb: tuple, out: Floats) -> None:
    for n in range(unsigned(means.shape[1])):
        for channel in range(3):
            row = to_rgb[channel]
            out[n, channel] = clamp(
                row[0] * means[0, n] + row[1] * means[1, n] + row[2] * means[2, n] + row[3]
            )


def reduce_planes(planes: Planes, rows: Pixels, columns: int) -> Floats:
    """They must be in blocks. `rows` are those to read for each row of cells."""
    edges, sums = (
        np.arange(columns + 1) * planes.shape[1] // columns,
        np.zeros((2, planes.shape[1] + 1), np.int64),
    )
    means, out = np.empty((3, len(rows), columns), np.float32), np.empty((len(rows), columns, 3), np.float32)
    for plane, halves, each in zip(planes.arrays, (0, 1, 1), means, strict=True):
        _cell_means(read_only(plane), rows, edges, halves, sums, each)
    _as_rgb(means.reshape(3, -1), matrices(planes.color, planes.layout.bits, 1.0)[0], out.reshape(-1, 3))
    return out
