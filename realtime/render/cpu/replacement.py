"""Replaces the frame with a picture of any size."""

import numpy as np

from realtime.compiled.arithmetic import clamp, encode_srgb
from realtime.compiled.jit import kernel
from realtime.compiled.rows import field_rows, store
from realtime.compiled.threads import run_in_bands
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


def apply(image: CpuImage, correction: Replacement, out: Pixels) -> None:
    picture = image.in_channel_order(np.atleast_3d(correction.values))
    encode = image.encoding == "srgb" and not correction.gives_grey
    run_in_bands(_show, len(out), picture, encode, out, work=out.size)
