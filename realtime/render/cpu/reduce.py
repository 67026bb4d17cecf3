"""The small copies of a frame that stages analyse."""

import numpy as np

from realtime.compiled.arithmetic import decode_srgb, encode_srgb, f32
from realtime.compiled.jit import inline, kernel
from realtime.compiled.rows import decode_level, load, unsigned
from realtime.compiled.threads import run_in_bands
from realtime.support.arrays import Encoding, Floats, Pixels


@inline
def _cell_span(cell: int, cells: int, size: int) -> tuple[int, int]:
    start = cell * size // cells
    return start, max((cell + 1) * size // cells - start, 1)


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
                for i in range(values):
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
    run_in_bands(_reduce, shape[0], *_flat(rows), most_rows, decode, encode, out, work=work)
    return out


def sample(rows: Pixels, shape: tuple[int, int], encoding: Encoding) -> Floats:
    out = np.empty((*shape, 3), np.float32)
    run_in_bands(
        _sample, shape[0], *_flat(rows), encoding == "srgb", out.reshape(shape[0], -1), work=out.size
    )
    return out
