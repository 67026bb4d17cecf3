"""Converts between planar YCbCr and RGB so that a round trip loses nothing.

Chroma is repeated on the way in and averaged on the way out, which cancels exactly. A channel that
comes back unchanged takes its unrounded, unclipped value from the source planes, so whites above
100% and colours outside RGB survive too.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from realtime.color.video_tags import VideoColor
from realtime.compiled.arithmetic import f32
from realtime.compiled.bands import run_in_bands
from realtime.compiled.fields import float_lines
from realtime.compiled.jit import inline, inline_without_allocation, kernel
from realtime.compiled.runs import load_colors, load_line, load_run, store_colors, store_line, store_run
from realtime.compiled.vectors import (
    LANES,
    Vector,
    at_least,
    at_most,
    magnitude,
    pair_totals,
    repeated,
    where_above,
)
from realtime.support.arrays import FULL_SCALE, Floats, Pixels


@dataclass(frozen=True)
class Layout:
    bits: int = 8
    half_width: bool = True  # of the chroma planes
    half_height: bool = True

    @property
    def dtype(self) -> np.dtype:
        return np.dtype(np.uint8 if self.bits == 8 else np.uint16)


@dataclass(frozen=True, eq=False)
class Planes:
    """Y, Cb and Cr, each contiguous; their rows may be padded past the picture."""

    arrays: tuple[Pixels, ...]
    shape: tuple[int, int]
    layout: Layout
    color: VideoColor
    interlaced: bool = False

    @property
    def row_step(self) -> int:
        """From one luma row to the other that shares its chroma; 0 if none does."""
        if not self.layout.half_height:
            return 0
        return 2 if self.interlaced and self.shape[0] % 4 == 0 else 1

    @property
    def chroma_rows(self) -> int:
        return (self.shape[0] + 1) // 2 if self.layout.half_height else self.shape[0]

    @property
    def is_in_blocks(self) -> bool:
        """Whether every chroma sample serves two pixels by two."""
        return self.row_step == 1 and self.layout.half_width and self.shape[0] % 2 == self.shape[1] % 2 == 0

    def is_like(self, other: "Planes") -> bool:
        return all(
            getattr(self, each) == getattr(other, each) for each in ("shape", "layout", "color", "row_step")
        )


@inline
def _luma_rows(chroma_row: int, step: int, height: int) -> tuple[int, int]:
    """Each field of interlaced 4:2:0 has chroma rows of its own."""
    upper = chroma_row if step == 0 else 2 * chroma_row - (chroma_row % 2 if step == 2 else 0)
    return upper, min(upper + step, height - 1)


@inline_without_allocation
def _widen(planes: tuple, chroma_row: int, halved: bool, width: int, to_rgb: tuple, lines: Floats) -> None:
    """Three lines of what each pixel's chroma adds to its red, green and blue."""
    blues, reds = planes[1][chroma_row], planes[2][chroma_row]
    for x in range(0, (width + 1) // 2 if halved else width, LANES):
        blue, red = load_run(blues, x), load_run(reds, x)
        for channel in range(3):
            row = to_rgb[channel]
            added = row[1] * blue + row[2] * red + row[3]
            if halved:
                first, second = repeated(added)
                store_line(lines, channel, 2 * x, first)
                store_line(lines, channel, 2 * x + LANES, second)
            else:
                store_line(lines, channel, x, added)


@inline_without_allocation
def _colors(luma: Pixels, x: int, to_rgb: tuple, lines: Floats) -> tuple[Vector, Vector, Vector]:
    level = to_rgb[1][0] * load_run(luma, x)  # it counts alike in every channel
    return level + load_line(lines, 0, x), level + load_line(lines, 1, x), level + load_line(lines, 2, x)


@kernel
def _to_rgb(first: int, end: int, planes: tuple, halved: bool, step: int, to_rgb: tuple, out: Pixels) -> None:
    height, width = out.shape[0], out.shape[1] // 3
    lines = float_lines(3, width)
    for chroma_row in range(first, end):
        _widen(planes, chroma_row, halved, width, to_rgb, lines)
        upper, lower = _luma_rows(chroma_row, step, height)
        for y in range(upper, lower + 1, max(step, 1)):
            luma, row = planes[0][y], out[y]
            for x in range(0, width, LANES):
                store_colors(row, x, _colors(luma, x, to_rgb, lines))


@inline
def _mixed(row: tuple, a: Vector, b: Vector, c: Vector) -> Vector:
    return row[0] * a + row[1] * b + row[2] * c + row[3]


@inline
def _exact_if_unchanged(value: Vector, exact: Vector, top: float, tolerance: float) -> Vector:
    return where_above(magnitude(at_most(at_least(exact, 0), top) - value), tolerance, value, exact)


@inline_without_allocation
def _narrow(
    sums: Floats, line: int, halved: bool, weight: float, top: float, width: int, out: Pixels
) -> None:
    if halved:
        sums[line, width] = sums[line, width - 1]
        for x in range(0, (width + 1) // 2, LANES):
            pairs = pair_totals(load_line(sums, line, 2 * x), load_line(sums, line, 2 * x + LANES))
            store_run(out, x, at_most(pairs * (weight * f32(0.5)), top))
    else:
        for x in range(0, width, LANES):
            store_run(out, x, at_most(load_line(sums, line, x) * weight, top))


@kernel
def _from_rgb(
    first: int, end: int, rgb: Pixels, source: tuple | None, halved: bool, step: int, maps: tuple, out: tuple
) -> None:
    to_rgb, to_ycbcr, (rgb_top, top, tolerance) = maps
    height, width = rgb.shape[0], rgb.shape[1] // 3
    lines, sums, count = float_lines(3, width), float_lines(2, width), (width + 1) // 2 if halved else width
    for chroma_row in range(first, end):
        if source is not None:
            _widen(source, chroma_row, halved, width, to_rgb, lines)
        upper, lower = _luma_rows(chroma_row, step, height)
        for y in range(upper, lower + 1, max(step, 1)):
            row, result, kept = rgb[y], out[0][y][:width], f32(y != upper)
            if source is not None:
                luma = source[0][y]
            for x in range(0, width, LANES):
                r, g, b = load_colors(row, x)
                if source is not None:
                    exact = _colors(luma, x, to_rgb, lines)
                    r = _exact_if_unchanged(r, exact[0], rgb_top, tolerance)
                    g = _exact_if_unchanged(g, exact[1], rgb_top, tolerance)
                    b = _exact_if_unchanged(b, exact[2], rgb_top, tolerance)
                store_run(result, x, at_most(_mixed(to_ycbcr[0], r, g, b), top))
                store_line(sums, 0, x, kept * load_line(sums, 0, x) + _mixed(to_ycbcr[1], r, g, b))
                store_line(sums, 1, x, kept * load_line(sums, 1, x) + _mixed(to_ycbcr[2], r, g, b))
        weight = f32(1) if upper == lower else f32(0.5)
        _narrow(sums, 0, halved, weight, top, width, out[1][chroma_row][:count])
        _narrow(sums, 1, halved, weight, top, width, out[2][chroma_row][:count])


@lru_cache(maxsize=16)
def matrices(color: VideoColor, bits: int, rgb_top: float) -> tuple[tuple, tuple]:
    """To RGB and back, as tuples, which a kernel keeps in registers."""
    forward = color.rgb_to_ycbcr(bits, rgb_top)
    there, back = (
        tuple(map(tuple, each[:3].astype(np.float32))) for each in (np.linalg.inv(forward), forward)
    )
    return there, back


def read_only(array: Pixels) -> Pixels:
    """So that a kernel compiles once for any caller's arrays."""
    view = array.view()
    view.flags.writeable = False
    return view


def to_rgb(planes: Planes) -> Pixels:
    """uint8 from 8 bits, and uint16 from more."""
    layout = planes.layout
    rgb, top = np.empty((*planes.shape, 3), layout.dtype), FULL_SCALE[layout.dtype]
    arguments = (
        tuple(map(read_only, planes.arrays)),
        layout.half_width,
        planes.row_step,
        matrices(planes.color, layout.bits, top)[0],
        rgb.reshape(len(rgb), -1),
    )
    run_in_bands(_to_rgb, planes.chroma_rows, *arguments, work=rgb.size)
    return rgb


def from_rgb(rgb: Pixels, out: Planes, source: Planes | None = None) -> None:
    """Fill `out` from uint8 or uint16 RGB. `source` is what the picture was before it was corrected."""
    if source is not None and not source.is_like(out):
        source = None
    top = FULL_SCALE[rgb.dtype]
    tolerance = 0.51 + top / 16384  # half a level, and float32's own error
    limits = (f32(top), f32(2**out.layout.bits - 1), f32(tolerance))
    arguments = (
        read_only(np.ascontiguousarray(rgb).reshape(len(rgb), -1)),
        tuple(map(read_only, source.arrays)) if source else None,
        out.layout.half_width,
        out.row_step,
        (*matrices(out.color, out.layout.bits, top), limits),
        out.arrays,
    )
    run_in_bands(_from_rgb, out.chroma_rows, *arguments, work=rgb.size)
