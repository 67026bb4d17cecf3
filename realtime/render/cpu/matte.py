"""Shows a matte, enlarged along the frame's edges."""

from realtime.compiled.bands import run_in_bands
from realtime.compiled.fields import Blend, as_field, blend_at, field_at, lines_for
from realtime.compiled.jit import inline_without_allocation, kernel
from realtime.compiled.runs import full_scale, load_colors, store_run
from realtime.compiled.vectors import LANES, Vector, in_unit
from realtime.render.corrections import Matte
from realtime.render.cpu.image import CpuImage
from realtime.render.cpu.recoding import srgb_rows
from realtime.support.arrays import Floats, Pixels


def matte_field(matte: Floats, rows: Pixels) -> Floats:
    """With the slope against the sum of a pixel's stored values."""
    return as_field([matte[0], matte[1] / (3 * full_scale(rows.dtype))])


@inline_without_allocation
def cover_at(lines: Floats, blend: Blend, x: int, total: Vector) -> Vector:
    return in_unit(field_at(lines, blend, 0, x) + field_at(lines, blend, 1, x) * total)


@kernel
def _show(first: int, end: int, rows: Pixels, matte: Floats, top: float, out: Pixels) -> None:
    shape = out.shape[0], out.shape[1]
    lines, held = lines_for(matte, shape[1])
    for y in range(first, end):
        blend, row, result = blend_at(matte, y, shape, lines, held), rows[y], out[y]
        for x in range(0, shape[1], LANES):
            a, b, c = load_colors(row, x)
            store_run(result, x, cover_at(lines, blend, x, a + b + c) * top)


def apply(image: CpuImage, correction: Matte, out: Pixels) -> None:
    rows = srgb_rows(image)
    values = rows, matte_field(correction.matte, rows), full_scale(out.dtype)
    run_in_bands(_show, len(out), *values, out, work=rows.size)
