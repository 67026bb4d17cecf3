"""Turns Ctrl-C and a polite kill into an exception, and remembers them in case that is lost."""

import signal
import sys
from typing import NoReturn

received: list[int] = []


def _unwind(number: int) -> NoReturn:
    raise KeyboardInterrupt if number == signal.SIGINT else SystemExit(128 + number)


def stop(number: int, frame: object) -> NoReturn:
    """Unwind on a polite kill as on Ctrl-C, which removes partial files and restores the camera."""
    received.append(number)
    # The compiler calls back into Python, where an exception can only be printed; it then fails.
    sys.unraisablehook = lambda unraisable: None
    _unwind(number)


def stop_if_asked() -> None:
    """For an endless loop: an exception that is raised inside a finaliser is dropped."""
    if received:
        _unwind(received[0])
