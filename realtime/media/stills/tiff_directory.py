"""The directories of tags that TIFF files and EXIF blocks are made of."""

import struct
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from realtime.media.boxes import Data

Order = Literal["<", ">"]
BYTE, SHORT, LONG, RATIONAL, UNDEFINED = 1, 3, 4, 5, 7
# For each type: its numbers' code in `struct`, and how many make one value.
_TYPES = {
    1: "B",
    2: "B",
    3: "H",
    4: "I",
    5: "II",
    6: "b",
    7: "B",
    8: "h",
    9: "i",
    10: "ii",
    11: "f",
    12: "d",
    13: "I",
    16: "Q",
    17: "q",
    18: "Q",
}
MOST_PAGES = 100_000


class Entry(NamedTuple):
    type: int
    value: bytes  # in the file's byte order
    place: int = 0  # of the value in the file


Directory = dict[int, Entry]


def _size(kind: int) -> int:
    return struct.calcsize("<" + _TYPES[kind])


def entry(order: Order, kind: int, values: Sequence[float]) -> Entry:
    return Entry(kind, struct.pack(f"{order}{len(values)}{_TYPES[kind][0]}", *values))


def header(order: Order, first: int) -> bytes:
    return (b"II" if order == "<" else b"MM") + struct.pack(f"{order}HI", 42, first)


def directory_bytes(order: Order, entries: Mapping[int, Entry], place: int) -> bytes:
    """A last directory that is to lie at an even `place`, and then its longer values.

    A value that states its own place is taken to be in the file already.
    """
    table, values = struct.pack(f"{order}H", len(entries)), b""
    for tag, (kind, value, own_place) in sorted(entries.items()):
        table += struct.pack(f"{order}HHI", tag, kind, len(value) // _size(kind))
        if len(value) <= 4:
            table += value.ljust(4, b"\0")
        else:
            table += struct.pack(f"{order}I", own_place or place + 6 + 12 * len(entries) + len(values))
            values += b"" if own_place else value + bytes(len(value) % 2)
    return table + bytes(4) + values


class Tiff:
    """Whatever points outside the data is passed over. With no TIFF header, there are no directories."""

    def __init__(self, data: Data) -> None:
        self.data = data
        self.order: Order = "<" if data[:2] == b"II" else ">"
        is_big = data[:4] in (b"II+\0", b"MM\0+")
        self._count, self._offset = (8, 8) if is_big else (2, 4)
        self.first = self._number(self._offset, self._offset) if data[:2] in (b"II", b"MM") else 0

    def _number(self, place: int, size: int) -> int:
        return int.from_bytes(self.data[place : place + size], "little" if self.order == "<" else "big")

    def rows(self, place: int) -> range:
        """Where each entry of a directory lies. The link to the next directory is at its stop."""
        if not 8 <= place <= len(self.data) - self._count:
            return range(0)
        step, start = 4 + 2 * self._offset, place + self._count
        count = min(self._number(place, self._count), (len(self.data) - start) // step, 2000)
        return range(start, start + count * step, step)

    def tag_at(self, row: int) -> int:
        return self._number(row, 2)

    def directory(self, place: int) -> Directory:
        found, room = {}, 2 * len(self.data)  # entries may all point at the same bytes
        for row in self.rows(place):
            kind, start = self._number(row + 2, 2), row + 4 + self._offset
            size = self._number(row + 4, self._offset) * _size(kind) if kind in _TYPES else 0
            start = self._number(start, self._offset) if size > self._offset else start
            if 0 < size <= room and start + size <= len(self.data):
                found[self.tag_at(row)], room = (
                    Entry(kind, bytes(self.data[start : start + size]), start),
                    room - size,
                )
        return found

    def places(self) -> Iterator[int]:
        """Of the main chain of directories: a TIFF's pages, or an EXIF block's picture and thumbnail."""
        place, seen = self.first, set[int]()
        while (rows := self.rows(place)) and place not in seen and len(seen) < MOST_PAGES:
            yield place
            seen.add(place)
            place = self._number(rows.stop, self._offset)

    def numbers(self, directory: Directory, tag: int, *default: float) -> tuple:
        if tag not in directory:
            return default
        kind, value, _ = directory[tag]
        return struct.unpack(
            f"{self.order}{len(value) // _size(kind) * len(_TYPES[kind])}{_TYPES[kind][0]}", value
        )

    def below(self, directory: Directory, tag: int) -> Directory:
        """The directory that a tag points to."""
        place = self.numbers(directory, tag, 0)[0]
        return self.directory(place) if isinstance(place, int) else {}
