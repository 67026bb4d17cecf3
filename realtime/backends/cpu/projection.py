"""Projects each pixel's log chromaticity. Every loop but the palette's vectorises."""

import cv2
import numpy as np

from realtime.arrays import Floats, Pixels
from realtime.backends.cpu.image import CpuImage
from realtime.color.transfer import encode
from realtime.compiled.arithmetic import clamp, decode_srgb, encode_srgb, f32, i32, larger, log2, smaller
from realtime.compiled.jit import inline, kernel
from realtime.compiled.rows import load, locate, store, unsigned
from realtime.compiled.threads import run_in_bands
from realtime.corrections.projection import CLIPPING_ERROR, CLIPPING_STARTS, SRGB_OFFSET, Projection


@inline
def _read(row: Pixels, srgb: bool, matrix: Floats, values: Floats) -> None:
    """One row as sRGB-encoded floats, sharpened unless the matrix is empty."""
    for i in range(values.size):
        values[i] = load(row, i)
    if matrix.size:
        if srgb:
            for i in range(values.size):
                values[i] = decode_srgb(values[i])
        (m0, m1, m2), (m3, m4, m5), (m6, m7, m8) = matrix
        for x in range(values.size // 3):
            a, b, c = values[unsigned(3 * x)], values[unsigned(3 * x + 1)], values[unsigned(3 * x + 2)]
            values[unsigned(3 * x)] = clamp(m0 * a + m1 * b + m2 * c)
            values[unsigned(3 * x + 1)] = clamp(m3 * a + m4 * b + m5 * c)
            values[unsigned(3 * x + 2)] = clamp(m6 * a + m7 * b + m8 * c)
    if matrix.size or not srgb:
        for i in range(values.size):
            values[i] = encode_srgb(values[i])


@inline
def _project(row: Pixels, surround: Floats, y: int, height: int, constants: Floats, shades: Floats) -> None:
    """One sRGB row as positions in the display range."""
    first_weight, _, third_weight, noise, low, scale = constants
    above, below, share = locate(y, height, len(surround))
    upper, lower = surround[above], surround[below]
    for x in range(shades.size):
        first = load(row, 3 * x) + f32(SRGB_OFFSET)
        second = load(row, 3 * x + 1) + f32(SRGB_OFFSET)
        third = load(row, 3 * x + 2) + f32(SRGB_OFFSET)
        # The weights sum to 0, so two logs of ratios do for three.
        own = first_weight * log2(first / second) + third_weight * log2(third / second)
        around = upper[x] + share * (lower[x] - upper[x])
        clipping = larger(larger(first, larger(second, third)) - f32(CLIPPING_STARTS + SRGB_OFFSET), f32(0))
        error = noise * (f32(1) + clipping * f32(CLIPPING_ERROR / (1 - CLIPPING_STARTS)))
        explained = error / (abs(own - around) * smaller(first, smaller(second, third)) + f32(1e-12))
        kept = larger(f32(1) - explained * explained, f32(0))
        shades[x] = (around + kept * (own - around) - low) * scale


@inline
def _paint(
    row: Pixels, shades: Floats, palette: Floats, strength: float, colors: Floats, out: Pixels
) -> None:
    for x in range(shades.size):
        position = clamp(shades[x]) * f32(len(palette) - 1.001)
        entry = unsigned(i32(position))
        share = position - f32(i32(position))
        for channel in range(3):
            start, end = palette[entry, channel], palette[entry + unsigned(1), channel]
            colors[unsigned(3 * x + channel)] = start + share * (end - start)
    for i in range(colors.size):
        store(out, i, load(row, i) + strength * (colors[i] - load(row, i)))


@kernel
def _render(
    first: int,
    end: int,
    rows: Pixels,
    srgb: bool,
    matrix: Floats,
    surround: Floats,
    constants: Floats,
    palette: Floats,
    strength: float,
    out: Pixels,
) -> None:
    height, size = rows.shape
    values, shades = np.empty(size, np.float32), np.empty(size // 3, np.float32)
    for y in range(first, end):
        row, result = rows[y], out[y]
        if srgb and not matrix.size:
            _project(row, surround, y, height, constants, shades)
        else:
            _read(row, srgb, matrix, values)
            _project(values, surround, y, height, constants, shades)
        if palette.size:
            _paint(row, shades, palette, strength, values, result)
        else:
            for x in range(shades.size):
                store(result, x, shades[x])


def apply(image: CpuImage, correction: Projection, out: Pixels) -> None:
    matrix = palette = np.empty((0, 3), np.float32)
    if correction.sharpening is not None:
        matrix = image.in_channel_order(image.in_channel_order(correction.sharpening.T).T)
    if correction.palette is not None:
        palette = image.in_channel_order(encode(correction.palette, image.encoding))
    scale = 1 / (correction.high - correction.low)
    constants = f32([*image.in_channel_order(correction.weights), correction.noise, correction.low, scale])
    surround = cv2.resize(correction.surround, (image.shape[1], len(correction.surround)))
    arguments = image.encoding == "srgb", matrix, surround, constants, palette, f32(correction.strength)
    run_in_bands(_render, len(out), image.rows, *arguments, out, work=image.pixels.size)
