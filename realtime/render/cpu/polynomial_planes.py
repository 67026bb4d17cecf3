"""polynomial.py on the planes of 4:2:0 video, with no RGB picture in between.

Each block of two pixels by two is mapped as one colour. Its change is added to the stored values, so that
what lies outside RGB survives, and each pixel takes its share of the change in luma.
"""

from dataclasses import replace

import numpy as np

from realtime.color.transfer import LUMINANCE
from realtime.color.ycbcr import Planes, matrices, read_only
from realtime.compiled.arithmetic import f32
from realtime.compiled.bands import run_in_bands
from realtime.compiled.jit import inline, inline_without_allocation, kernel
from realtime.compiled.rows import locate
from realtime.compiled.runs import load_pairs, load_run, prefetch, store_pairs, store_run
from realtime.compiled.vectors import LANES, Vector, at_least, at_most, in_unit, rough_inverse
from realtime.render.corrections import Polynomial
from realtime.render.cpu.polynomial import TERMS, Colors, flat_terms, mapped, places_across, span_of
from realtime.support.arrays import Floats, aligned_empty

_LUMINANCE = tuple(LUMINANCE)


@inline
def _mixed(row: tuple, values: Colors) -> Vector:
    return row[0] * values[0] + row[1] * values[1] + row[2] * values[2]


@inline_without_allocation
def _ask_for(planes: tuple, y: int, x: int) -> None:
    """One run's share of a row of blocks."""
    luma, blues, reds = planes
    prefetch(luma, 2 * y * luma.shape[1] + 4 * x)
    prefetch(blues, y * blues.shape[1] + x)
    prefetch(reds, y * reds.shape[1] + x)


@kernel
def _map(
    first: int, end: int, planes: tuple, width: int, terms: Floats, maps: tuple, top: float, out: tuple
) -> None:
    """Over rows of blocks, `width` to a row."""
    to_rgb, back = maps
    count, span, black = terms.shape[1] // TERMS, np.empty((2, TERMS), np.float32), back[0][3]
    step, least = f32(count / width), top / f32(255)
    for y in range(first, end):
        upper, lower, blues, reds, start = (
            planes[0][2 * y],
            planes[0][2 * y + 1],
            planes[1][y],
            planes[2][y],
            0,
        )
        new_upper, new_lower, new_blues, new_reds = out[0][2 * y], out[0][2 * y + 1], out[1][y], out[2][y]
        blend = locate(y, len(planes[1]), len(terms))
        for right in range(count + 1):
            stop = span_of(terms, blend, right, width, span)
            for x in range(start, stop, LANES):
                _ask_for(planes, y + 1, x)
                _ask_for(out, y + 1, x)
                (a, b), (c, d) = load_pairs(upper, x), load_pairs(lower, x)
                block = (a + b + c + d) * 0.25, load_run(blues, x), load_run(reds, x)
                before = (
                    in_unit(_mixed(to_rgb[0], block) + to_rgb[0][3]),
                    in_unit(_mixed(to_rgb[1], block) + to_rgb[1][3]),
                    in_unit(_mixed(to_rgb[2], block) + to_rgb[2][3]),
                )
                after = mapped(before, span, places_across(x, right, step), _LUMINANCE)
                change = after[0] - before[0], after[1] - before[1], after[2] - before[2]
                rise = _mixed(back[0], change) * rough_inverse(at_least(block[0] - black, least))
                gain, shift = rise + 1, rise * -black
                a, b = at_most(a * gain + shift, top), at_most(b * gain + shift, top)
                c, d = at_most(c * gain + shift, top), at_most(d * gain + shift, top)
                store_pairs(new_upper, x, (a, b))
                store_pairs(new_lower, x, (c, d))
                store_run(new_blues, x, at_most(block[1] + _mixed(back[1], change), top))
                store_run(new_reds, x, at_most(block[2] + _mixed(back[2], change), top))
            start = stop


def map_planes(planes: Planes, correction: Polynomial) -> Planes:
    """They must be in blocks."""
    layout, (height, width) = planes.layout, planes.shape
    out = tuple(aligned_empty((height // n, width // n), layout.dtype) for n in (1, 2, 2))
    sources, maps = tuple(map(read_only, planes.arrays)), matrices(planes.color, layout.bits, 1.0)
    values = width // 2, flat_terms(correction, "rgb")[0], maps, f32(2**layout.bits - 1)
    run_in_bands(_map, height // 2, sources, *values, out, work=3 * height * width // 2)
    return replace(planes, arrays=out)
