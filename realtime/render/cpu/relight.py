"""Gives back the light lost under a matte."""

import math

import cv2
import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import f32
from realtime.compiled.bands import run_in_bands
from realtime.compiled.fields import (
    Blend,
    as_field,
    blend_at,
    field_at,
    lines_for,
    wide_field_at,
)
from realtime.compiled.jit import inline, inline_without_allocation, kernel
from realtime.compiled.runs import (
    load_colors,
    load_levels,
    prefetch,
    store_colors,
    store_levels,
)
from realtime.compiled.shorts import Shorts, to_floats, to_shorts, unsigned_times
from realtime.compiled.vectors import (
    LANES,
    WIDE_LANES,
    Vector,
    any_above,
    at_most,
    in_unit,
    rough_inverse,
)
from realtime.render.corrections import Relight
from realtime.render.cpu.image import CpuImage
from realtime.render.cpu.matte import cover_at, matte_field
from realtime.render.cpu.recoding import run_on_srgb, srgb_rows
from realtime.support.arrays import Floats, Pixels

_SHIFT_IN_128THS, _MOST_LOST = round(128 * 255 * SRGB_OFFSET), 0.94  # the most that integers can give back


@inline
def _lifted(value: Vector, lost: Vector, shift: float) -> Vector:
    return value + (value + shift) * lost / (1 - lost)


@kernel
def _relight(
    first: int, end: int, rows: Pixels, top: float, matte: Floats, limit: Floats, loss: Floats, out: Pixels
) -> None:
    shape = len(rows), rows.shape[1] // 3
    (covers, covers_held), (losses, losses_held) = lines_for(matte, shape[1]), lines_for(loss, shape[1])
    (limits, limits_held), shift = lines_for(limit, shape[1]), f32(SRGB_OFFSET) * top
    for y in range(first, end):
        loss_blend = blend_at(loss, y, shape, losses, losses_held)
        limit_blend = blend_at(limit, y, shape, limits, limits_held)
        blend, row, result = blend_at(matte, y, shape, covers, covers_held), rows[y], out[y]
        for x in range(0, shape[1], LANES):
            a, b, c = load_colors(row, x)
            cover = cover_at(covers, blend, x, a + b + c)
            if any_above(cover, 0):
                cover = at_most(cover, cover_at(limits, limit_blend, x, a + b + c))
                a = _lifted(a, cover * field_at(losses, loss_blend, 0, x), shift)
                b = _lifted(b, cover * field_at(losses, loss_blend, 1, x), shift)
                c = _lifted(c, cover * field_at(losses, loss_blend, 2, x), shift)
            store_colors(result, x, (a, b, c))


@inline_without_allocation
def _wide_cover_at(lines: Floats, blend: Blend, x: int, total: Vector) -> Vector:
    return in_unit(wide_field_at(lines, blend, 0, x) + wide_field_at(lines, blend, 1, x) * total)


@inline_without_allocation
def _lifted_level(level: Shorts, lost: Vector) -> Shorts:
    ratio = to_shorts(lost * f32(2048) * rough_inverse(1 - lost))
    return level + ((unsigned_times((level << 7) + _SHIFT_IN_128THS, ratio << 1) + 4) >> 3)


@kernel
def _relight_levels(
    first: int, end: int, rows: Pixels, matte: Floats, limit: Floats, loss: Floats, box: tuple, out: Pixels
) -> None:
    """For 8-bit sRGB colour. Only the runs in the `box` that have any cover are worked on."""
    _, width = shape = len(rows), rows.shape[1] // 3
    (covers, covers_held), (losses, losses_held) = lines_for(matte, width), lines_for(loss, width)
    (limits, limits_held), (left, top, right, bottom) = lines_for(limit, width), box
    for y in range(first, end):
        row, result = rows[y], out[y]
        for i in range(row.size):
            result[i] = row[i]
        if not top <= y < bottom:
            continue
        blend = blend_at(matte, y, shape, covers, covers_held)
        limit_blend = blend_at(limit, y, shape, limits, limits_held)
        lost = losses, blend_at(loss, y, shape, losses, losses_held)
        for x in range(left, right, WIDE_LANES):
            prefetch(rows, (y + 1) * row.size + 3 * x)
            a, b, c = load_levels(row, x)
            total = to_floats(a + b + c)
            cover = _wide_cover_at(covers, blend, x, total)
            if any_above(cover, 0):
                cover = at_most(cover, _wide_cover_at(limits, limit_blend, x, total))
                a = _lifted_level(a, cover * wide_field_at(*lost, 0, x))
                b = _lifted_level(b, cover * wide_field_at(*lost, 1, x))
                store_levels(result, x, (a, b, _lifted_level(c, cover * wide_field_at(*lost, 2, x))))


def _covered(matte: Floats, shape: tuple[int, int]) -> tuple[int, int, int, int]:
    """Left, top, right and bottom of the pixels that may have any cover."""
    offset, slope = matte
    x, y, width, height = cv2.boundingRect(((offset > 0) | (offset + slope > 0)).view(np.uint8))
    down, across = shape[0] / offset.shape[0], shape[1] / offset.shape[1]
    right = min(math.ceil((x + width + 1) * across), shape[1])
    return (
        max(int((x - 1) * across), 0) // WIDE_LANES * WIDE_LANES,
        int((y - 1) * down),
        right,
        math.ceil((y + height + 1) * down),
    )


def apply(image: CpuImage, correction: Relight, out: Pixels) -> None:
    rows = srgb_rows(image)
    planes = np.moveaxis(correction.loss, -1, 0)[:: -1 if image.channel_order == "bgr" else 1]
    fields = matte_field(correction.matte, rows), matte_field(correction.limit, rows), as_field(planes)
    if image.has_levels and correction.loss.max() < _MOST_LOST:
        box = _covered(correction.matte, image.shape)
        run_in_bands(_relight_levels, len(out), rows, *fields, box, out, work=out.size)
    else:
        run_on_srgb(_relight, image, rows, *fields, out=out)
