"""Gives back the light lost under a matte."""

import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import decode_srgb, encode_srgb, f32
from realtime.compiled.jit import inline, kernel
from realtime.compiled.rows import field_rows, load, locate, store, three_rows, unsigned
from realtime.compiled.threads import run_in_bands
from realtime.render.corrections import Relight
from realtime.render.cpu.image import CpuImage
from realtime.render.cpu.matte import NOTHING_HELD, cover_row
from realtime.support.arrays import Floats, Mask, Pixels


@inline
def _lifted(value: float, lost: float) -> float:
    return (value + f32(SRGB_OFFSET) * lost) / (f32(1) - lost)


@inline
def _lift(
    row: Pixels, cover: Floats, upper: Floats, lower: Floats, weight: float, srgb: bool, out: Pixels
) -> None:
    if srgb:
        for i in range(row.size):
            lost = cover[i] * (upper[i] + weight * (lower[i] - upper[i]))
            store(out, i, _lifted(load(row, i), lost))
    else:
        for i in range(row.size):
            lost, light = cover[i] * (upper[i] + weight * (lower[i] - upper[i])), load(row, i)
            store(out, i, decode_srgb(_lifted(encode_srgb(light), lost)) if lost > 0 else light)


@inline
def _copy(row: Pixels, out: Pixels) -> None:
    if row.itemsize < 4:
        for i in range(row.size):
            out[i] = row[i]
    else:
        for i in range(row.size):
            store(out, i, load(row, i))


@kernel
def _relight(
    first: int, end: int, rows: Pixels, planes: Floats, covered: Mask, loss: Floats, srgb: bool, out: Pixels
) -> None:
    height, values = rows.shape
    cover, lines = np.empty(values // 3, np.float32), np.empty((4, values // 3), np.float32)
    tripled, upper, lower = three_rows(values)
    held = held_loss = NOTHING_HELD
    for y in range(first, end):
        above, below, _ = locate(y, height, len(covered))
        if covered[above] or covered[below]:
            held = cover_row(rows, y, planes, srgb, held, lines, cover)
            held_loss, weight = field_rows(loss, y, height, held_loss, upper, lower)
            for x in range(cover.size):
                tripled[unsigned(3 * x)] = tripled[unsigned(3 * x + 1)] = tripled[unsigned(3 * x + 2)] = (
                    cover[x]
                )
            _lift(rows[y], tripled, upper, lower, weight, srgb, out[y])
        else:
            _copy(rows[y], out[y])


def apply(image: CpuImage, correction: Relight, out: Pixels) -> None:
    planes, covered = correction.matte[..., None], correction.matte.any((0, 2))
    loss, srgb = image.in_channel_order(correction.loss), image.encoding == "srgb"
    run_in_bands(_relight, len(out), image.rows, planes, covered, loss, srgb, out, work=out.size)
