"""Converts between planar YCbCr and RGB so that a round trip loses nothing.

Chroma is repeated on the way in and averaged on the way out, which cancels exactly. A channel that
comes back unchanged takes its unrounded, unclipped value from the source planes, so whites above
100% and colours outside RGB survive too.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from realtime.color.video_tags import VideoColor
from realtime.compiled.arithmetic import f32, i32, larger, smaller
from realtime.compiled.bands import run_in_bands
from realtime.compiled.jit import inline, kernel
from realtime.compiled.rows import unsigned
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


@inline
def _widen(chroma: Pixels, halved: bool, wide: Floats) -> None:
    if halved:
        for x in range(wide.size // 2):
            wide[unsigned(2 * x)] = wide[unsigned(2 * x + 1)] = f32(chroma[unsigned(x)])
    else:
        for x in range(wide.size - 1):
            wide[unsigned(x)] = f32(chroma[unsigned(x)])


@inline
def _affine(row: tuple, a: float, b: float, c: float) -> float:
    return row[0] * a + row[1] * b + row[2] * c + row[3]


@inline
def _level(value: float, top: float) -> int:
    return i32(smaller(larger(value + f32(0.5), f32(0)), top))


@kernel
def _to_rgb(
    first: int, end: int, planes: tuple, halved: bool, step: int, to_rgb: tuple, top: float, out: Pixels
) -> None:
    height, width = out.shape[0], out.shape[1] // 3
    cb, cr = np.empty(width + 1, np.float32), np.empty(width + 1, np.float32)
    for chroma_row in range(first, end):
        _widen(planes[1][chroma_row], halved, cb)
        _widen(planes[2][chroma_row], halved, cr)
        upper, lower = _luma_rows(chroma_row, step, height)
        for y in range(upper, lower + 1, max(step, 1)):
            luma, row = planes[0][y], out[y]
            for x in range(width):
                a, b, c = f32(luma[unsigned(x)]), cb[unsigned(x)], cr[unsigned(x)]
                row[unsigned(3 * x)] = _level(_affine(to_rgb[0], a, b, c), top)
                row[unsigned(3 * x + 1)] = _level(_affine(to_rgb[1], a, b, c), top)
                row[unsigned(3 * x + 2)] = _level(_affine(to_rgb[2], a, b, c), top)


@inline
def _exact_if_unchanged(value: float, exact: float, top: float, tolerance: float) -> float:
    return exact if abs(smaller(larger(exact, f32(0)), top) - value) < tolerance else value


@inline
def _narrow(sums: Floats, halved: bool, weight: float, top: float, chroma: Pixels) -> None:
    width = sums.size - 1
    if halved:
        sums[width] = sums[width - 1]
        for x in range((width + 1) // 2):
            pair = sums[unsigned(2 * x)] + sums[unsigned(2 * x + 1)]
            chroma[unsigned(x)] = _level(pair * (weight * f32(0.5)), top)
    else:
        for x in range(width):
            chroma[unsigned(x)] = _level(sums[unsigned(x)] * weight, top)
    for x in range(width):
        sums[unsigned(x)] = 0


@kernel
def _from_rgb(
    first: int, end: int, rgb: Pixels, source: tuple, halved: bool, step: int, maps: tuple, out: tuple
) -> None:
    to_rgb, to_ycbcr, (rgb_top, top, tolerance) = maps
    height, width = rgb.shape[0], rgb.shape[1] // 3
    cb, cr = np.empty(width + 1, np.float32), np.empty(width + 1, np.float32)
    cb_sums, cr_sums = np.zeros(width + 1, np.float32), np.zeros(width + 1, np.float32)
    for chroma_row in range(first, end):
        _widen(source[1][chroma_row], halved, cb)
        _widen(source[2][chroma_row], halved, cr)
        upper, lower = _luma_rows(chroma_row, step, height)
        for y in range(upper, lower + 1, max(step, 1)):
            luma, row, result = source[0][y], rgb[y], out[0][y]
            for x in range(width):
                a, b, c = f32(luma[unsigned(x)]), cb[unsigned(x)], cr[unsigned(x)]
                red, green, blue = row[unsigned(3 * x)], row[unsigned(3 * x + 1)], row[unsigned(3 * x + 2)]
                r = _exact_if_unchanged(f32(red), _affine(to_rgb[0], a, b, c), rgb_top, tolerance)
                g = _exact_if_unchanged(f32(green), _affine(to_rgb[1], a, b, c), rgb_top, tolerance)
                b = _exact_if_unchanged(f32(blue), _affine(to_rgb[2], a, b, c), rgb_top, tolerance)
                result[unsigned(x)] = _level(_affine(to_ycbcr[0], r, g, b), top)
                cb_sums[unsigned(x)] += _affine(to_ycbcr[1], r, g, b)
                cr_sums[unsigned(x)] += _affine(to_ycbcr[2], r, g, b)
        weight = f32(1) if upper == lower else f32(0.5)
        _narrow(cb_sums, halved, weight, top, out[1][chroma_row])
        _narrow(cr_sums, halved, weight, top, out[2][chroma_row])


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
        f32(top),
        rgb.reshape(len(rgb), -1),
    )
    run_in_bands(_to_rgb, planes.chroma_rows, *arguments, work=rgb.size)
    return rgb


def from_rgb(rgb: Pixels, out: Planes, source: Planes | None = None) -> None:
    """Fill `out` from uint8 or uint16 RGB. `source` is what the picture was before it was corrected."""
    if source is not None and not source.is_like(out):
        source = None
    top = FULL_SCALE[rgb.dtype]
    tolerance = 0.51 + top / 16384 if source else 0.0  # half a level, and float32's own error
    limits = (f32(top), f32(2**out.layout.bits - 1), f32(tolerance))
    # With no tolerance the source is never used, so any planes of the right size will do.
    stand_in = source.arrays if source else (_blank(out.arrays[0].shape, out.layout.dtype),) * 3
    arguments = (
        read_only(np.ascontiguousarray(rgb).reshape(len(rgb), -1)),
        tuple(map(read_only, stand_in)),
        out.layout.half_width,
        out.row_step,
        (*matrices(out.color, out.layout.bits, top), limits),
        out.arrays,
    )
    run_in_bands(_from_rgb, out.chroma_rows, *arguments, work=rgb.size)


_blank = lru_cache(maxsize=1)(np.zeros)
