"""Adds an offset field to sRGB-encoded values."""

import numpy as np

from realtime.compiled.arithmetic import clamp, decode_srgb, encode_srgb
from realtime.compiled.bands import run_in_bands
from realtime.compiled.fields import field_rows
from realtime.compiled.fixed_point import field_levels, rows_alike, u16
from realtime.compiled.jit import kernel
from realtime.compiled.rows import load, store
from realtime.render.corrections import OffsetField
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Floats, Pixels


@kernel
def _add(first: int, end: int, rows: Pixels, field: Floats, srgb: bool, out: Pixels) -> None:
    height, values = rows.shape
    upper, lower = np.empty(values, np.float32), np.empty(values, np.float32)
    held = -2
    for y in range(first, end):
        held, weight = field_rows(field, y, height, held, upper, lower)
        row, result = rows[y], out[y]
        if srgb:
            for i in range(values):
                store(result, i, load(row, i) + upper[i] + weight * (lower[i] - upper[i]))
        else:
            for i in range(values):
                shifted = encode_srgb(load(row, i)) + upper[i] + weight * (lower[i] - upper[i])
                store(result, i, decode_srgb(clamp(shifted)))


@kernel
def _add_levels(first: int, end: int, rows: Pixels, field: Floats, out: Pixels) -> None:
    """`field` is the offset in levels, plus 255."""
    height, values = rows.shape
    buffers, offsets = np.empty((2, values), np.float32), np.empty(values, np.uint16)
    held, group = -2, rows_alike(field, height, 0.4)
    for y in range(first, end):
        if y == first or y % group == 0:
            held = field_levels(field, y - y % group + group // 2, height, held, buffers, offsets)
        row, result = rows[y], out[y]
        for i in range(values):
            result[i] = min(max(u16(row[i] + offsets[i]), u16(255)), u16(510)) - 255


def apply(image: CpuImage, correction: OffsetField, out: Pixels) -> None:
    field = image.in_channel_order(correction.offset)
    if image.encoding == "srgb" and image.dtype == np.uint8 and np.abs(field).max() <= 1:
        run_in_bands(_add_levels, len(out), image.rows, (field + 1) * 255, out, work=out.size)
    else:
        run_in_bands(_add, len(out), image.rows, field, image.encoding == "srgb", out, work=out.size)
