"""A progress bar on stderr."""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

Progress = Callable[[str, float | None], AbstractContextManager[Callable[[float], None]]]


def no_progress(label: str, total: float | None) -> AbstractContextManager[Callable[[float], None]]:
    return nullcontext(lambda amount: None)


@contextmanager
def progress(label: str, total: float | None, *, unit: str = "frames") -> Iterator[Callable[[float], None]]:
    """Yield a function that advances the bar. `total` may be unknown. Only a terminal shows the bar."""
    if not sys.stderr.isatty():
        yield lambda amount: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, TextColumn, TimeRemainingColumn
    from rich.progress import Progress as Bar

    count = "{task.completed:.0f}" + (f"/{total:.0f}" if total else "")
    columns = [TextColumn("{task.description}", markup=False), BarColumn(), TextColumn(f"{count} {unit}")]
    with Bar(
        *columns, TimeRemainingColumn(), console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(label, total=total or None)
        yield lambda amount: bar.advance(task, amount)
