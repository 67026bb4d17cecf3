import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime.compiled.fields import float_lines
from realtime.compiled.jit import kernel
from realtime.compiled.levels import join_row, short_lines, split_row
from realtime.compiled.runs import load_line, load_wide, store_line
from realtime.compiled.shorts import (
    any_greater,
    excess,
    first_in_turn,
    greater,
    lesser,
    pair_sums,
    rest_in_turn,
    times,
    to_floats,
    to_shorts,
    unsigned_times,
)
from realtime.compiled.vectors import WIDE_LANES, rough_inverse, rough_inverse_root


@kernel
def _every_operation(given, out):
    a, b = load_line(given, 0, 0), load_line(given, 1, 0)
    results = a + b, 5 - b, a * b, a << 3, a >> 3, greater(a, b), lesser(a, -7), times(a, b)
    mixtures = first_in_turn(a, b), rest_in_turn(a, b), pair_sums(a, b)
    for line, each in enumerate(
        (*mixtures, *results, unsigned_times(a, b), excess(a, b), to_shorts(to_floats(a) * 1.5))
    ):
        store_line(out, line, 0, each)


@given(st.integers(0, 1000))
def test_each_operation_is_that_of_whole_numbers(seed):
    given, out = (
        np.random.default_rng(seed).integers(-(2**15), 2**15, (2, WIDE_LANES), np.int16),
        np.empty((14, WIDE_LANES), np.int16),
    )
    _every_operation(given, out)
    (a, b), (u, v) = np.int64(given), np.int64(given.view(np.uint16))
    signed = a + b, 5 - b, a * b, a << 3, a >> 3, np.maximum(a, b), np.minimum(a, -7), a * b >> 16
    mixtures = *np.c_[a, b].reshape(2, -1), np.r_[a, b].reshape(-1, 2).sum(1)
    wanted = [
        *mixtures,
        *signed,
        u * v >> 16,
        np.maximum(u - v, 0),
        np.int64(1.5 * a).clip(-(2**15), 2**15 - 1),
    ]
    np.testing.assert_array_equal(out, np.int64(wanted).astype(np.int16))


@kernel
def _passes(given, limit):
    return any_greater(load_line(given, 0, 0), limit), any_greater(limit, load_line(given, 0, 0))


@pytest.mark.parametrize("lane", range(WIDE_LANES))
def test_any_one_lane_can_pass_a_limit(lane):
    given = np.zeros((1, WIDE_LANES), np.int16)
    given[0, lane] = 1
    assert [_passes(each, 0) for each in (given, -given, 0 * given)] == [(1, 0), (0, 1), (0, 0)]


@kernel
def _estimates(given, out):
    store_line(out, 0, 0, rough_inverse(load_wide(given, 0, 0)))
    store_line(out, 1, 0, rough_inverse_root(load_wide(given, 0, 0)))


@given(st.integers(0, 1000))
def test_rough_inverses_are_as_near_as_they_say(seed):
    given = np.exp(np.random.default_rng(seed).uniform(-20, 20, (1, WIDE_LANES)), dtype=np.float32)
    out = np.empty((2, WIDE_LANES), np.float32)
    _estimates(given, out)
    np.testing.assert_allclose(out, np.float64(given) ** [[-1], [-0.5]], rtol=1 / 2700)


@pytest.mark.parametrize("make", [short_lines, float_lines])
def test_each_line_starts_a_cache_line_and_has_room_for_a_last_run(make):
    for width in range(1, 70):
        lines = make(3, width)
        assert len(lines) == 3 and lines.shape[1] >= width + WIDE_LANES and not lines.any()
        assert all(line.ctypes.data % 64 == 0 for line in lines)


@pytest.mark.parametrize("width", [1, 15, 16, 32, 37, 95])
def test_a_row_is_split_and_joined_and_its_neighbours_are_not_touched(width):
    rows = np.random.default_rng(0).integers(0, 256, (3, 3 * width), np.uint8)
    levels, out = short_lines(3, width), rows.copy()
    split_row(rows, 1, levels)
    np.testing.assert_array_equal(levels[:, :width].T.ravel(), rows[1])
    join_row(3 * levels - 255, out, 1)
    np.testing.assert_array_equal(out, [rows[0], (3 * np.int64(rows[1]) - 255).clip(0, 255), rows[2]])
