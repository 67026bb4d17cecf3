"""Salvages a ROS 1 bag (format 2.0) whose index is missing or wrong."""

import io
import struct
import sys
from collections.abc import Iterator
from typing import BinaryIO

from rosbags.interfaces import Connection, ConnectionExtRosbag1, MessageDefinition, MessageDefinitionFormat
from rosbags.typesys.msg import normalize_msgtype

from realtime.ros.bags.scan import Message, Scan, has_more, read_at_most, read_numbers, read_sized
from realtime.support.errors import EvenlightError

MAGIC = b"#ROSBAG V2.0\n"
_MESSAGE, _BAG_HEADER, _CHUNK, _CONNECTION = b"\x02", b"\x03", b"\x05", b"\x07"


def _read_fields(stream: BinaryIO) -> dict[bytes, bytes]:
    block, fields = io.BytesIO(read_sized(stream)), {}
    while has_more(block):
        name, _, value = read_sized(block).partition(b"=")
        fields[name] = value
    return fields


class Ros1Scan(Scan):
    def messages(self) -> Iterator[Message]:
        with self.path.open("rb") as file:
            if file.read(len(MAGIC)) != MAGIC:
                raise EvenlightError(f"{self.path} is not a ROS 1 bag of format 2.0")
            self.intact = False  # or rosbags would have read it
            yield from self._skipping_damage(self._records(file, in_chunk=False))

    def _records(self, stream: BinaryIO, *, in_chunk: bool) -> Iterator[Message]:
        while has_more(stream):
            header = _read_fields(stream)
            kind = header[b"op"]
            if kind == _CHUNK and not in_chunk:
                # A recorder fills in a chunk's size when it closes the chunk.
                data = read_at_most(stream, read_numbers(stream, "I")[0] or sys.maxsize)
                yield from self._skipping_damage(self._chunk(data, header))
            elif kind == _CONNECTION:
                self._add_connection(header, _read_fields(stream))
            elif kind == _MESSAGE:
                data = read_sized(stream)
                seconds, nanoseconds = struct.unpack("<II", header[b"time"])
                if connection := self.connections.get(int.from_bytes(header[b"conn"], "little")):
                    yield Message(connection, seconds * 10**9 + nanoseconds, data)
            else:
                if kind == _BAG_HEADER:
                    self._note_header(header)
                read_sized(stream)

    def _note_header(self, header: dict[bytes, bytes]) -> None:
        if header.get(b"encryptor"):
            raise EvenlightError(f"{self.path} is encrypted; run 'rosbag decrypt' on it first")
        self.full_size = int.from_bytes(header[b"index_pos"], "little")

    def _chunk(self, data: bytes, header: dict[bytes, bytes]) -> Iterator[Message]:
        yield from self._records(self._unpacked(data, header[b"compression"].decode()), in_chunk=True)

    def _add_connection(self, header: dict[bytes, bytes], details: dict[bytes, bytes]) -> None:
        number = int.from_bytes(header[b"conn"], "little")
        text = {name.decode(): value.decode() for name, value in details.items()}
        connection = Connection(
            number,
            header[b"topic"].decode(),
            normalize_msgtype(text["type"]),
            MessageDefinition(MessageDefinitionFormat.MSG, text["message_definition"]),
            text["md5sum"],
            0,
            ConnectionExtRosbag1(
                text.get("callerid"), int(text["latching"]) if text.get("latching") else None
            ),
            self,
        )
        self.connections.setdefault(number, connection)
