"""Brightens a scene and its subject, without clipping."""

import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import clamp, decode_srgb, encode_srgb, f32, larger, smaller
from realtime.compiled.jit import inline, kernel
from realtime.compiled.rows import field_rows, load, store, unsigned
from realtime.compiled.threads import run_in_bands
from realtime.render.corrections import Lift
from realtime.render.cpu.image import CpuImage
from realtime.render.cpu.matte import NOTHING_HELD
from realtime.support.arrays import Floats, Pixels


@inline
def _scaled(value: float, gain: float) -> float:
    above_toe, in_toe = gain * (value + f32(SRGB_OFFSET)) - f32(SRGB_OFFSET), gain * gain * value
    return smaller(above_toe, in_toe) if gain > f32(1) else larger(above_toe, in_toe)


@inline
def _lift_row(
    row: Pixels, lines: Floats, down: float, gain: Floats, colors: Floats, knee: float, out: Pixels
) -> None:
    offsets, next_offsets, slopes, next_slopes = lines[0], lines[1], lines[2], lines[3]
    room = colors[0, 0], colors[0, 1], colors[0, 2]
    extra = colors[1, 0] - room[0], colors[1, 1] - room[1], colors[1, 2] - room[2]
    for x in range(gain.size):
        r, g, b = unsigned(3 * x), unsigned(3 * x + 1), unsigned(3 * x + 2)
        first, second, third = load(row, r), load(row, g), load(row, b)
        level = (first + second + third) * f32(1 / 3)
        upper = offsets[x] + slopes[x] * level
        cover = clamp(upper + down * (next_offsets[x] + next_slopes[x] * level - upper))
        one, two, three = room[0] + cover * extra[0], room[1] + cover * extra[1], room[2] + cover * extra[2]
        shift = f32(SRGB_OFFSET)
        peak = larger(one * (first + shift), larger(two * (second + shift), three * (third + shift)))
        ceiling = knee + shift + (f32(1) - knee) * larger(first, larger(second, third))
        held = smaller(gain[x], ceiling / peak)
        store(out, r, _scaled(first, held * one))
        store(out, g, _scaled(second, held * two))
        store(out, b, _scaled(third, held * three))


@kernel
def _lift(
    first: int, end: int, rows: Pixels, field: Floats, matte: Floats, colors: Floats, knee: float, out: Pixels
) -> None:
    height, width = len(rows), rows.shape[1] // 3
    lines, gain = np.empty((6, width), np.float32), np.empty(width, np.float32)
    held = held_field = NOTHING_HELD
    for y in range(first, end):
        field_rows(matte[0], y, height, held, lines[0], lines[1])
        held, down = field_rows(matte[1], y, height, held, lines[2], lines[3])
        held_field, weight = field_rows(field, y, height, held_field, lines[4], lines[5])
        for x in range(width):
            gain[x] = lines[4, x] + weight * (lines[5, x] - lines[4, x])
        _lift_row(rows[y], lines, down, gain, colors, knee, out[y])


@kernel
def _recode(first: int, end: int, rows: Pixels, encodes: bool, out: Pixels) -> None:
    for y in range(first, end):
        row, result = rows[y], out[y]
        for i in range(row.size):
            store(result, i, encode_srgb(load(row, i)) if encodes else decode_srgb(load(row, i)))


def apply(image: CpuImage, correction: Lift, out: Pixels) -> None:
    colors = image.in_channel_order(np.stack([correction.room, correction.subject]))
    values = correction.field[..., None], correction.matte[..., None], colors, f32(correction.knee)
    if image.encoding == "srgb":
        run_in_bands(_lift, len(out), image.rows, *values, out, work=out.size)
        return
    encoded, lifted = np.empty((2, *out.shape), np.float32)
    run_in_bands(_recode, len(out), image.rows, True, encoded, work=out.size)
    run_in_bands(_lift, len(out), encoded, *values, lifted, work=out.size)
    run_in_bands(_recode, len(out), lifted, False, out, work=out.size)
