"""Maps each colour by a field of polynomials."""

from functools import lru_cache

import numpy as np

from realtime.color.clipping import SHOULDER_ENDS, SHOULDER_STARTS
from realtime.color.transfer import LUMINANCE
from realtime.compiled.arithmetic import f32
from realtime.compiled.bands import run_in_bands
from realtime.compiled.fields import Blend
from realtime.compiled.jit import inline, inline_without_allocation, kernel
from realtime.compiled.rows import locate
from realtime.compiled.runs import full_scale, load_colors, load_line, store_colors, store_line
from realtime.compiled.vectors import LANES, Vector, any_above, at_least, at_most, counting, in_unit
from realtime.render.corrections import Polynomial
from realtime.render.cpu.image import CpuImage
from realtime.render.cpu.polynomial_levels import TILE_ROWS, as_table, map_levels
from realtime.support.arrays import ChannelOrder, Floats, Pixels

TERMS = LANES  # fifteen, and one that fills the vector
_TOE, _RAMP = Polynomial.TOE, 1 / (SHOULDER_ENDS - SHOULDER_STARTS)
Colors = tuple[Vector, Vector, Vector]


@inline_without_allocation
def _channel(before: Colors, own: Vector, span: Floats, at: int, across: Vector) -> Vector:
    """The two lines of `span` hold the terms where it starts, and their rise over it."""
    basis = before[0], before[1], before[2], own * own, at_most(own, _TOE)
    start, rise = basis[0] * span[0, at], basis[0] * span[1, at]
    for term in range(1, 5):
        start += basis[term] * span[0, at + term]
        rise += basis[term] * span[1, at + term]
    return in_unit(start + across * rise)


@inline
def _held(own: Vector, new: Vector, grey: Vector, bright: Vector) -> Vector:
    return new + bright * (at_most(at_least(new, at_most(own, grey)), at_least(own, grey)) - new)


@inline_without_allocation
def mapped(before: Colors, span: Floats, across: Vector, luminance: tuple[float, float, float]) -> Colors:
    """Colours in 0..1, at places from 0 to 1 `across` a span."""
    a, b, c = before
    one, two = _channel(before, a, span, 0, across), _channel(before, b, span, 5, across)
    three, peak = _channel(before, c, span, 10, across), at_least(a, at_least(b, c))
    if any_above(peak, SHOULDER_STARTS):
        grey = a * luminance[0] + b * luminance[1] + c * luminance[2]
        bright = in_unit((peak - SHOULDER_STARTS) * _RAMP)
        one, two, three = (
            _held(a, one, grey, bright),
            _held(b, two, grey, bright),
            _held(c, three, grey, bright),
        )
    return one, two, three


@inline_without_allocation
def _terms_at(terms: Floats, rows: Blend, cell: int) -> Vector:
    upper = load_line(terms, rows[0], TERMS * cell)
    return upper + rows[2] * (load_line(terms, rows[1], TERMS * cell) - upper)


@inline_without_allocation
def span_of(terms: Floats, rows: Blend, right: int, width: int, span: Floats) -> int:
    """Fill `span` for the part of a row up to the centre of cell `right`. Returns the pixel it ends at."""
    count = terms.shape[1] // TERMS
    start = _terms_at(terms, rows, max(right - 1, 0))
    store_line(span, 0, 0, start)
    store_line(span, 1, 0, _terms_at(terms, rows, min(right, count - 1)) - start)
    return width if right == count else min(((2 * right + 1) * width + count) // (2 * count), width)


@inline
def places_across(x: int, right: int, step: float) -> Vector:
    return counting() * step + ((f32(x) + f32(0.5)) * step + f32(0.5 - right))


@kernel
def _map(
    first: int, end: int, rows: Pixels, top: float, terms: Floats, luminance: tuple, out: Pixels
) -> None:
    """A span's last run passes its end, and the next span overwrites that."""
    width, count, span = rows.shape[1] // 3, terms.shape[1] // TERMS, np.empty((2, TERMS), np.float32)
    step, unit = f32(count / width), f32(1) / top
    for y in range(first, end):
        row, result, start, blend = rows[y], out[y], 0, locate(y, len(rows), len(terms))
        for right in range(count + 1):
            stop = span_of(terms, blend, right, width, span)
            for x in range(start, stop, LANES):
                a, b, c = load_colors(row, x)
                a, b, c = mapped(
                    (a * unit, b * unit, c * unit), span, places_across(x, right, step), luminance
                )
                store_colors(result, x, (a * top, b * top, c * top))
            start = stop


def _in_order(correction: Polynomial, order: ChannelOrder) -> tuple[Floats, Floats]:
    if order == "rgb":
        return correction.terms, LUMINANCE
    return correction.terms[:, :, ::-1][..., [2, 1, 0, 3, 4]], LUMINANCE[::-1].copy()


@lru_cache(maxsize=8)  # while the light is steady, one correction serves many frames
def flat_terms(correction: Polynomial, order: ChannelOrder) -> tuple[Floats, tuple[float, ...]]:
    """A line for each row of cells; and each channel's luminance."""
    terms, luminance = _in_order(correction, order)
    cells = np.zeros((*terms.shape[:2], TERMS), np.float32)
    cells[..., :-1] = terms.reshape(*terms.shape[:2], -1)
    return cells.reshape(len(cells), -1), tuple(luminance)


@lru_cache(maxsize=8)
def _table(
    correction: Polynomial, order: ChannelOrder, shape: tuple[int, int]
) -> tuple[Pixels, int, Pixels, int] | None:
    return as_table(*_in_order(correction, order), shape)


def apply(image: CpuImage, correction: Polynomial, out: Pixels) -> None:
    if image.dtype == np.uint8 and (table := _table(correction, image.channel_order, image.shape)):
        run_in_bands(map_levels, -(-len(out) // TILE_ROWS), image.rows, *table, out, work=out.size)
        return
    arguments = image.rows, full_scale(image.dtype), *flat_terms(correction, image.channel_order)
    run_in_bands(_map, len(out), *arguments, out, work=out.size)
