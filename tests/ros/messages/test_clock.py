from itertools import pairwise
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime.ros.messages.clock import FrameClock


def times(stamps, arrivals):
    """Both in milliseconds."""
    clock = FrameClock()
    headers = [
        SimpleNamespace(stamp=SimpleNamespace(sec=t // 1000, nanosec=t % 1000 * 10**6)) for t in stamps
    ]
    return [clock.seconds(header, arrival * 10**6) for header, arrival in zip(headers, arrivals, strict=True)]


@pytest.mark.parametrize(
    ("stamps", "wanted"),
    [
        ([5000, 5100, 5200], [0, 0.1, 0.2]),
        ([0, 0, 0], [0, 0.15, 0.17]),
        ([5000, 100, 200], [0, 0.15, 0.25]),
        ([0, 10**12, 10**12 + 100], [0, 0.15, 0.25]),
    ],
    ids=["steady", "unset", "back", "clock set"],
)
def test_stamps_lead_while_they_make_sense(stamps, wanted):
    assert times(stamps, [1000, 1150, 1170]) == pytest.approx(wanted)


def test_a_real_gap_is_kept():
    assert times([0, 60_000], [10, 60_500]) == [0, 60]


@given(st.lists(st.tuples(st.integers(0, 50), st.integers(0, 50)), min_size=2))
def test_time_always_rises(pairs):
    assert all(later > earlier for earlier, later in pairwise(times(*zip(*pairs, strict=True))))
