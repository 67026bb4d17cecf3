"""The small copies of a frame that stages analyse."""

from functools import lru_cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from realtime.compiled.arithmetic import decode_srgb, encode_srgb, f32, i32
from realtime.compiled.bands import run_in_bands
from realtime.compiled.jit import inline, kernel
from realtime.compiled.rows import decode_level, load, unsigned
from realtime.compiled.runs import prefetch
from realtime.compiled.vectors import filled, shuffled
from realtime.support.arrays import Encoding, Floats, Pixels

_RUN = 512  # values that are decoded while the next row's come from memory
_MOST_SUMMED = 257  # 8-bit levels whose sum fits in 16 bits


@inline
def _cell_span(cell: int, cells: int, size: int) -> tuple[int, int]:
    start, end = cell * size // cells, (cell + 1) * size // cells
    return start, end - start + (end == start)


@kernel
def _reduce(
    first: int, end: int, rows: Pixels, is_grey: bool, most_rows: int, decode: bool, encode: bool, out: Floats
) -> None:
    height, values = rows.shape
    totals, spans = np.empty(values, np.float32), np.empty((out.shape[1], 2), np.int64)
    for cell_x in range(out.shape[1]):
        spans[cell_x, 0], spans[cell_x, 1] = _cell_span(
            cell_x, out.shape[1], values if is_grey else values // 3
        )
    for cell_y in range(first, end):
        top, span = _cell_span(cell_y, out.shape[0], height)
        taken = min(span, most_rows)
        for i in range(values):
            totals[i] = 0
        for step in range(taken):
            row = rows[top + (2 * step + 1) * span // (2 * taken)]
            if decode and rows.itemsize == 1:
                ahead = (top + (2 * step + 3) * span // (2 * taken)) * values
                for start in range(0, values, _RUN):
                    for i in range(start, start + _RUN, 64):
                        prefetch(rows, ahead + i)
                    for i in range(unsigned(start), unsigned(min(start + _RUN, values))):
                        totals[i] += decode_level(f32(row[i]))
            elif decode:
                for i in range(values):
                    totals[i] += decode_srgb(load(row, i))
            elif encode:
                for i in range(values):
                    totals[i] += encode_srgb(load(row, i))
            else:
                for i in range(values):
                    totals[i] += load(row, i)
        for cell_x in range(out.shape[1]):
            left, width = spans[cell_x, 0], spans[cell_x, 1]
            red = green = blue = f32(0)
            if is_grey:
                for x in range(left, left + width):
                    green += totals[unsigned(x)]
                red = blue = green
            else:
                for x in range(left, left + width):
                    red += totals[unsigned(3 * x)]
                    green += totals[unsigned(3 * x + 1)]
                    blue += totals[unsigned(3 * x + 2)]
            share = f32(1) / f32(width * taken)
            out[cell_y, cell_x, 0] = red * share
            out[cell_y, cell_x, 1] = green * share
            out[cell_y, cell_x, 2] = blue * share


@intrinsic
def _as_one(typing_context: Any, shorts: Any = None, start: Any = None) -> Any:
    """Four uint16 as one number, so that one addition sums all of a pixel's channels."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.gep(context.make_array(shorts)(context, builder, arguments[0]).data, [arguments[1]])
        return builder.load(builder.bitcast(first, ir.IntType(64).as_pointer()), align=2)

    return types.int64(shorts, types.intp), generate


@intrinsic
def _store_scaled(
    typing_context: Any, out: Any = None, start: Any = None, four: Any = None, share: Any = None
) -> Any:
    """The first three of four uint16 in one number, times `share`, from a flat index on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        shorts = builder.bitcast(arguments[2], ir.VectorType(ir.IntType(16), 4))
        values = builder.fmul(
            builder.uitofp(shorts, ir.VectorType(ir.FloatType(), 4)), filled(builder, arguments[3], 4)
        )
        three = shuffled(builder, values, values, range(3))
        first = builder.gep(context.make_array(out)(context, builder, arguments[0]).data, [arguments[1]])
        builder.store(three, builder.bitcast(first, three.type.as_pointer()), align=4)

    return types.void(out, types.intp, types.int64, types.float32), generate


@kernel
def _reduce_levels(
    first: int,
    end: int,
    rows: Pixels,
    most_rows: int,
    edges: Pixels,
    totals: Pixels,
    sums: Pixels,
    out: Floats,
) -> None:
    """`_reduce` for 8-bit colour as it is stored. A running sum's channels overflow, but not a cell's."""
    height, values = rows.shape
    for cell_y in range(first, end):
        top, span = _cell_span(cell_y, len(out), height)
        taken = min(span, most_rows)
        for step in range(0, taken, 2):  # two rows come from memory almost as fast as one
            y, z = top + (2 * step + 1) * span // (2 * taken), top + (2 * step + 3) * span // (2 * taken)
            kept, paired = np.uint16(0xFFFF if step else 0), np.uint8(0xFF if step + 1 < taken else 0)
            y, z = unsigned(y), unsigned(z if paired else y)
            for i in range(unsigned(values)):
                totals[i] = (totals[i] & kept) + rows[y, i] + (rows[z, i] & paired)
        top, span = _cell_span(cell_y + 1, len(out), height)
        running = sums[0] = 0
        for step in range(taken):  # the next cells' rows come from memory meanwhile
            ahead = (top + (2 * step + 1) * span // (2 * taken)) * values
            start, stop = step * values // (3 * taken), (step + 1) * values // (3 * taken)
            for x in range(start, stop, 8):
                prefetch(rows, ahead + 3 * taken * (x - start))
                for pixel in range(x, x + 8):
                    running += _as_one(totals, 3 * pixel)
                    sums[unsigned(pixel + 1)] = running
            running = sums[stop]
        for x in range(out.shape[1]):
            left, right = edges[unsigned(x)], edges[unsigned(x + 1)]
            share = f32(1) / f32(i32(255 * taken) * i32(right - left))
            _store_scaled(out, 3 * (cell_y * out.shape[1] + x), sums[right] - sums[left], share)


@lru_cache(maxsize=32)
def _edges(cells: int, size: int) -> Pixels:
    return (np.arange(cells + 1) * size // cells).astype(np.uint32)


def _reduce_stored(first: int, end: int, rows: Pixels, most_rows: int, out: Floats) -> None:
    """Arrays that a kernel makes for itself are slow to compile, and a first still waits for this one."""
    width = rows.shape[1] // 3
    scratch = np.empty(3 * (width + 8), np.uint16), np.empty(width + 8, np.int64)
    _reduce_levels(first, end, rows, most_rows, _edges(out.shape[1], width), *scratch, out)


@kernel
def _sample(first: int, end: int, rows: Pixels, is_grey: bool, decode: bool, out: Floats) -> None:
    channels = 1 if is_grey else 3
    height, width, across = rows.shape[0], rows.shape[1] // channels, out.shape[1] // 3
    starts = np.empty(across, np.int64)
    for x in range(across):  # array expressions are slow to compile
        starts[x] = channels * ((2 * x + 1) * width // (2 * across))
    for y in range(first, end):
        row, samples = rows[(2 * y + 1) * height // (2 * out.shape[0])], out[y]
        for x in range(across):
            for channel in range(3):
                samples[unsigned(3 * x + channel)] = load(row, starts[x] + (0 if is_grey else channel))
        if decode:
            for i in range(samples.size):
                samples[i] = decode_srgb(samples[i])


def _flat(rows: Pixels) -> tuple[Pixels, bool]:
    """And whether they are grey."""
    return rows.reshape(len(rows), -1), rows.ndim == 3


def reduce(
    rows: Pixels, shape: tuple[int, int], encoding: Encoding, domain: Encoding, most_rows: int
) -> Floats:
    out = np.empty((*shape, 3), np.float32)
    decode, encode = (encoding, domain) == ("srgb", "linear"), (encoding, domain) == ("linear", "srgb")
    work = min(shape[0] * most_rows, rows.shape[0]) * rows.shape[1]
    across = rows.shape[1] / (3 * shape[1])
    is_plain = rows.itemsize == 1 and rows.ndim == 2 and encoding == domain
    if is_plain and across >= 1 and (across + 1) * most_rows <= _MOST_SUMMED:
        run_in_bands(_reduce_stored, shape[0], rows, most_rows, out, work=work // 6)
    else:
        run_in_bands(_reduce, shape[0], *_flat(rows), most_rows, decode, encode, out, work=work)
    return out


def sample(rows: Pixels, shape: tuple[int, int], encoding: Encoding) -> Floats:
    out = np.empty((*shape, 3), np.float32)
    run_in_bands(
        _sample, shape[0], *_flat(rows), encoding == "srgb", out.reshape(shape[0], -1), work=out.size
    )
    return out
