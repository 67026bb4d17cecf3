"""Reading, processing and writing at once."""

import time

import pytest

from realtime.apps.convert.overlap import DEPTH, run_overlapped


def held_back(items, count=20):
    """As looking ahead does."""
    waiting = []
    for item in items:
        waiting.append(item)
        if len(waiting) > count:
            yield waiting.pop(0)
    yield from waiting


@pytest.mark.parametrize("count", [0, 3, 23, 60])
@pytest.mark.parametrize("reads_early", [False, True])
def test_all_is_written_in_order_and_nothing_is_read_beside_the_first_frame(count, reads_early):
    read, written, read_by_then = [], [], []

    def items():
        for number in range(count):
            time.sleep(0.001)
            read.append(number)
            yield number

    def write(item):
        for _ in range(2 * (item == 2)):
            read_by_then.append(len(read))
            time.sleep(0.02)
        written.append(item)

    run_overlapped(items(), held_back, write, is_first_frame=lambda item: item == 2, reads_early=reads_early)
    assert written == list(range(count))
    assert read_by_then == [min(23 + (DEPTH + 1) * reads_early, count)] * (2 if count else 0)


@pytest.mark.parametrize("at", [0, 10, 24, 50])
@pytest.mark.parametrize("reads_early", [False, True])
def test_a_failure_to_read_is_raised_whenever_it_comes(at, reads_early):
    items = (1 / (at - number) for number in range(60))
    with pytest.raises(ZeroDivisionError):
        run_overlapped(items, held_back, lambda item: None, is_first_frame=bool, reads_early=reads_early)
