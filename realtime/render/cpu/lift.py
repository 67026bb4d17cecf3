"""Brightens a scene and its subject, without clipping."""

import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import f32
from realtime.compiled.fields import as_field, blend_at, field_at, lines_for
from realtime.compiled.jit import inline, kernel
from realtime.compiled.runs import load_colors, store_colors
from realtime.compiled.vectors import LANES, Vector, at_least, at_most
from realtime.render.corrections import Lift
from realtime.render.cpu.image import CpuImage
from realtime.render.cpu.matte import cover_at, matte_field
from realtime.render.cpu.recoding import run_on_srgb, srgb_rows
from realtime.support.arrays import Floats, Pixels


@inline
def _scaled(value: Vector, gain: Vector, shift: float) -> Vector:
    """The toe ends where `gain * value` is the shift, whether the gain is above 1 or below."""
    plain = gain * value
    return plain + (gain - 1) * at_most(plain, shift)


@kernel
def _lift(
    first: int,
    end: int,
    rows: Pixels,
    top: float,
    field: Floats,
    matte: Floats,
    colors: Floats,
    knee: float,
    out: Pixels,
) -> None:
    shape = len(rows), rows.shape[1] // 3
    (gains, gains_held), (covers, covers_held) = lines_for(field, shape[1]), lines_for(matte, shape[1])
    room = colors[0, 0], colors[0, 1], colors[0, 2]
    extra = colors[1, 0] - room[0], colors[1, 1] - room[1], colors[1, 2] - room[2]
    shift = f32(SRGB_OFFSET) * top
    for y in range(first, end):
        gain_blend = blend_at(field, y, shape, gains, gains_held)
        blend, row, result = blend_at(matte, y, shape, covers, covers_held), rows[y], out[y]
        for x in range(0, shape[1], LANES):
            a, b, c = load_colors(row, x)
            cover = cover_at(covers, blend, x, a + b + c)
            one, two, three = (
                room[0] + cover * extra[0],
                room[1] + cover * extra[1],
                room[2] + cover * extra[2],
            )
            peak = at_least(one * (a + shift), at_least(two * (b + shift), three * (c + shift)))
            ceiling = (knee * top + shift) + (f32(1) - knee) * at_least(a, at_least(b, c))
            gain = at_most(field_at(gains, gain_blend, 0, x), ceiling / peak)
            lifted = (
                _scaled(a, gain * one, shift),
                _scaled(b, gain * two, shift),
                _scaled(c, gain * three, shift),
            )
            store_colors(result, x, lifted)


def apply(image: CpuImage, correction: Lift, out: Pixels) -> None:
    rows = srgb_rows(image)
    colors = image.in_channel_order(np.stack([correction.room, correction.subject]))
    fields = as_field([correction.field]), matte_field(correction.matte, rows)
    run_on_srgb(_lift, image, rows, *fields, colors, f32(correction.knee), out=out)
