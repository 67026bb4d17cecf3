"""Waits for things that other threads and processes do, so that tests need no fixed delays."""

import time

import pytest

PATIENCE_SECONDS = 120  # a cold start compiles kernels, perhaps on a busy machine


def wait_for(condition, what=None):
    """The first true value that `condition` returns."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        if time.monotonic() > deadline:
            pytest.fail(f"gave up waiting for {what or condition}")
        time.sleep(0.03)
    return value
