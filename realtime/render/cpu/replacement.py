"""Replaces the frame with a picture of any size."""

import numpy as np

from realtime.compiled.arithmetic import clamp, encode_srgb
from realtime.compiled.bands import run_in_bands
from realtime.compiled.fields import as_field, blend_at, field_at, field_rows, lines_for
from realtime.compiled.jit import kernel
from realtime.compiled.rows import store
from realtime.compiled.runs import full_scale, store_run
from realtime.compiled.vectors import LANES
from realtime.render.corrections import Replacement
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Floats, Pixels


@kernel
def _show(first: int, end: int, picture: Floats, encode: bool, out: Pixels) -> None:
    height, values = out.shape
    upper, lower = np.empty(values, np.float32), np.empty(values, np.float32)
    held = -2
    for y in range(first, end):
        held, weight = field_rows(picture, y, height, held, upper, lower)
        result = out[y]
        if encode:
            for i in range(values):
                store(result, i, encode_srgb(clamp(upper[i] + weight * (lower[i] - upper[i]))))
        else:
            for i in range(values):
                store(result, i, upper[i] + weight * (lower[i] - upper[i]))


@kernel
def _show_grey(first: int, end: int, field: Floats, out: Pixels) -> None:
    lines, held = lines_for(field, out.shape[1])
    for y in range(first, end):
        blend, result = blend_at(field, y, (out.shape[0], out.shape[1]), lines, held), out[y]
        for x in range(0, result.size, LANES):
            store_run(result, x, field_at(lines, blend, 0, x))


def apply(image: CpuImage, correction: Replacement, out: Pixels) -> None:
    if correction.gives_grey:
        field = as_field([correction.values * full_scale(out.dtype)])
        run_in_bands(_show_grey, len(out), field, out, work=out.size)
        return
    picture = image.in_channel_order(correction.values)
    run_in_bands(_show, len(out), picture, image.encoding == "srgb", out, work=out.size)
