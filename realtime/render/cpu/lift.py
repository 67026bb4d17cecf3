"""Brightens a scene and its subject, without clipping."""

import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import f32
from realtime.compiled.bands import run_in_bands
from realtime.compiled.fields import as_field, blend_at, field_at, lines_for
from realtime.compiled.fixed_point import rows_alike
from realtime.compiled.jit import inline, kernel
from realtime.compiled.runs import full_scale, load_colors, store_colors, width_of
from realtime.compiled.vectors import LANES, Vector, at_least, at_most, in_unit, square_root, where_above
from realtime.render.corrections import Lift
from realtime.render.cpu.image import CpuImage
from realtime.render.cpu.lift_levels import MOST_GAIN, lift_levels
from realtime.render.cpu.matte import matte_field
from realtime.render.cpu.recoding import run_on_srgb, srgb_rows
from realtime.support.arrays import Floats, Pixels


@inline
def _scaled(value: Vector, gain: Vector, shift: float) -> Vector:
    """The toe ends where `gain * value` is the shift, whether the gain is above 1 or below."""
    plain = gain * value
    return plain + (gain - 1) * at_most(plain, shift)


@kernel
def _lift(
    first: int, end: int, rows: Pixels, top: float, field: Floats, fine: Floats, figures: Floats, out: Pixels
) -> None:
    """`fine` holds the base's offset and slope. If there is a subject, its matte and colours follow."""
    shape, has_subject = (len(rows), width_of(rows[0])), fine.shape[1] > 2
    (gains, gains_held), (lines, held) = lines_for(field, shape[1]), lines_for(fine, shape[1])
    hold, plain, knee, shift = figures[0], figures[1], figures[2], f32(SRGB_OFFSET) * top
    for y in range(first, end):
        gain_blend = blend_at(field, y, shape, gains, gains_held)
        blend, row, result = blend_at(fine, y, shape, lines, held), rows[y], out[y]
        for x in range(0, shape[1], LANES):
            a, b, c = load_colors(row, x)
            peak, gain = at_least(a, at_least(b, c)), field_at(gains, gain_blend, 0, x)
            region = field_at(lines, blend, 0, x) + field_at(lines, blend, 1, x) * peak
            level = (a + b + c) * (f32(1 / 3) / top)
            back = where_above(gain, 1, hold * region * region, level * level)
            one = two = three = plain * at_least(
                gain / square_root(1 + (gain * gain - 1) * back), at_most(gain, 1)
            )
            if has_subject:
                cover = in_unit(field_at(lines, blend, 2, x) + field_at(lines, blend, 3, x) * (a + b + c))
                one *= 1 + cover * field_at(lines, blend, 4, x)
                two *= 1 + cover * field_at(lines, blend, 5, x)
                three *= 1 + cover * field_at(lines, blend, 6, x)
            reached = at_least(one * (a + shift), at_least(two * (b + shift), three * (c + shift)))
            share = at_most(((knee * top + shift) + (f32(1) - knee) * peak) / reached, 1)
            store_colors(
                result,
                x,
                (
                    _scaled(a, share * one, shift),
                    _scaled(b, share * two, shift),
                    _scaled(c, share * three, shift),
                ),
            )


def apply(image: CpuImage, correction: Lift, out: Pixels) -> None:
    rows = srgb_rows(image)
    planes = [correction.base[0], correction.base[1] / full_scale(rows.dtype)]
    if correction.matte.any():
        colors = correction.subject[:: -1 if image.channel_order == "bgr" else 1] - 1
        planes += [*matte_field(correction.matte, rows).swapaxes(0, 1), *colors]
    figures = np.array(
        [correction.hold, correction.plain, correction.KNEE, correction.field.min()], np.float32
    )
    fields = as_field([correction.field]), as_field(planes), figures
    most = max(correction.field.max(), 1) * correction.plain * max(correction.subject.max(), 1)
    if image.has_levels and most < MOST_GAIN:
        group = rows_alike(np.log(correction.field), len(out), 0.2 / 269)  # a fifth of a level at white
        run_in_bands(lift_levels, len(out), rows, *fields, group, out, work=out.size)
    else:
        run_on_srgb(_lift, image, rows, *fields, out=out)
