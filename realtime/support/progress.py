"""Progress: a callback for programs, and a bar on stderr for people."""

import itertools
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from realtime.support.interrupts import stop_if_asked
from realtime.support.text import printable

Progress = Callable[[int, int | None], object]  # how many are done, and of how many if that is known


def counter(report: Progress | None, total: int | None) -> Callable[[], object]:
    """A function to call once for each thing that is done."""
    done = itertools.count(1)

    def advance() -> None:
        stop_if_asked()
        if report:
            report(next(done), total)

    return advance


@contextmanager
def progress_bar(label: str, unit: str = "frames") -> Iterator[Progress | None]:
    """Only a terminal shows it."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import console, progress

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), unit, progress.TimeRemainingColumn()
    name, screen = progress.TextColumn("{task.description}", markup=False), console.Console(stderr=True)
    with progress.Progress(name, *columns, console=screen, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(printable(label), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@contextmanager
def progress(label: str, total: int | None, unit: str = "frames") -> Iterator[Callable[[], object]]:
    with progress_bar(label, unit) as report:
        yield counter(report, total)
