"""Vectors, runs and fields against NumPy and OpenCV, at every awkward width."""

import cv2
import numpy as np
import pytest

from realtime.compiled.fields import as_field, blend_at, field_at, lines_for
from realtime.compiled.jit import kernel
from realtime.compiled.runs import full_scale, load_colors, load_line, store_colors, store_run
from realtime.compiled.vectors import LANES, magnitude, where_above


@kernel
def mixed(row, out):
    for x in range(0, row.size // 3, LANES):
        a, b, c = load_colors(row, x)
        store_colors(out, x, (2 * c - a, magnitude(a - b) / 4, where_above(a, b, c, 0)))


@kernel
def stretched(field, out):
    lines, held = lines_for(field, out.shape[1])
    for y in range(len(out)):
        blend = blend_at(field, y, (out.shape[0], out.shape[1]), lines, held)
        for x in range(0, out.shape[1], LANES):
            store_run(out[y], x, field_at(lines, blend, 1, x))


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
def test_runs_are_rounded_and_clipped_and_never_pass_their_row(dtype):
    top, random = full_scale(np.dtype(dtype)), np.random.default_rng(0)
    for width in range(1, 3 * LANES + 2):
        row, memory = (random.random(3 * width) * top).astype(dtype), np.full(3 * width + 99, 7, dtype)
        mixed(row, memory[: 3 * width])
        a, b, c = np.float32(row).reshape(-1, 3).T
        wanted = np.column_stack([2 * c - a, np.abs(a - b) / 4, np.where(a > b, c, 0)]).clip(0, top).ravel()
        np.testing.assert_allclose(
            memory[: 3 * width], wanted if top == 1 else np.floor(wanted + 0.5), atol=1e-6
        )
        assert (memory[3 * width :] == 7).all()


@kernel
def stored(values, colors, plane):
    run = load_line(values, 0, 0)
    store_colors(colors, 0, (run, run, run))
    store_run(plane, 0, run)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_any_float_is_stored_within_range_and_nan_as_zero(dtype):
    values = np.float32(
        [[np.nan, -np.inf, -1e20, -4e4, -1, 0.49, 0.5, 254.5, 256, 4e4, 7e4, 3e9, 1e20, np.inf, 1, 2]]
    )
    colors, plane = np.empty(3 * LANES, dtype), np.empty(LANES, dtype)
    stored(values, colors, plane)
    wanted = np.floor(np.nan_to_num(np.float64(values[0])).clip(0, np.iinfo(dtype).max) + 0.5)
    np.testing.assert_array_equal(plane, wanted)
    np.testing.assert_array_equal(colors, wanted.repeat(3))


def test_a_field_of_any_size_is_stretched_bilinearly():
    random = np.random.default_rng(0)
    for _ in range(200):
        planes, out = (
            random.random((2, *random.integers(1, 40, 2)), np.float32),
            np.empty(random.integers(1, 90, 2), "f"),
        )
        stretched(as_field(planes), out)
        np.testing.assert_allclose(out, cv2.resize(planes[1], out.shape[::-1]), atol=1e-4)
