"""Shows a matte, enlarged along the frame's edges."""

from typing import Any

import numpy as np

from realtime.compiled.arithmetic import clamp, encode_srgb, f32
from realtime.compiled.jit import kernel
from realtime.compiled.rows import field_rows, load, store
from realtime.compiled.threads import run_in_bands
from realtime.render.corrections import Matte
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Floats, Pixels

NOTHING_HELD: Any = np.int64(-2)  # typed, or Numba would compile `cover_row` again for the literal


@kernel
def cover_row(
    rows: Pixels, y: int, planes: Floats, srgb: bool, held: int, lines: Floats, cover: Floats
) -> int:
    """The cover of one row. `held` and `lines` (4 x width) carry over from the last, as in `field_rows`."""
    row = rows[y]
    if srgb:
        for x in range(cover.size):
            cover[x] = load(row, 3 * x) + load(row, 3 * x + 1) + load(row, 3 * x + 2)
    else:
        for x in range(cover.size):
            first, second, third = load(row, 3 * x), load(row, 3 * x + 1), load(row, 3 * x + 2)
            cover[x] = encode_srgb(first) + encode_srgb(second) + encode_srgb(third)
    offsets, next_offsets, slopes, next_slopes = lines[0], lines[1], lines[2], lines[3]
    field_rows(planes[0], y, len(rows), held, offsets, next_offsets)
    held, weight = field_rows(planes[1], y, len(rows), held, slopes, next_slopes)
    for x in range(cover.size):
        level = cover[x] * f32(1 / 3)
        upper = offsets[x] + slopes[x] * level
        cover[x] = clamp(upper + weight * (next_offsets[x] + next_slopes[x] * level - upper))
    return held


@kernel
def _show(first: int, end: int, rows: Pixels, planes: Floats, srgb: bool, out: Pixels) -> None:
    width = out.shape[1]
    cover, lines, held = np.empty(width, np.float32), np.empty((4, width), np.float32), NOTHING_HELD
    for y in range(first, end):
        held = cover_row(rows, y, planes, srgb, held, lines, cover)
        result = out[y]
        for x in range(width):
            store(result, x, cover[x])


def apply(image: CpuImage, correction: Matte, out: Pixels) -> None:
    planes = correction.matte[..., None]
    run_in_bands(_show, len(out), image.rows, planes, image.encoding == "srgb", out, work=3 * out.size)
