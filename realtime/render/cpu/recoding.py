"""Lets a kernel that takes sRGB serve linear frames too."""

from collections.abc import Callable
from typing import Any

import numpy as np

from realtime.compiled.arithmetic import decode_srgb, encode_srgb
from realtime.compiled.bands import run_in_bands
from realtime.compiled.jit import kernel
from realtime.compiled.rows import load, store
from realtime.compiled.runs import full_scale
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Pixels


@kernel
def _encode(first: int, end: int, rows: Pixels, out: Pixels) -> None:
    for y in range(first, end):
        row, result = rows[y], out[y]
        for i in range(row.size):
            result[i] = encode_srgb(load(row, i))


@kernel
def _decode(first: int, end: int, rows: Pixels, before: Pixels, after: Pixels, out: Pixels) -> None:
    """A value that was not changed stays exact."""
    for y in range(first, end):
        row, old, new, result = rows[y], before[y], after[y], out[y]
        for i in range(row.size):
            store(result, i, load(row, i) if old[i] == new[i] else decode_srgb(new[i]))


def _flat(*images: Pixels) -> list[Pixels]:
    return [each.reshape(len(each), -1) for each in images]


def srgb_rows(image: CpuImage) -> Pixels:
    if image.encoding == "srgb":
        return image.rows
    rows = np.empty(image.rows.shape, np.float32)
    run_in_bands(_encode, len(rows), *_flat(image.rows, rows), work=rows.size)
    rows.flags.writeable = False
    return rows


def run_on_srgb(apply: Callable[..., None], image: CpuImage, rows: Pixels, *values: Any, out: Pixels) -> None:
    """Call `apply(first, end, rows, full scale, *values, out)` over the image's `srgb_rows`."""
    after = out if image.encoding == "srgb" else np.empty_like(rows)
    run_in_bands(apply, len(out), rows, full_scale(rows.dtype), *values, after, work=out.size)
    if after is not out:
        run_in_bands(_decode, len(out), *_flat(image.rows, rows, after, out), work=out.size)
