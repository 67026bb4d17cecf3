"""Averages noise away, among like neighbours and over time."""

import numpy as np

from realtime.compiled.arithmetic import f32
from realtime.compiled.fields import as_field, blend_at, field_at, lines_for, repeat_edges
from realtime.compiled.jit import inline_without_allocation, kernel
from realtime.compiled.runs import load_colors, load_line, store_colors, store_line, width_of
from realtime.compiled.threads import run_in_bands
from realtime.compiled.vectors import LANES, Vector, at_least
from realtime.render.corrections import Denoise
from realtime.render.cpu.denoise_levels import denoise_levels, memory_shape
from realtime.render.cpu.image import CpuImage
from realtime.render.cpu.recoding import run_on_srgb, srgb_rows
from realtime.support.arrays import Floats, Pixels

_AROUND = ((-1, -1), (-1, 0), (-1, 1), (0, -1), (0, 1), (1, -1), (1, 0), (1, 1))
_KEPT_TOP = 65535.0


@inline_without_allocation
def _split(a: Vector, b: Vector, c: Vector, scale: float) -> tuple[Vector, Vector, Vector]:
    """The level, and the two outer channels against the middle one. Either channel order serves."""
    return (a + b + c) * (scale / f32(3)), (a - b) * scale, (c - b) * scale


@inline_without_allocation
def _joined(level: Vector, first: Vector, last: Vector, scale: float) -> tuple[Vector, Vector, Vector]:
    middle = level - (first + last) * f32(1 / 3)
    return (middle + first) * scale, middle * scale, (middle + last) * scale


@kernel
def _read_row(row: Pixels, top: float, margin: int, lines: Floats, line: int) -> None:
    width = width_of(row)
    for x in range(0, width, LANES):
        a, b, c = load_colors(row, x)
        for plane, values in enumerate(_split(a, b, c, f32(1) / top)):
            store_line(lines, line + plane, margin + x, values)
    repeat_edges(lines, line, margin, width)


@kernel
def _denoise(
    first: int,
    end: int,
    rows: Pixels,
    top: float,
    noise: Floats,
    reach: int,
    limits: Floats,
    kept: Pixels,
    out: Pixels,
) -> None:
    height, width, span = len(rows), width_of(rows[0]), 2 * reach + 1
    lines, (noises, held) = (
        np.zeros((3 * span, width + 2 * reach + LANES), np.float32),
        lines_for(noise, width),
    )
    alike, color_share, still, level_share = limits[0], limits[1], limits[2], limits[3]
    starts = np.empty(span, np.int64)
    for y in range(first - 2 * reach, end):
        _read_row(rows[min(max(y + reach, 0), height - 1)], top, reach, lines, 3 * ((y + reach) % span))
        if y < first:
            continue
        for down in range(span):
            starts[down] = 3 * ((y + down - reach) % span)
        blend, own, earlier, result = (
            blend_at(noise, y, (height, width), noises, held),
            starts[reach],
            kept[y],
            out[y],
        )
        for x in range(0, width, LANES):
            deviation, at = field_at(noises, blend, 0, x), x + reach
            scale = 1 / (deviation * deviation)
            level, one, two = (
                load_line(lines, own, at),
                load_line(lines, own + 1, at),
                load_line(lines, own + 2, at),
            )
            to_level = to_one = to_two = 0 * scale
            total = near = to_level + 1
            for step in (1, reach):
                near = total
                smooth = to_level
                for down, across in _AROUND:
                    line, place = starts[reach + step * down], at + step * across
                    brighter = load_line(lines, line, place) - level
                    first_gap, last_gap = (
                        load_line(lines, line + 1, place) - one,
                        load_line(lines, line + 2, place) - two,
                    )
                    gap = brighter * brighter + color_share * (first_gap * first_gap + last_gap * last_gap)
                    weight = at_least(1 - gap * scale * alike, 0)
                    total, to_level = total + weight, to_level + weight * brighter
                    to_one, to_two = to_one + weight * first_gap, to_two + weight * last_gap
            smooth, one, two = smooth / near, one + to_one / total, two + to_two / total
            a, b, c = load_colors(earlier, x)
            was, was_one, was_two = _split(a, b, c, f32(1 / _KEPT_TOP))
            gap = (level + smooth - was) * (level + smooth - was)
            gap += color_share * ((one - was_one) * (one - was_one) + (two - was_two) * (two - was_two))
            weight = field_at(noises, blend, 1, x) * at_least(1 - gap * scale * still, 0)
            level += smooth * (1 - weight) * level_share
            level, one, two = (
                level + weight * (was - level),
                one + weight * (was_one - one),
                two + weight * (was_two - two),
            )
            store_colors(earlier, x, _joined(level, one, two, f32(_KEPT_TOP)))
            store_colors(result, x, _joined(level, one, two, top))


def apply(image: CpuImage, correction: Denoise, out: Pixels) -> None:
    rows, kept, memory, reach = (
        srgb_rows(image),
        correction.kept,
        correction.memory,
        Denoise.reach(image.shape),
    )
    form = (memory_shape(image.shape), np.int16) if image.has_levels else (rows.shape, np.uint16)
    if not isinstance(memory.value, np.ndarray) or (memory.value.shape, memory.value.dtype) != form:
        memory.value, kept = np.zeros(*form), 0 * kept
    noise = as_field([correction.noise, kept])
    if image.has_levels:
        run_in_bands(denoise_levels, len(out), rows, noise, reach, memory.value, out, work=out.size)
    else:
        limits = np.array(correction.limits(), np.float32)
        run_on_srgb(_denoise, image, rows, noise, reach, limits, memory.value, out=out)
