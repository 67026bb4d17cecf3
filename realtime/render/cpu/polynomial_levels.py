"""polynomial.py for 8 bits, in integers: within one level of the exact path, or two where the field is steep.

A tile of eight pixels by four shares one set of terms, and so may the tiles below it.
"""

from functools import lru_cache
from typing import Any

import cv2
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from realtime.color.clipping import SHOULDER_ENDS, SHOULDER_STARTS
from realtime.compiled.jit import kernel
from realtime.compiled.lanes import RUN, RUNS, Lanes, load_pixels, store_pixels
from realtime.compiled.rows import locate
from realtime.compiled.runs import prefetch
from realtime.render.corrections import Polynomial
from realtime.support.arrays import Floats, Pixels

# Levels come in times 128 and go out times 8, so 4096 stands for a term of 1.
_SCALES = np.array([4096, 4096, 4096, 4096 * 512 / 255, 4096], np.float32)
# A slight correction has room for two more bits. It needs them, since a lift may enlarge its rounding.
_SLIGHT, _MORE_BITS = 0.24, 2
TILE_ROWS = 4
_WHITE = np.array([1, 1, 1, 1, Polynomial.TOE], np.float32)  # what each term is multiplied by
_ENTRIES = 2 * 3 * len(_SCALES)  # for each tile: every term twice
_STEEPEST, _UNSEEN = 3 / 255, 0.7 / 255  # the most that white may change across a tile, and down a group
_FIRST_BRIGHT = round(128 * 255 * SHOULDER_STARTS)
_BRIGHT_SPAN = round(128 * 255 * (SHOULDER_ENDS - SHOULDER_STARTS))  # 4096


def _channel(before: list[Lanes], own: int, terms: list[Lanes]) -> Lanes:
    factors = [each + before[own].times(terms[3]) if n == own else each for n, each in enumerate(terms[:3])]
    first, second, third = (level.times(factor) for level, factor in zip(before, factors, strict=True))
    return first + second + third + before[own].at_most(round(128 * 255 * Polynomial.TOE)).times(terms[4])


def _held(before: list[Lanes], after: list[Lanes], peak: Lanes, luminance: list[Lanes]) -> list[Lanes]:
    bright = (peak - _FIRST_BRIGHT).at_least(0).at_most(_BRIGHT_SPAN) << 2
    first, second, third = (
        (level >> 1).times(weight) for level, weight in zip(before, luminance, strict=True)
    )
    grey = first + second + third + 1
    held = []
    for old, unclipped in zip((level >> 4 for level in before), after, strict=True):
        new = unclipped.at_least(0).at_most(8 * 255)
        allowed = new.at_least(old.at_most(grey)).at_most(old.at_least(grey))
        held.append(new + ((allowed - new) << 2).times(bright))
    return held


