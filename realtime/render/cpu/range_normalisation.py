"""Stretches each pixel's distance from the local average to the full range."""

import cv2
import numpy as np

from realtime.compiled.arithmetic import clamp, exp2, f32
from realtime.compiled.fields import as_field, blend_at, field_at, field_rows, lines_for
from realtime.compiled.jit import inline, kernel
from realtime.compiled.rows import decode_levels, load_light, store_light
from realtime.compiled.runs import load_colors, store_colors
from realtime.compiled.threads import run_in_bands
from realtime.compiled.vectors import LANES, Vector, at_least, at_most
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
def _sigmoid_level(level: Vector, gain: Vector, average: Vector) -> Vector:
    """From an 8-bit sRGB level to another. The encoded sigmoid is a ratio of polynomials, within 0.3."""
    u = at_most(at_least((decode_levels(level) - average) * gain, -9 / 8), 6.5 / 8)
    square = u * u
    above = (187.5766 + u * 802.7898) + square * (
        (1769.77 + u * 2193.212) + square * (1378.334 + u * 336.5124)
    )
    return above / ((1 + u * 2.50259) + square * (7.118467 + u * 8.865066 + square * 6.464606))


@kernel
def _normalise_levels(first: int, end: int, rows: Pixels, field: Floats, out: Pixels) -> None:
    """The usual case. `field` has an eighth of the three scales, and then the averages."""
    shape = len(rows), rows.shape[1] // 3
    lines, held = lines_for(field, shape[1])
    for y in range(first, end):
        blend, row, result = blend_at(field, y, shape, lines, held), rows[y], out[y]
        for x in range(0, shape[1], LANES):
            a, b, c = load_colors(row, x)
            a = _sigmoid_level(a, field_at(lines, blend, 0, x), field_at(lines, blend, 3, x))
            b = _sigmoid_level(b, field_at(lines, blend, 1, x), field_at(lines, blend, 4, x))
            c = _sigmoid_level(c, field_at(lines, blend, 2, x), field_at(lines, blend, 5, x))
            store_colors(result, x, (a, b, c))


def apply(image: CpuImage, correction: RangeNormalisation, out: Pixels) -> None:
    fields = image.in_channel_order(correction.average), image.in_channel_order(correction.scale)
    options = correction.sigmoid, correction.strength, image.encoding == "srgb"
    if options == (True, 1, True) and image.dtype == np.uint8:
        field = as_field([*cv2.split(fields[1] / 8), *cv2.split(fields[0])])
        run_in_bands(_normalise_levels, len(out), image.rows, field, out, work=out.size)
        return
    run_in_bands(_normalise, len(out), image.rows, *fields, *options, out, work=out.size)
