"""Adds an offset field to sRGB-encoded values."""

import numpy as np

from realtime.arrays import Floats, Pixels
from realtime.backends.cpu.image import CpuImage
from realtime.compiled.arithmetic import clamp, decode_srgb, encode_srgb
from realtime.compiled.jit import kernel
from realtime.compiled.rows import field_rows, load, store
from realtime.compiled.threads import run_in_bands
from realtime.corrections.fields import OffsetField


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


def apply(image: CpuImage, correction: OffsetField, out: Pixels) -> None:
    field = image.in_channel_order(correction.offset)
    run_in_bands(_add, len(out), image.rows, field, image.encoding == "srgb", out, work=out.size)
