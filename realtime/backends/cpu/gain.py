"""Multiplies by a gain field.

Above its toe, sRGB is a power law, so a gain g in linear light is the gain g ** (1 / 2.4) on
`value + 0.055`. That is one multiply with no table, and it vectorises.
"""

import numpy as np

from realtime.arrays import Floats, Pixels
from realtime.backends.cpu.image import CpuImage
from realtime.color.transfer import SRGB_GAMMA
from realtime.compiled.arithmetic import clamp, f32, i32, larger, power, smaller
from realtime.compiled.jit import inline, kernel
from realtime.compiled.rows import field_rows, load, store
from realtime.compiled.threads import run_in_bands
from realtime.corrections.fields import GainField

# A channel counts as clipped by degrees over this range, since codecs blur the clipping point.
CLIPPING_STARTS, CLIPPING_ENDS = 0.92, 0.985


@inline
def scale_level(level: float, gain: float) -> int:
    """8-bit sRGB. The toe holds ten levels, and three chords meet each within 0.15 of a level."""
    root = smaller(
        smaller(level + f32(14.025), f32(1.355) * level + f32(11.25)),
        smaller(f32(2.055) * level + f32(8.3), f32(9.205) * level),
    )
    root *= gain
    rounded = larger(
        larger(root - f32(14.025 - 0.5), root * f32(1 / 1.355) - f32(11.25 / 1.355 - 0.5)),
        larger(root * f32(1 / 2.055) - f32(8.3 / 2.055 - 0.5), root * f32(1 / 9.205) + f32(0.5)),
    )
    return i32(smaller(rounded, f32(255)))


@inline
def scale_value(value: float, gain: float) -> float:
    """sRGB of any depth, with the toe exact."""
    in_toe = f32(1.055) * power(value * f32(1 / 12.92), f32(1 / 2.4))
    root = gain * (value + f32(0.055) if value > f32(0.04045) else in_toe)
    return root - f32(0.055) if root > f32(0.09545) else f32(12.92) * power(root * f32(1 / 1.055), f32(2.4))


@inline
def _restored(before: float, after: float, brightest: float) -> float:
    clipped = clamp((before - f32(CLIPPING_STARTS)) * f32(1 / (CLIPPING_ENDS - CLIPPING_STARTS)))
    return after + clipped * larger(smaller(brightest, before) - after, f32(0))


@inline
def _keep_white(row: Pixels, out: Pixels) -> None:
    peak = row[0]
    for i in range(row.size):
        peak = max(peak, row[i])
    if row.itemsize < 4 and peak < CLIPPING_STARTS * (256**row.itemsize - 1):
        return
    for x in range(row.size // 3):
        first, second, third = load(out, 3 * x), load(out, 3 * x + 1), load(out, 3 * x + 2)
        brightest = larger(first, larger(second, third))
        store(out, 3 * x, _restored(load(row, 3 * x), first, brightest))
        store(out, 3 * x + 1, _restored(load(row, 3 * x + 1), second, brightest))
        store(out, 3 * x + 2, _restored(load(row, 3 * x + 2), third, brightest))


@kernel
def _multiply(
    first: int, end: int, rows: Pixels, field: Floats, srgb: bool, white: bool, out: Pixels
) -> None:
    height, values = rows.shape
    upper, lower = np.empty(values, np.float32), np.empty(values, np.float32)
    held = -2
    for y in range(first, end):
        held, weight = field_rows(field, y, height, held, upper, lower)
        row, result = rows[y], out[y]
        if not srgb:
            for i in range(values):
                store(result, i, load(row, i) * (upper[i] + weight * (lower[i] - upper[i])))
        elif rows.itemsize == 1:
            for i in range(values):
                result[i] = scale_level(f32(row[i]), upper[i] + weight * (lower[i] - upper[i]))
        else:
            for i in range(values):
                store(result, i, scale_value(load(row, i), upper[i] + weight * (lower[i] - upper[i])))
        if white:
            _keep_white(row, result)


def apply(image: CpuImage, correction: GainField, out: Pixels) -> None:
    srgb = image.encoding == "srgb"
    field = image.in_channel_order(correction.gain ** (1 / SRGB_GAMMA) if srgb else correction.gain)
    run_in_bands(_multiply, len(out), image.rows, field, srgb, correction.keep_white, out, work=out.size)


_scale_level, _scale_value = scale_level, scale_value
