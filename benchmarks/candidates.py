"""Scoring networks before they are shipped."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

from realtime.support import networks


@contextmanager
def weights_from(folder: Path) -> Iterator[None]:
    """Meanwhile, the product runs any network in `folder` in place of its own."""
    open_network = networks._open

    def opened(path: Path, *rest: object) -> object:
        return open_network(folder / path.name if (folder / path.name).exists() else path, *rest)

    with mock.patch.object(networks, "_open", opened), mock.patch.object(networks, "_sessions", {}):
        yield
