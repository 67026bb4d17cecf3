"""Salvages a ROS 2 SQLite file that is cut short or damaged.

SQLite refuses such a file, and the pages that lead to the rows are often in the lost part. So this
visits every leaf page, and tells the tables apart by the types of their columns. The layout is
sections 1.6 and 2.1 of SQLite's "Database File Format".
"""

import io
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from rosbags.interfaces import Connection, ConnectionExtRosbag2

from realtime.ros.bags.definitions import NO_DEFINITION, definition, offered_qos
from realtime.ros.bags.scan import Message, Scan, read_exactly
from realtime.support.errors import EvenlightError

MAGIC = b"SQLite format 3\0"
_TABLE_LEAF = 13
_INTEGER_SIZES = {1: 1, 2: 2, 3: 3, 4: 4, 5: 6, 6: 8}
_CONSTANTS = {0: None, 8: 0, 9: 1}


class _Place(NamedTuple):
    """Where a message's row lies. The order of these fields is the order of playback."""

    time: int
    row: int
    topic: int
    offset: int


def _read_big_endian(stream: BinaryIO, size: int) -> int:
    return int.from_bytes(read_exactly(stream, size), "big")


def _read_varint(stream: BinaryIO) -> int:
    value = 0
    for _ in range(8):
        byte = _read_big_endian(stream, 1)
        value = value << 7 | byte & 127
        if byte < 128:
            return value
    return value << 8 | _read_big_endian(stream, 1)


def _columns(payload: bytes) -> list[Any]:
    record, kinds = io.BytesIO(payload), []
    header_size = _read_varint(record)
    while record.tell() < header_size:
        kinds.append(_read_varint(record))
    return [_read_value(record, kind) for kind in kinds]


def _read_value(record: BinaryIO, kind: int) -> Any:
    if kind in _CONSTANTS:
        return _CONSTANTS[kind]
    if kind < 12:
        return int.from_bytes(read_exactly(record, _INTEGER_SIZES[kind]), "big", signed=True)
    data = read_exactly(record, (kind - 12) // 2)
    return data.decode() if kind % 2 else data


def _is_sound(path: Path) -> bool:
    """rosbags also refuses some sound files, such as those with a definition of "unknown" encoding."""
    try:
        with closing(sqlite3.connect(f"{path.absolute().as_uri()}?immutable=1", uri=True)) as database:
            database.execute("SELECT id FROM messages LIMIT 1")
            return database.execute("PRAGMA quick_check").fetchall() == [("ok",)]
    except (sqlite3.Error, UnicodeDecodeError):
        return False


class SqliteScan(Scan):
    def messages(self) -> Iterator[Message]:
        with self.path.open("rb") as file:
            header = file.read(100)
            if not MAGIC.startswith(header[: len(MAGIC)]):
                raise EvenlightError(f"{self.path} is not an SQLite file")
            self.intact = _is_sound(self.path)
            self._page_size = 65536 if header[16:18] == b"\0\1" else int.from_bytes(header[16:18], "big")
            self.full_size = self._page_size * int.from_bytes(header[28:32], "big")
            self._file_size = file.seek(0, io.SEEK_END)
            if self._page_size < 512:
                return
            for place in self._survey(file):
                if place.topic in self.connections:
                    yield Message(
                        self.connections[place.topic], place.time, self._row(file, place.offset)[1][3]
                    )

    def _survey(self, file: BinaryIO) -> list[_Place]:
        """Find the topics, and every message that is whole."""
        places, topics, definitions = {}, {}, {}
        for offset in self._cells(file):
            try:
                match self._row(file, offset):
                    case row, [None, int(topic), int(time), bytes()]:
                        places[row] = _Place(time, row, topic, offset)
                    case row, [None, str(topic), str(name), "cdr", *rest]:
                        qos, digest = [*map(str, rest), "", ""][:2]  # older schemas lack these
                        topics[row] = topic, name, digest, ConnectionExtRosbag2("cdr", offered_qos(qos))
                    case _, [None, str(name), str(encoding), str(text), str()]:
                        definitions[name] = definition(encoding, text)
            except (EOFError, KeyError, ValueError):
                continue
        self.connections = {
            row: Connection(row, topic, name, definitions.get(name, NO_DEFINITION), digest, 0, offered, self)
            for row, (topic, name, digest, offered) in topics.items()
        }
        return sorted(places.values())

    def _cells(self, file: BinaryIO) -> Iterator[int]:
        for start in range(self._page_size, self._file_size, self._page_size):
            file.seek(start)
            page = file.read(self._page_size)
            if page[0] == _TABLE_LEAF:
                pointers = page[8 : 8 + 2 * int.from_bytes(page[3:5], "big")]
                yield from (
                    start + int.from_bytes(pointers[at : at + 2], "big") for at in range(0, len(pointers), 2)
                )

    def _row(self, file: BinaryIO, offset: int) -> tuple[int, list[Any]]:
        file.seek(offset)
        size, row = _read_varint(file), _read_varint(file)
        if size > self._file_size:
            raise EOFError
        parts = [read_exactly(file, self._size_on_leaf(size))]
        left = size - len(parts[0])
        following = _read_big_endian(file, 4) if left else 0
        while left:  # the rest is on a chain of pages, each of which begins with the next one's number
            if following < 2:
                raise EOFError
            file.seek((following - 1) * self._page_size)
            following = _read_big_endian(file, 4)
            parts.append(read_exactly(file, min(left, self._page_size - 4)))
            left -= len(parts[-1])
        return row, _columns(b"".join(parts))

    def _size_on_leaf(self, size: int) -> int:
        most, least = self._page_size - 35, (self._page_size - 12) * 32 // 255 - 23
        if size <= most:
            return size
        filling = least + (size - least) % (self._page_size - 4)
        return filling if filling <= most else least
