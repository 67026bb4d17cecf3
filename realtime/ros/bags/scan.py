"""What the scans share. A scan reads a file from front to back, and needs neither its index nor its end."""

import bz2
import io
import struct
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import lz4.frame
from rosbags.interfaces import Connection
from rosbags.rosbag2.reader import zstd  # the standard library's or its backport, as rosbags chose

ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
_BLOCK = 2**14
_LARGEST_CHUNK = 2**31
_UNPACKERS: dict[str, Callable[[BinaryIO], Any]] = {"bz2": bz2.open, "lz4": lz4.frame.open, "zstd": zstd.open}


class Message(NamedTuple):
    connection: Connection
    time: int  # nanoseconds; when it was recorded
    data: bytes
    sent: int | None = None  # only MCAP keeps this time and the sequence number
    sequence: int = 0


class Scan(ABC):
    """The attributes are complete once `messages` has run to its end."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.connections: dict[int, Connection] = {}
        self.intact = True
        self.compression = ""  # of the last chunk
        self.full_size = 0  # bytes, if the file's header says
        self.extras: set[str] = set()  # the names of whatever the file holds besides messages

    @abstractmethod
    def messages(self) -> Iterator[Message]: ...

    def _skipping_damage(self, messages: Iterator[Message]) -> Iterator[Message]:
        try:
            yield from messages
        except (EOFError, KeyError, ValueError, struct.error):
            self.intact = False

    def _unpacked(self, data: bytes, compression: str) -> BinaryIO:
        """As much of a chunk as will decompress."""
        if compression in ("", "none"):
            return io.BytesIO(data)
        self.compression = compression
        plain = io.BytesIO()
        self.intact &= unpack(io.BytesIO(data), compression, plain, _LARGEST_CHUNK)
        plain.seek(0)
        return plain


def unpack(packed: BinaryIO, compression: str, plain: BinaryIO, limit: float = float("inf")) -> bool:
    """Decompress up to the end, the first fault or `limit` bytes. True if it was the end."""
    with _UNPACKERS[compression](packed) as stream:
        while plain.tell() < limit:
            block = None
            with suppress(EOFError, OSError, RuntimeError, zstd.ZstdError):
                block = stream.read1(_BLOCK)
            if not block:
                return block is not None
            plain.write(block)
    return False


def read_at_most(stream: BinaryIO, size: int) -> bytes:
    """A damaged length can be any number, so never set aside more than the stream holds."""
    if size > _BLOCK:
        here = stream.tell()
        size = min(size, stream.seek(0, io.SEEK_END) - here, _LARGEST_CHUNK)
        stream.seek(here)
    return stream.read(size)


def read_exactly(stream: BinaryIO, size: int) -> bytes:
    data = read_at_most(stream, size)
    if len(data) < size:
        raise EOFError
    return data


def read_numbers(stream: BinaryIO, layout: str) -> tuple[int, ...]:
    return struct.unpack(f"<{layout}", read_exactly(stream, struct.calcsize(f"<{layout}")))


def read_sized(stream: BinaryIO) -> bytes:
    return read_exactly(stream, *read_numbers(stream, "I"))


def has_more(stream: BinaryIO) -> bool:
    if not stream.read(1):
        return False
    stream.seek(-1, io.SEEK_CUR)
    return True
