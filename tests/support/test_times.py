import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime.support.times import as_clock, seconds_in

NTSC = 30000 / 1001


@pytest.mark.parametrize(
    ("text", "rate", "seconds"),
    [
        (" 12.5", 0, 12.5),
        ("12,5", 0, 12.5),
        ("1:30", 0, 90),
        ("1:02:03.5", 0, 3723.5),
        ("1m30s", 0, 90),
        ("1 h 2 min", 0, 3720),
        ("00:00:02:15", 25, 2.6),
        ("00:01:00:00", NTSC, 1800 / NTSC),
        ("00:01:00;02", NTSC, 1800 / NTSC),
        ("00:10:00;00", NTSC, 17982 / NTSC),
    ],
)
def test_times_are_read_as_people_type_them(text, rate, seconds):
    assert seconds_in(text, lambda: rate) == pytest.approx(seconds)


@pytest.mark.parametrize("text", ["", "-1", "soon", "1:2:3:4:5", "00:00:02:25", "nan", "1e9"])
def test_anything_else_is_refused(text):
    with pytest.raises(ValueError, match=r"write seconds|counts frames"):
        seconds_in(text, lambda: 25)


@given(st.floats(0, 1e5))
def test_a_written_time_reads_back(seconds):
    assert seconds_in(as_clock(seconds), lambda: 0) == pytest.approx(seconds, abs=6e-4)
