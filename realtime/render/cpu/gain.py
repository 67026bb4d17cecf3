"""Multiplies by a gain field.

Above its toe, sRGB is a power law, so a gain g in linear light is the gain g ** (1 / 2.4) on
`value + 0.055`. That is one multiply with no table, and it vectorises. 8-bit sRGB takes a path in
16-bit integers, which is within one level of the exact one, or two where the field is steep.
"""

import cv2
import numpy as np

from realtime.color.clipping import WHITE_ENDS, WHITE_STARTS
from realtime.color.transfer import SRGB_GAMMA
from realtime.compiled.arithmetic import clamp, f32, larger, power, smaller
from realtime.compiled.bands import run_in_bands
from realtime.compiled.fields import field_rows
from realtime.compiled.fixed_point import (
    GAIN_ONE,
    high_product,
    rows_alike,
    scale_above_toe,
    scale_level,
    u16,
)
from realtime.compiled.jit import inline, inline_without_allocation, kernel
from realtime.compiled.rows import load, locate, store, three_rows, unsigned
from realtime.compiled.runs import prefetch
from realtime.compiled.vectors import WIDE_LANES
from realtime.render.corrections import GainField
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Floats, Pixels

_FIRST_CLIPPED = round(255 * WHITE_STARTS)
_RUN = 3 * 128  # values that take one path together


@inline
def _scale_value(value: float, gain: float) -> float:
    """sRGB of any depth, with the toe exact."""
    in_toe = f32(1.055) * power(value * f32(1 / 12.92), f32(1 / 2.4))
    root = gain * (value + f32(0.055) if value > f32(0.04045) else in_toe)
    return root - f32(0.055) if root > f32(0.09545) else f32(12.92) * power(root * f32(1 / 1.055), f32(2.4))


@inline
def _restored(before: float, after: float, brightest: float) -> float:
    clipped = clamp((before - f32(WHITE_STARTS)) * f32(1 / (WHITE_ENDS - WHITE_STARTS)))
    return after + clipped * larger(smaller(brightest, before) - after, f32(0))


@inline
def _restored_level(before: int, after: int, brightest: int) -> int:
    clipped = u16(min(max(before, u16(_FIRST_CLIPPED)), u16(_FIRST_CLIPPED + 16)) - _FIRST_CLIPPED)
    return u16(after + u16(u16(clipped * u16(max(min(brightest, before), after) - after)) >> 4))


