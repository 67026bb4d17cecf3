"""Projects each pixel's log chromaticity.

Numba drops the branches for arguments that are None, so each use compiles only what it needs.
"""

import cv2
import numpy as np

from realtime.color.clipping import TRUST_FADES
from realtime.color.transfer import SRGB_OFFSET, encode
from realtime.compiled.arithmetic import clamp, decode_srgb, encode_srgb, f32, larger
from realtime.compiled.bands import run_in_bands
from realtime.compiled.fields import Stretched, as_field, blend_at, field_at, lines_for
from realtime.compiled.jit import inline, inline_without_allocation, kernel
from realtime.compiled.rows import load, store, unsigned
from realtime.compiled.runs import full_scale, load_colors, prefetch, store_run
from realtime.compiled.vectors import LANES, Vector, at_least, at_most, in_unit, magnitude, rough_inverse
from realtime.render.corrections import Projection
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import FULL_SCALE, Floats, Pixels, from_unit

_PALETTE_STEPS = 16  # entries looked up for each one given, which spares interpolating at each pixel


@inline
def _log_ratio(t: Vector, weight: float) -> Vector:
    """Weighted log2 of a ratio of up to 19, within 0.16%, from the two values' difference over their sum."""
    s = t * t
    tail = weight * f32(2.55084) + s * (weight * f32(-4.875411) + s * (weight * f32(5.006304)))
    return t * (weight * f32(2.889844) + s * (weight * f32(0.723504) + s * tail))


@inline_without_allocation
def _project(row: Pixels, around: Stretched, constants: tuple, out: Pixels) -> None:
    """One sRGB row, in its stored units, as levels of the result."""
    first_weight, third_weight, black, offset, dark_slope, clip_slope, clip_start = constants
    for x in range(0, out.size, LANES):
        prefetch(row, row.size + 3 * x)
        first, second, third = load_colors(row, x)
        trust = at_most(
            dark_slope * at_most(first, at_most(second, third)) + dark_slope * offset,
            clip_start - clip_slope * at_least(first, at_least(second, third)),
        )
        raised = second + (offset + offset)
        # The weights sum to 0, so two logs of ratios do for three.
        one = _log_ratio((first - second) * rough_inverse(first + raised), first_weight)
        two = _log_ratio((third - second) * rough_inverse(third + raised), third_weight)
        usual = field_at(around[0], around[1], 0, x)
        detail = one + two - usual
        store_run(out, x, usual - black + detail * in_unit(magnitude(detail) * trust - 1))


@inline
def _convert(row: Pixels, srgb: bool, matrix: Floats, values: Floats) -> None:
    """One row of any kind as sharpened, sRGB-encoded floats."""
    for i in range(values.size):
        values[i] = decode_srgb(load(row, i)) if srgb else load(row, i)
    m0, m1, m2, m3, m4, m5, m6, m7, m8 = matrix
    for x in range(values.size // 3):
        a, b, c = values[unsigned(3 * x)], values[unsigned(3 * x + 1)], values[unsigned(3 * x + 2)]
        first, second, third = m0 * a + m1 * b + m2 * c, m3 * a + m4 * b + m5 * c, m6 * a + m7 * b + m8 * c
        same_peak = larger(a, larger(b, c)) / larger(larger(first, second), larger(third, f32(1e-9)))
        values[unsigned(3 * x)] = first * same_peak
        values[unsigned(3 * x + 1)] = second * same_peak
        values[unsigned(3 * x + 2)] = third * same_peak
    for i in range(values.size):
        values[i] = encode_srgb(clamp(values[i]))


@inline
def _shade(
    row: Pixels,
    srgb: bool,
    matrix: Floats | None,
    values: Floats,
    around: Stretched,
    constants: tuple,
    out: Pixels,
) -> None:
    if matrix is None:
        _project(row, around, constants, out)
    if matrix is not None:
        _convert(row, srgb, matrix, values)
        _project(values, around, constants, out)


@inline
def _paint(row: Pixels, shades: Pixels, palette: Pixels, strength: float, out: Pixels) -> None:
    entries = unsigned(len(palette))
    for x in range(shades.size):
        entry = (unsigned(shades[x]) * entries) >> unsigned(16)
        for channel in range(3):
            out[unsigned(3 * x + channel)] = palette[entry, channel]
    if strength < 1:
        for i in range(out.size):
            store(out, i, load(row, i) + strength * (load(out, i) - load(row, i)))


@kernel
def _render(
    first: int,
    end: int,
    rows: Pixels,
    srgb: bool,
    matrix: Floats | None,
    surround: Floats,
    constants: tuple,
    palette: Pixels | None,
    strength: float,
    out: Pixels,
) -> None:
    height, size = rows.shape
    values, indices = np.empty(size, np.float32), np.empty(size // 3, np.uint16)
    lines, held = lines_for(surround, size // 3)
    for y in range(first, end):
        around = lines, blend_at(surround, y, (height, size // 3), lines, held)
        if palette is None:
            _shade(rows[y], srgb, matrix, values, around, constants, out[y])
        if palette is not None:
            _shade(rows[y], srgb, matrix, values, around, constants, indices)
            _paint(rows[y], indices, palette, strength, out[y])


def _matrix(image: CpuImage, correction: Projection) -> Floats | None:
    """The sharpening, flat and in the frame's channel order; None if the rows can be read as they are."""
    if correction.sharpening is None and image.encoding == "srgb" and image.dtype.kind == "u":
        return None
    matrix = np.eye(3) if correction.sharpening is None else correction.sharpening
    return image.in_channel_order(image.in_channel_order(matrix.T).T).ravel()


def _palette(image: CpuImage, correction: Projection) -> Pixels | None:
    if correction.palette is None:
        return None
    colors = image.in_channel_order(encode(correction.palette, image.encoding))
    # Resizing aligns the edges of cells, and the palette's ends are the centres of its outer ones.
    dense = cv2.resize(colors, (3, len(colors) * _PALETTE_STEPS))[_PALETTE_STEPS // 2 : -_PALETTE_STEPS // 2]
    return from_unit(dense, image.dtype)


def apply(image: CpuImage, correction: Projection, out: Pixels) -> None:
    matrix = _matrix(image, correction)
    top = FULL_SCALE[image.dtype] if matrix is None else 1.0
    shown = full_scale(image.dtype if correction.palette is None else np.dtype(np.uint16))
    span = (correction.high - correction.low) / shown  # of one level of the result
    first_weight, _, third_weight = image.in_channel_order(correction.weights) / span
    dark_slope = span / (correction.noise * top)
    clip_slope = dark_slope / (1 - TRUST_FADES)
    offset, black = SRGB_OFFSET * top, correction.low / span
    clip_start = clip_slope * top + dark_slope * offset
    constants = tuple(f32([first_weight, third_weight, black, offset, dark_slope, clip_slope, clip_start]))
    surround = as_field([correction.surround / span])
    arguments = matrix, surround, constants, _palette(image, correction), f32(correction.strength)
    run_in_bands(
        _render, len(out), image.rows, image.encoding == "srgb", *arguments, out, work=image.pixels.size
    )
