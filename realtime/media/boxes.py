"""The nested boxes of MP4, QuickTime, HEIF and AVIF files (ISO 14496-12)."""

import mmap
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, TypeAlias

Data: TypeAlias = bytes | bytearray | mmap.mmap


class Box(NamedTuple):
    kind: bytes
    start: int
    body: int  # where its content starts
    end: int


@contextmanager
def mapped(path: Path) -> Iterator[Data]:
    """A file's bytes, of which only those that are looked at are read."""
    with path.open("rb") as file:
        if not file.read(1):
            yield b""
            return
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            yield data


def boxes(data: Data, start: int = 0, end: int | None = None) -> Iterator[Box]:
    """Those that lie side by side, up to the first that is damaged. The last may be cut short."""
    end = len(data) if end is None else end
    while start + 8 <= end:
        (size, kind), body = struct.unpack(">I4s", data[start : start + 8]), start + 8
        if size == 1 and body + 8 <= end:
            size, body = int.from_bytes(data[body : body + 8], "big"), body + 8
        size = size or end - start
        if size < body - start:
            return
        yield Box(kind, start, body, min(start + size, end))
        start += size


def within(data: Data, path: bytes, parent: Box | None = None) -> Iterator[Box]:
    """The boxes at a path such as moov/trak/*, below `parent`."""
    kind, _, rest = path.partition(b"/")
    start, end = (parent.body, parent.end) if parent else (0, len(data))
    if (
        parent and parent.kind == b"meta" and data[start : start + 4] == bytes(4)
    ):  # QuickTime's has no version
        start += 4
    for box in boxes(data, start, end):
        if kind in (box.kind, b"*"):
            yield from within(data, rest, box) if rest else [box]
