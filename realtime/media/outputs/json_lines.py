"""One line of JSON for each frame."""

import json
from pathlib import Path
from typing import BinaryIO

from realtime.media.outputs.live_output import Delivery, LiveOutput
from realtime.support.atomic import prepare_to_write

_STANDARD_OUTPUT = 1


class JsonLines(LiveOutput):
    def __init__(self, path: Path | None, *, overwrite: bool) -> None:
        """No path means standard output."""
        if path is not None and not (path.is_fifo() or path.is_char_device()):
            prepare_to_write(path, overwrite=overwrite)
        self._path = path
        self._file: BinaryIO | None = None
        super().__init__(f"the figures on {path or 'standard output'}", backlog=10_000)

    @property
    def wants_pictures(self) -> bool:
        return False

    def _write(self, delivery: Delivery) -> None:
        if self._file is None:  # opened here, because a named pipe waits for its reader
            self._file = open(self._path or _STANDARD_OUTPUT, "wb", 0, closefd=bool(self._path))  # noqa: SIM115
        self._file.write(json.dumps(delivery.figures).encode() + b"\n")

    def _finish(self) -> None:
        if self._file is not None:
            self._file.close()
