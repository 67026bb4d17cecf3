"""Stretches each pixel's distance from the local average to the full range."""

import numpy as np

from realtime.compiled.arithmetic import clamp, exp2, f32
from realtime.compiled.jit import kernel
from realtime.compiled.rows import field_rows, load_light, store_light
from realtime.compiled.threads import run_in_bands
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


def apply(image: CpuImage, correction: RangeNormalisation, out: Pixels) -> None:
    fields = image.in_channel_order(correction.average), image.in_channel_order(correction.scale)
    options = correction.sigmoid, correction.strength, image.encoding == "srgb"
    run_in_bands(_normalise, len(out), image.rows, *fields, *options, out, work=out.size)
