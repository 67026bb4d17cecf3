"""Gives back the light lost under a matte."""

import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import f32
from realtime.compiled.fields import as_field, blend_at, field_at, lines_for
from realtime.compiled.jit import inline, kernel
from realtime.compiled.runs import load_colors, store_colors
from realtime.compiled.vectors import LANES, Vector, any_above
from realtime.render.corrections import Relight
from realtime.render.cpu.image import CpuImage
from realtime.render.cpu.matte import cover_at, matte_field
from realtime.render.cpu.recoding import run_on_srgb, srgb_rows
from realtime.support.arrays import Floats, Pixels


@inline
def _lifted(value: Vector, lost: Vector, shift: float) -> Vector:
    return value + (value + shift) * lost / (1 - lost)


@kernel
def _relight(
    first: int, end: int, rows: Pixels, top: float, matte: Floats, loss: Floats, out: Pixels
) -> None:
    shape = len(rows), rows.shape[1] // 3
    (covers, covers_held), (losses, losses_held) = lines_for(matte, shape[1]), lines_for(loss, shape[1])
    shift = f32(SRGB_OFFSET) * top
    for y in range(first, end):
        loss_blend = blend_at(loss, y, shape, losses, losses_held)
        blend, row, result = blend_at(matte, y, shape, covers, covers_held), rows[y], out[y]
        for x in range(0, shape[1], LANES):
            a, b, c = load_colors(row, x)
            cover = cover_at(covers, blend, x, a + b + c)
            if any_above(cover, 0):
                a = _lifted(a, cover * field_at(losses, loss_blend, 0, x), shift)
                b = _lifted(b, cover * field_at(losses, loss_blend, 1, x), shift)
                c = _lifted(c, cover * field_at(losses, loss_blend, 2, x), shift)
            store_colors(result, x, (a, b, c))


def apply(image: CpuImage, correction: Relight, out: Pixels) -> None:
    rows = srgb_rows(image)
    loss = as_field(np.moveaxis(image.in_channel_order(correction.loss), -1, 0))
    run_on_srgb(_relight, image, rows, matte_field(correction.matte, rows), loss, out=out)
