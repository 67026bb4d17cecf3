"""Stretches each pixel's distance from the local average to the full range."""

import numpy as np

from realtime.compiled.arithmetic import clamp, exp2, f32
from realtime.compiled.bands import run_in_bands
from realtime.compiled.fields import (
    as_field,
    blend_at,
    field_rows,
    float_lines,
    lines_for,
    wide_field_at,
)
from realtime.compiled.jit import inline, kernel
from realtime.compiled.levels import join_row, short_lines, split_row
from realtime.compiled.rows import decode_levels, load_light, store_light
from realtime.compiled.runs import load_line, load_wide, store_line
from realtime.compiled.shorts import to_floats, to_shorts
from realtime.compiled.vectors import (
    WIDE_LANES,
    Vector,
    at_least,
    at_most,
)
from realtime.render.corrections import RangeNormalisation
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Floats, Pixels


@kernel
def _normalise(
    first: int,
    end: int,
    rows: Pixels,
    average: Floats,
    scale: Floats,
    sigmoid: bool,
    strength: float,
    srgb: bool,
    out: Pixels,
) -> None:
    height, values = rows.shape
    buffers = np.empty((5, values), np.float32)
    upper, lower, upper_scale, lower_scale, light = buffers[0], buffers[1], buffers[2], buffers[3], buffers[4]
    held = -2
    for y in range(first, end):
        field_rows(scale, y, height, held, upper_scale, lower_scale)
        held, weight = field_rows(average, y, height, held, upper, lower)
        load_light(rows[y], srgb, light)
        for i in range(values):
            offset = light[i] - upper[i] - weight * (lower[i] - upper[i])
            offset *= upper_scale[i] + weight * (lower_scale[i] - upper_scale[i])
            mapped = (
                f32(1) / (f32(1) + exp2(f32(-1.442695) * offset)) if sigmoid else clamp(offset + f32(0.5))
            )
            light[i] += f32(strength) * (mapped - light[i])
        store_light(light, srgb, out[y])


@inline
def _encoded_sigmoid(u: Vector) -> Vector:
    """As an 8-bit level and a half, from -9 to 6.5: a ratio of polynomials, within 0.3."""
    above = 188.0766 + u * (
        100.50514 + u * (27.708269 + u * (4.2922744 + u * (0.33729646 + u * 0.010269543)))
    )
    return above / (1 + u * (0.31282375 + u * (0.11122605 + u * (0.017314582 + u * 0.0015782729))))


@kernel
def _normalise_levels(first: int, end: int, rows: Pixels, field: Floats, out: Pixels) -> None:
    """The usual case. `field` has the three scales, and then the averages."""
    _, width = shape = len(rows), rows.shape[1] // 3
    (lines, held), levels = lines_for(field, width), short_lines(3, width)
    gaps = float_lines(1, width)
    for y in range(first, end):
        blend = blend_at(field, y, shape, lines, held)
        split_row(rows, y, levels)
        for channel in range(3):
            for x in range(0, width, WIDE_LANES):
                light = decode_levels(to_floats(load_line(levels, channel, x)))
                u = (light - wide_field_at(lines, blend, 3 + channel, x)) * wide_field_at(
                    lines, blend, channel, x
                )
                store_line(gaps, 0, x, at_most(at_least(u, -9), 6.5))
            for x in range(0, width, WIDE_LANES):
                store_line(levels, channel, x, to_shorts(_encoded_sigmoid(load_wide(gaps, 0, x))))
        join_row(levels, out, y)


def apply(image: CpuImage, correction: RangeNormalisation, out: Pixels) -> None:
    options = correction.sigmoid, correction.strength, image.encoding == "srgb"
    if options == (True, 1, True) and image.dtype == np.uint8:
        step = -1 if image.channel_order == "bgr" else 1
        scales, averages = (
            np.moveaxis(each, -1, 0)[::step] for each in (correction.scale, correction.average)
        )
        field = as_field([*scales, *averages])
        run_in_bands(_normalise_levels, len(out), image.rows, field, out, work=out.size)
        return
    fields = image.in_channel_order(correction.average), image.in_channel_order(correction.scale)
    run_in_bands(_normalise, len(out), image.rows, *fields, *options, out, work=out.size)