@inline_without_allocation
def _multiply_run(
    row: Pixels, gains: Pixels, start: int, size: int, limits: tuple[np.uint8, np.uint8], out: Pixels
) -> None:
    """Most runs hold no dark level and no clipped one."""
    darkest, peak = np.uint8(255), np.uint8(0)
    for i in range(size):
        darkest, peak = min(darkest, row[unsigned(start + i)]), max(peak, row[unsigned(start + i)])
    if darkest <= limits[0]:
        for i in range(size):
            out[unsigned(start + i)] = scale_level(row[unsigned(start + i)], gains[unsigned(start + i)])
    else:
        for i in range(size):
            out[unsigned(start + i)] = scale_above_toe(row[unsigned(start + i)], gains[unsigned(start + i)])
    if peak > limits[1]:
        for x in range(size // 3):
            r, g, b = unsigned(start + 3 * x), unsigned(start + 3 * x + 1), unsigned(start + 3 * x + 2)
            red, green, blue = u16(out[r]), u16(out[g]), u16(out[b])
            brightest = max(red, max(green, blue))
            out[r] = _restored_level(u16(row[r]), red, brightest)
            out[g] = _restored_level(u16(row[g]), green, brightest)
            out[b] = _restored_level(u16(row[b]), blue, brightest)


@kernel
def _multiply_levels(
    first: int, end: int, rows: Pixels, table: Pixels, group: int, limits: tuple, out: Pixels
) -> None:
    """`table` has the field's rows at the frame's width. Each `group` of the frame's rows shares gains."""
    height, values = rows.shape
    gains = np.empty(values, np.uint16)
    for y in range(first, end):
        if y == first or y % group == 0:
            above, below, weight = locate(y - y % group + group // 2, height, len(table))
            upper, lower, share = table[above], table[below], u16(65535 * weight)
            for i in range(values):
                gains[i] = high_product(upper[i], u16(65535 - share)) + high_product(lower[i], share) + 1
        row, result = rows[y], out[y]
        for run in range(values // _RUN):  # with a fixed size, each loop is a few straight instructions
            for ahead in range(run * _RUN, (run + 1) * _RUN, 4 * WIDE_LANES):
                prefetch(rows, (y + 1) * values + ahead)
                prefetch(out, (y + 1) * values + ahead)
            _multiply_run(row, gains, run * _RUN, _RUN, limits, result)
        _multiply_run(row, gains, values - values % _RUN, values % _RUN, limits, result)


@inline
def _keep_white(row: Pixels, out: Floats) -> None:
    for x in range(row.size // 3):
        r, g, b = unsigned(3 * x), unsigned(3 * x + 1), unsigned(3 * x + 2)
        red, green, blue = out[r], out[g], out[b]
        brightest = larger(red, larger(green, blue))
        out[r] = _restored(load(row, r), red, brightest)
        out[g] = _restored(load(row, g), green, brightest)
        out[b] = _restored(load(row, b), blue, brightest)


@kernel
def _multiply(
    first: int, end: int, rows: Pixels, field: Floats, srgb: bool, white: bool, out: Pixels
) -> None:
    height, values = rows.shape
    upper, lower, scaled = three_rows(values)
    held = -2
    for y in range(first, end):
        held, weight = field_rows(field, y, height, held, upper, lower)
        row, result = rows[y], out[y]
        if srgb:
            for start in range(0, values, _RUN):
                run, in_toe = range(unsigned(start), unsigned(min(start + _RUN, values))), False
                for i in run:
                    value = load(row, i)
                    scaled[i] = (value + f32(0.055)) * (upper[i] + weight * (lower[i] - upper[i])) - f32(
                        0.055
                    )
                    in_toe |= smaller(value, scaled[i]) <= f32(0.04045)
                if in_toe:
                    for i in run:
                        scaled[i] = _scale_value(load(row, i), upper[i] + weight * (lower[i] - upper[i]))
        else:
            for i in range(values):
                scaled[i] = load(row, i) * (upper[i] + weight * (lower[i] - upper[i]))
        if white:
            _keep_white(row, scaled)
        for i in range(values):
            store(result, i, scaled[i])


@kernel
def _multiply_grey(first: int, end: int, rows: Pixels, field: Floats, srgb: bool, out: Pixels) -> None:
    height, width = rows.shape
    upper, lower, held = np.empty(width, np.float32), np.empty(width, np.float32), -2
    for y in range(first, end):
        held, weight = field_rows(field, y, height, held, upper, lower)
        row, result = rows[y], out[y]
        for start in range(0, width, _RUN):
            run, in_toe = range(unsigned(start), unsigned(min(start + _RUN, width))), False
            offset = f32(0.055) if srgb else f32(0)
            for i in run:
                value = load(row, i)
                scaled = (value + offset) * (upper[i] + weight * (lower[i] - upper[i])) - offset
                in_toe |= smaller(value, scaled) <= f32(0.04045)
                store(result, i, scaled)
            if in_toe and srgb:
                for i in run:
                    store(result, i, _scale_value(load(row, i), upper[i] + weight * (lower[i] - upper[i])))


def apply(image: CpuImage, correction: GainField, out: Pixels) -> None:
    srgb, white = image.encoding == "srgb", correction.keep_white
    field = image.in_channel_order(correction.gain ** (1 / SRGB_GAMMA) if srgb else correction.gain)
    least, most = field.min(), field.max()
    if srgb and image.dtype == np.uint8 and max(most - 1, 1 - least) < 0.5 / 269:  # no level would change
        out[:] = image.rows
    elif image.is_grey:
        values = image.rows[..., 0], np.ascontiguousarray(field[..., 1:2]), srgb, out[..., 0]
        run_in_bands(_multiply_grey, len(out), *values, work=out.size)
    elif srgb and image.dtype == np.uint8 and least > 0.01 and most < 15.9:
        table = cv2.resize((field * GAIN_ONE + 0.5).astype(np.uint16), (image.shape[1], len(field))).reshape(
            len(field), -1
        )
        group = rows_alike(np.log(field), len(out), 0.4 / 269)  # 0.4 of a level at white
        toe_ends = min(max(24.5 / least - 14, 10), 255)
        limits = np.uint8(toe_ends), np.uint8(_FIRST_CLIPPED if white else 255)
        run_in_bands(_multiply_levels, len(out), image.rows, table, group, limits, out, work=out.size)
    else:
        run_in_bands(_multiply, len(out), image.rows, field, srgb, white, out, work=out.size)
