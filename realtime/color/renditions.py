"""Lets the methods, which take ordinary pictures, correct HDR and log ones.

They are given a rendition: the light in BT.709's primaries, with each pixel scaled so that its peak stays
under white. What they change in it is scaled back, and added to the pixel's own light. So a gain is the same
gain in linear light, nothing is lost outside the gamut or above white, and no change gives the same signal.
"""

from functools import cache

import numpy as np

from realtime.color.curves import Curve
from realtime.color.tone_mapping import KNEE
from realtime.compiled.arithmetic import decode_srgb, encode_srgb, f32, i32, larger, log2, smaller
from realtime.compiled.bands import run_in_bands
from realtime.compiled.jit import inline, kernel
from realtime.compiled.rows import load, store, unsigned
from realtime.support.arrays import Floats, Pixels, from_unit, to_unit

# The table from light to signal: its first stop above black, its stops, and the steps in each.
_LOWEST, _STOPS, _STEPS = -32, 40, 256


@cache
def _tables(curve: Curve) -> tuple[Floats, Floats]:
    """The light of each 16-bit level, and the signal at even steps in the log of the light above black."""
    signals = np.linspace(0, 1, 2**16)
    lights = np.maximum.accumulate(curve.to_light(signals))
    wanted = lights[0] + 2 ** (_LOWEST + np.arange(_STOPS * _STEPS + 1) / _STEPS)
    return lights.astype(np.float32), np.interp(wanted, lights, signals).astype(np.float32)


@inline
def _read(row: Pixels, table: Floats, light: Floats) -> None:
    for i in range(light.size):
        light[unsigned(i)] = table[unsigned(row[unsigned(i)])]


@inline
def _through(m: tuple, a: float, b: float, c: float) -> tuple[float, float, float]:
    return m[0] * a + m[1] * b + m[2] * c, m[3] * a + m[4] * b + m[5] * c, m[6] * a + m[7] * b + m[8] * c


@inline
def _scale(red: float, green: float, blue: float) -> float:
    peak = larger(larger(red, green), larger(blue, f32(KNEE)))
    return (f32(1) - f32((1 - KNEE) ** 2) / (peak + f32(1 - 2 * KNEE))) / peak


@kernel
def _render(first: int, end: int, rows: Pixels, table: Floats, m: tuple, out: Pixels) -> None:
    light = np.empty(rows.shape[1], np.float32)
    for y in range(first, end):
        _read(rows[y], table, light)
        for x in range(light.size // 3):
            r, g, b = unsigned(3 * x), unsigned(3 * x + 1), unsigned(3 * x + 2)
            red, green, blue = _through(m, light[r], light[g], light[b])
            scale = _scale(red, green, blue)
            light[r], light[g], light[b] = red * scale, green * scale, blue * scale
        result = out[y]
        for i in range(light.size):
            store(result, i, encode_srgb(larger(light[i], f32(0))))


@kernel
def _restore(
    first: int, end: int, rows: Pixels, views: tuple, tables: tuple, m: tuple, back: tuple, out: Pixels
) -> None:
    light, change = np.empty(rows.shape[1], np.float32), np.empty(rows.shape[1], np.float32)
    black, signals = tables[0][0], tables[1]
    for y in range(first, end):
        row, before, after, result = rows[y], views[0][y], views[1][y], out[y]
        _read(row, tables[0], light)
        for i in range(light.size):
            change[i] = decode_srgb(load(after, i)) - decode_srgb(load(before, i))
        for x in range(light.size // 3):
            r, g, b = unsigned(3 * x), unsigned(3 * x + 1), unsigned(3 * x + 2)
            red, green, blue = _through(m, light[r], light[g], light[b])
            scale = f32(1) / _scale(red, green, blue)
            change[r], change[g], change[b] = _through(
                back, change[r] * scale, change[g] * scale, change[b] * scale
            )
        for i in range(light.size):
            stops = log2(larger(light[i] + change[i] - black, f32(2.0**_LOWEST))) - f32(_LOWEST)
            light[i] = smaller(larger(stops, f32(0)), f32(_STOPS - 1)) * f32(_STEPS)
        for i in range(light.size):
            step = unsigned(i32(light[i]))
            low = signals[step]
            store(result, i, low + (light[i] - f32(step)) * (signals[step + unsigned(1)] - low))
            result[i] = row[i] if change[i] == 0 else result[i]


def _rows(picture: Pixels) -> Pixels:
    deep = picture if picture.dtype == np.uint16 else from_unit(to_unit(picture), np.uint16)
    rows = np.ascontiguousarray(deep).reshape(len(deep), -1)
    rows.flags.writeable = False
    return rows


def _flat(matrix: Floats) -> tuple:
    return tuple(matrix.astype(np.float32).flat)


def rendition(signal: Pixels, curve: Curve) -> Pixels:
    """Of an RGB picture, as 16-bit sRGB."""
    out = np.empty(signal.shape, np.uint16)
    values = _rows(signal), _tables(curve)[0], _flat(curve.to_bt709), out.reshape(len(out), -1)
    run_in_bands(_render, len(out), *values, work=out.size)
    return out


def changed_like(signal: Pixels, before: Pixels, after: Pixels, curve: Curve) -> Pixels:
    """The signal, in 16 bits, changed as its rendition was."""
    out, matrix = np.empty(signal.shape, np.uint16), curve.to_bt709
    values = (_rows(before), _rows(after)), _tables(curve), _flat(matrix), _flat(np.linalg.inv(matrix))
    run_in_bands(_restore, len(out), _rows(signal), *values, out.reshape(len(out), -1), work=out.size)
    return out
