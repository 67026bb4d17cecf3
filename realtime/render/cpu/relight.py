"""Gives back the light lost under a matte."""

import cv2

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import f32
from realtime.compiled.fields import as_field, blend_at, field_at, float_lines, lines_for
from realtime.compiled.jit import inline, kernel
from realtime.compiled.levels import join_row, short_lines, split_row
from realtime.compiled.runs import load_colors, load_line, store_colors, store_line
from realtime.compiled.shorts import to_floats, to_shorts, unsigned_times
from realtime.compiled.threads import run_in_bands
from realtime.compiled.vectors import LANES, Vector, any_above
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
    first: int, end: int, rows: Pixels, top: float, matte: Floats, loss: Floats, out: Pixels
) -> None:
    shape = len(rows), rows.shape[1] // 3
    (covers, covers_held), (losses, losses_held) = lines_for(matte, shape[1]), lines_for(loss, shape[1])
    shift = f32(SRGB_OFFSET) * top
    for y in range(first, end):
        loss_blend = blend_at(loss, y, shape, losses, losses_held)
        blend, row, result = blend_at(matte, y, shape, covers, covers_held), rows[y], out[y]
        for x in range(0, shape[1], LANES):
            a, b, c = load_colors(row, x)
            cover = cover_at(covers, blend, x, a + b + c)
            if any_above(cover, 0):
                a = _lifted(a, cover * field_at(losses, loss_blend, 0, x), shift)
                b = _lifted(b, cover * field_at(losses, loss_blend, 1, x), shift)
                c = _lifted(c, cover * field_at(losses, loss_blend, 2, x), shift)
            store_colors(result, x, (a, b, c))


@kernel
def _relight_levels(first: int, end: int, rows: Pixels, matte: Floats, loss: Floats, out: Pixels) -> None:
    """For 8-bit sRGB colour. Only the runs between a row's first cover and its last are worked on."""
    _, width = shape = len(rows), rows.shape[1] // 3
    (covers, covers_held), (losses, losses_held) = lines_for(matte, width), lines_for(loss, width)
    levels, cover = short_lines(3, width), float_lines(1, width)
    for y in range(first, end):
        blend, start, stop = blend_at(matte, y, shape, covers, covers_held), width, 0
        split_row(rows, y, levels)
        for x in range(0, width, LANES):
            total = load_line(levels, 0, x) + load_line(levels, 1, x) + load_line(levels, 2, x)
            found = cover_at(covers, blend, x, to_floats(total))
            store_line(cover, 0, x, found)
            if any_above(found, 0):
                start, stop = min(start, x), x + 1
        if stop:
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
        join_row(levels, out, y)


def apply(image: CpuImage, correction: Relight, out: Pixels) -> None:
    rows = srgb_rows(image)
    planes = cv2.split(correction.loss)[:: -1 if image.channel_order == "bgr" else 1]
    fields = matte_field(correction.matte, rows), as_field(planes)
    if image.has_levels and correction.loss.max() < _MOST_LOST:
        run_in_bands(_relight_levels, len(out), rows, *fields, out, work=out.size)
    else:
        run_on_srgb(_relight, image, rows, *fields, out=out)
