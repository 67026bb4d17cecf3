"""Reads the records of an MCAP file in order.

This also serves to copy whole files, because rosbags drops each message's publish time and sequence number.
"""

import io
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from rosbags.interfaces import Connection, ConnectionExtRosbag2, MessageDefinition

from realtime.ros.bags.definitions import NO_DEFINITION, definition, offered_qos
from realtime.ros.bags.scan import (
    Message,
    Scan,
    has_more,
    read_at_most,
    read_exactly,
    read_numbers,
    read_sized,
)
from realtime.support.errors import EvenlightError

MAGIC = b"\x89MCAP0\r\n"
_NO_SCHEMA = "__schemaless__"  # as rosbags names it
_HEADER, _FOOTER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK, _ATTACHMENT, _METADATA = 1, 2, 3, 4, 5, 6, 9, 12


def _read_text(stream: BinaryIO) -> str:
    return read_sized(stream).decode()


class McapScan(Scan):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._schemas: dict[int, tuple[str, MessageDefinition]] = {}

    def messages(self) -> Iterator[Message]:
        with self.path.open("rb") as file:
            if not MAGIC.startswith(file.read(len(MAGIC))):
                raise EvenlightError(f"{self.path} is not an MCAP file")
            yield from self._skipping_damage(self._records(file, in_chunk=False))

    def _records(self, stream: BinaryIO, *, in_chunk: bool) -> Iterator[Message]:
        while not in_chunk or has_more(stream):
            kind, size = read_numbers(stream, "BQ")
            if kind == _FOOTER and not in_chunk:
                return
            if kind == _CHUNK and not in_chunk:
                yield from self._skipping_damage(self._chunk(io.BytesIO(read_at_most(stream, size))))
            elif kind == _MESSAGE:
                record = io.BytesIO(read_exactly(stream, size))
                channel, sequence, time, sent = read_numbers(record, "HIQQ")
                if channel in self.connections:
                    yield Message(self.connections[channel], time, record.read(), sent, sequence)
                else:
                    self.intact = False
            else:
                self._note(kind, io.BytesIO(read_exactly(stream, size)))

    def _chunk(self, record: BinaryIO) -> Iterator[Message]:
        _, _, size, checksum = read_numbers(record, "QQQI")
        compression = _read_text(record)
        plain = self._unpacked(read_at_most(record, *read_numbers(record, "Q")), compression).read()
        if len(plain) == size and checksum not in (0, zlib.crc32(plain)):
            raise ValueError("no message in this chunk can be trusted")
        self.intact &= len(plain) == size
        yield from self._records(io.BytesIO(plain), in_chunk=True)

    def _note(self, kind: int, record: BinaryIO) -> None:
        if kind == 0:
            raise ValueError("no record is of kind 0")
        if kind == _HEADER and (profile := _read_text(record)) != "ros2":
            raise EvenlightError(f"{self.path} has the MCAP profile {profile!r:.40}; only 'ros2' can be read")
        if kind == _SCHEMA:
            self._add_schema(record)
        elif kind == _CHANNEL:
            self._add_channel(record)
        elif kind == _ATTACHMENT:
            read_numbers(record, "QQ")
            self.extras.add(_read_text(record))
        elif kind == _METADATA:
            self.extras |= {_read_text(record)} - {"rosbag2"}

    def _add_schema(self, record: BinaryIO) -> None:
        (number,) = read_numbers(record, "H")
        name, encoding, text = _read_text(record), _read_text(record), read_sized(record)
        self._schemas[number] = name, definition(encoding, text.decode(errors="replace"))
        if text and self._schemas[number][1] == NO_DEFINITION:
            self.extras.add(f"the {encoding} schema of {name}")

    def _add_channel(self, record: BinaryIO) -> None:
        number, schema = read_numbers(record, "HH")
        topic, serialization = _read_text(record), _read_text(record)
        pairs, details = io.BytesIO(read_sized(record)), {}
        while has_more(pairs):
            key = _read_text(pairs)
            details[key] = _read_text(pairs)
        name, text = self._schemas[schema] if schema else (_NO_SCHEMA, NO_DEFINITION)
        offered = ConnectionExtRosbag2(serialization, offered_qos(details.get("offered_qos_profiles", "")))
        self.connections.setdefault(number, Connection(number, topic, name, text, "", 0, offered, self))
