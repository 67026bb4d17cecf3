"""Saves a matplotlib figure, which needs the `plot` extra."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from realtime.support.atomic import atomic_output, refuse_existing
from realtime.support.errors import ConfigError, import_extra

PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def check_plot(path: Path, *, overwrite: bool) -> None:
    """Fail now, and not after the work, if this plot could not be written."""
    if path.suffix.lower() not in PLOT_SUFFIXES:
        raise ConfigError(f"{path}: a plot's name must end in one of {', '.join(PLOT_SUFFIXES)}")
    refuse_existing(path, overwrite=overwrite)
    import_extra("matplotlib", extra="plot", purpose="a plot")


@contextmanager
def plot_file(path: Path, *, panels: int = 1, overwrite: bool) -> Iterator[list[Any]]:
    """Yield a row of axes to draw on, then save them. No window opens, and pyplot is left alone."""
    check_plot(path, overwrite=overwrite)
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5.5 * panels, 4.5), layout="constrained")
    yield list(figure.subplots(1, panels, squeeze=False)[0])
    with atomic_output(path, overwrite=overwrite) as partial:
        figure.savefig(partial, dpi=110)