@intrinsic
def _tile(
    typing_context: Any, rows: Any, starts: Any, entries: Any, first: Any, luminance: Any, out: Any, bits: Any
) -> Any:
    """The first RUNS of the `starts`, by the terms from `entries[first]` on, which have further `bits`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def address(array: int, offset: Any) -> Any:
            start = context.make_array(signature.args[array])(context, builder, arguments[array]).data
            return builder.gep(start, [offset])

        def runs(array: int) -> list[Any]:
            return [address(array, builder.extract_value(arguments[1], n)) for n in range(RUNS)]

        def repeated(array: int, offset: Any, count: int) -> list[Lanes]:
            places = (builder.add(offset, offset.type(2 * n)) for n in range(count))
            return [Lanes.repeating(builder, address(array, place)) for place in places]

        def filled(value: Any) -> Lanes:
            return Lanes.filled(builder, builder.trunc(value, ir.IntType(16)))

        bits = arguments[6]
        before, terms = [each << 7 for each in load_pixels(builder, runs(0))], repeated(2, arguments[3], 15)
        rounding = filled(
            builder.add(builder.shl(bits.type(4), bits), bits.type(2))
        )  # each product rounded down
        after = [_channel(before, own, terms[5 * own : 5 * own + 5]) for own in range(3)]
        peak = before[0].at_least(before[1]).at_least(before[2])
        with builder.if_else(peak.any_above(_FIRST_BRIGHT), likely=False) as (near_clipping, usual):
            with near_clipping:
                eighths = [(each + 2) >> filled(bits) for each in after]
                held = _held(before, eighths, peak, repeated(4, bits.type(0), 3))
                store_pixels(builder, runs(5), [(each + 5) >> 3 for each in held])
            with usual:
                fraction = filled(builder.add(bits, bits.type(3)))
                store_pixels(builder, runs(5), [(each + rounding) >> fraction for each in after])

    return types.void(rows, starts, entries, types.intp, luminance, out, types.intp), generate


@kernel
def _map_tiles(
    first: int,
    end: int,
    entries: Pixels,
    rows: Pixels,
    table: Pixels,
    group: int,
    luminance: Pixels,
    bits: int,
    out: Pixels,
) -> None:
    """Over rows of tiles, in groups that share terms. A tile that would pass an edge overlaps the last."""
    height, values = rows.shape
    for band in range(first, end):
        if band == first or band % group == 0:
            middle = TILE_ROWS * (band - band % group + group / 2) - 0.5
            above, below, weight = locate(middle, height, len(table))
            upper, lower, share = table[above], table[below], np.int32(np.int16(32767 * weight))
            for i in range(entries.size):
                entries[i] = upper[i] + np.int16(np.int32(np.int16(2 * (lower[i] - upper[i]))) * share >> 16)
        for y in range(TILE_ROWS * band, TILE_ROWS * (band + 1), RUNS):
            last = (height - 1) * values
            a, b = min(y * values, last), min((y + 1) * values, last)
            c, d = min((y + 2) * values, last), min((y + 3) * values, last)
            for tile in range(entries.size // _ENTRIES):
                x = min(3 * RUN * tile, values - 3 * RUN)
                # Between them, the tiles ask for as many rows further on.
                prefetch(rows, (y + RUNS) * values + RUNS * x)
                prefetch(out, (y + RUNS) * values + RUNS * x)
                _tile(rows, (a + x, b + x, c + x, d + x), entries, _ENTRIES * tile, luminance, out, bits)


def map_levels(first: int, end: int, rows: Pixels, table: Pixels, *rest: Any) -> None:
    """Its scratch is made here, since a first still waits for the kernel to compile."""
    _map_tiles(first, end, np.empty(table.shape[1], np.int16), rows, table, *rest)


@lru_cache(maxsize=8)
def _shares(cells: int, width: int) -> Floats:
    """Of each cell of a row, in the middle of each tile."""
    middles = np.minimum(np.arange(0, width, RUN), width - RUN) + RUN / 2
    places = (middles * cells / width - 0.5).clip(0, cells - 1)
    return np.maximum(1 - np.abs(places[:, None] - np.arange(cells)), 0).astype(np.float32)


def _stretched(cells: Floats, width: int) -> Pixels:
    """For each row of the field, the terms of each tile."""
    terms = np.rint(_shares(cells.shape[1], width) @ cells).astype(np.int16)
    return (terms.view(np.uint16) * np.uint32(0x10001)).view(np.int16).reshape(len(cells), -1)  # twice each


@lru_cache(maxsize=8)
def _unchanged(rows: int, columns: int) -> Floats:
    return np.tile(np.eye(3, 5, dtype=np.float32).ravel(), (rows, columns))


def _widest_gap(first: Floats, second: Floats) -> float:
    """Never quite 0."""
    return 1e-9 + (cv2.norm(first, second, cv2.NORM_INF) if first.size else 0)


def as_table(
    terms: Floats, luminance: Floats, shape: tuple[int, int]
) -> tuple[Pixels, int, Pixels, int] | None:
    """The arguments of `map_levels`, or None if integers or tiles would spoil these terms."""
    rows, columns = terms.shape[:2]
    whites, lines = (terms.reshape(-1, 5) @ _WHITE).reshape(rows, -1), terms.reshape(rows, -1)
    down = _widest_gap(whites[1:], whites[:-1]) * rows / shape[0]
    across = _widest_gap(whites[:, 3:], whites[:, :-3]) * columns / shape[1]
    largest = _widest_gap(lines, _unchanged(rows, columns))
    fits = largest < 2.9 and _widest_gap(lines[1:], lines[:-1]) < 1.9
    if shape[1] < RUN or RUN * across + TILE_ROWS * down > _STEEPEST or not fits:
        return None
    bits = _MORE_BITS if largest < _SLIGHT else 0
    cells = (terms * (_SCALES * 2**bits)).reshape(*terms.shape[:2], -1)
    group = int(min(max(_UNSEEN / (TILE_ROWS * down), 1), shape[0]))
    return _stretched(cells, shape[1]), group, np.rint(8192 * luminance).astype(np.int16).repeat(2), bits
