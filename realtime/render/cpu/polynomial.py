"""Maps each colour by a field of polynomials."""

from functools import lru_cache

import cv2
import numpy as np

from realtime.color.clipping import SHOULDER_ENDS, SHOULDER_STARTS
from realtime.color.transfer import LUMINANCE
from realtime.compiled.arithmetic import clamp, f32, larger, smaller
from realtime.compiled.jit import kernel
from realtime.compiled.rows import load, locate, store, unsigned
from realtime.compiled.threads import run_in_bands
from realtime.render.corrections import Polynomial
from realtime.render.cpu.image import CpuImage
from realtime.render.cpu.polynomial_levels import as_table, map_levels
from realtime.support.arrays import ChannelOrder, Floats, Pixels

_TOE, _RAMP = Polynomial.TOE, 1 / (SHOULDER_ENDS - SHOULDER_STARTS)


@kernel
def _map(first: int, end: int, rows: Pixels, planes: Floats, luminance: Floats, out: Pixels) -> None:
    """`planes` is the field's rows x channels x terms x the frame's columns."""
    height, width = len(rows), rows.shape[1] // 3
    before, after = np.empty((3, width), np.float32), np.empty((3, width), np.float32)
    grey, bright = np.empty(width, np.float32), np.empty(width, np.float32)
    for y in range(first, end):
        above, below, weight = locate(y, height, len(planes))
        row, result, weights = rows[y], out[y], (luminance[0], luminance[1], luminance[2])
        for x in range(width):
            a, b, c = (
                load(row, unsigned(3 * x)),
                load(row, unsigned(3 * x + 1)),
                load(row, unsigned(3 * x + 2)),
            )
            before[0, x], before[1, x], before[2, x] = a, b, c
            grey[x] = weights[0] * a + weights[1] * b + weights[2] * c
            bright[x] = clamp((larger(a, larger(b, c)) - f32(SHOULDER_STARTS)) * f32(_RAMP))
        for channel in range(3):
            upper, lower, own, mapped = (
                planes[above, channel],
                planes[below, channel],
                before[channel],
                after[channel],
            )
            for x in range(width):
                basis = before[0, x], before[1, x], before[2, x], own[x] * own[x], smaller(own[x], f32(_TOE))
                high = low = f32(0)
                for term in range(5):
                    high, low = high + upper[term, x] * basis[term], low + lower[term, x] * basis[term]
                new = clamp(high + weight * (low - high))
                allowed = smaller(larger(new, smaller(own[x], grey[x])), larger(own[x], grey[x]))
                mapped[x] = new + bright[x] * (allowed - new)
        for x in range(width):
            for channel in range(3):
                store(result, unsigned(3 * x + channel), after[channel, x])


def _in_order(correction: Polynomial, order: ChannelOrder) -> tuple[Floats, Floats]:
    if order == "rgb":
        return correction.terms, LUMINANCE
    return correction.terms[:, :, ::-1][..., [2, 1, 0, 3, 4]], LUMINANCE[::-1].copy()


@lru_cache(maxsize=8)  # while the light is steady, one correction serves many frames
def _table(
    correction: Polynomial, order: ChannelOrder, shape: tuple[int, int]
) -> tuple[Pixels, int, Pixels] | None:
    return as_table(*_in_order(correction, order), shape)


def apply(image: CpuImage, correction: Polynomial, out: Pixels) -> None:
    if image.dtype == np.uint8 and (table := _table(correction, image.channel_order, image.shape)):
        run_in_bands(map_levels, (len(out) + 1) // 2, image.rows, *table, out, work=out.size)
        return
    terms, luminance = _in_order(correction, image.channel_order)
    lines = np.moveaxis(terms, 1, -1).reshape(-1, terms.shape[1])
    planes = cv2.resize(lines, (image.shape[1], len(lines))).reshape(len(terms), 3, 5, -1)
    run_in_bands(_map, len(out), image.rows, planes, luminance, out, work=out.size)
