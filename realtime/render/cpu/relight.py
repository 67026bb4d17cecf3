"""Gives back the light lost under a matte."""

import math

import cv2
import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import f32
from realtime.compiled.bands import run_in_bands
from realtime.compiled.fields import as_field, blend_at, field_at, float_lines, lines_for
from realtime.compiled.jit import inline, kernel
from realtime.compiled.levels import load_three, short_lines, store_three
from realtime.compiled.runs import load_colors, load_levels, load_line, store_colors, store_levels, store_line
from realtime.compiled.shorts import to_floats, to_shorts, unsigned_times
from realtime.compiled.vectors import LANES, Vector, any_above, at_most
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


@kernel
def _relight_levels(
    first: int, end: int, rows: Pixels, matte: Floats, limit: Floats, loss: Floats, box: tuple, out: Pixels
) -> None:
    """For 8-bit sRGB colour. Only the runs between a row's first cover and its last are worked on."""
    _, width = shape = len(rows), rows.shape[1] // 3
    (covers, covers_held), (losses, losses_held) = lines_for(matte, width), lines_for(loss, width)
    limits, limits_held = lines_for(limit, width)
    (left, top, right, bottom), levels, cover = box, short_lines(3, width), float_lines(1, width)
    for y in range(first, end):
        row, result, start, stop = rows[y], out[y], width, 0
        for i in range(row.size):
            result[i] = row[i]
        if not top <= y < bottom:
            continue
        blend = blend_at(matte, y, shape, covers, covers_held)
        for x in range(left, right, LANES):
            a, b, c = load_levels(row, x)
            found = cover_at(covers, blend, x, to_floats(a + b + c))
            store_three(levels, 0, x, (a, b, c))
            store_line(cover, 0, x, found)
            if any_above(found, 0):
                start, stop = min(start, x), x + 1
        if not stop:
            continue
        blend = blend_at(limit, y, shape, limits, limits_held)
        for x in range(start, stop, LANES):
            a, b, c = load_three(levels, 0, x)
            most = cover_at(limits, blend, x, to_floats(a + b + c))
            store_line(cover, 0, x, at_most(load_line(cover, 0, x), most))
        blend = blend_at(loss, y, shape, losses, losses_held)
        for channel in range(3):
            for x in range(start, stop, LANES):
                level, lost = (
                    load_line(levels, channel, x),
                    load_line(cover, 0, x) * field_at(losses, blend, channel, x),
                )
                ratio = to_shorts(lost * f32(2048) / (1 - lost))
                eighths = unsigned_times((level << 7) + _SHIFT_IN_128THS, ratio << 1)
                store_line(levels, channel, x, level + ((eighths + 4) >> 3))
        for x in range(start, stop, LANES):
            store_levels(result, x, load_three(levels, 0, x))


def _covered(matte: Floats, shape: tuple[int, int]) -> tuple[int, int, int, int]:
    """Left, top, right and bottom of the pixels that may have any cover."""
    offset, slope = matte
    x, y, width, height = cv2.boundingRect(((offset > 0) | (offset + slope > 0)).view(np.uint8))
    down, across = shape[0] / offset.shape[0], shape[1] / offset.shape[1]
    right = min(math.ceil((x + width + 1) * across), shape[1])
    return max(int((x - 1) * across), 0), int((y - 1) * down), right, math.ceil((y + height + 1) * down)


def apply(image: CpuImage, correction: Relight, out: Pixels) -> None:
    rows = srgb_rows(image)
    planes = np.moveaxis(correction.loss, -1, 0)[:: -1 if image.channel_order == "bgr" else 1]
    fields = matte_field(correction.matte, rows), matte_field(correction.limit, rows), as_field(planes)
    if image.has_levels and correction.loss.max() < _MOST_LOST:
        box = _covered(correction.matte, image.shape)
        run_in_bands(_relight_levels, len(out), rows, *fields, box, out, work=out.size)
    else:
        run_on_srgb(_relight, image, rows, *fields, out=out)
