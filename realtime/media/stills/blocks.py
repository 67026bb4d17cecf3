"""The blocks that JPEG, PNG and WebP files are rows of."""

import re
import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from realtime.media.boxes import Data

JPEG, PNG = b"\xff\xd8\xff", b"\x89PNG\r\n\x1a\n"
END_OF_JPEG = b"\xd9"
PHOTOSHOP = b"Photoshop 3.0\0"
IPTC_RESOURCE = 0x0404
_MARKER = re.compile(rb"\xff([^\x00\x01\xd0-\xd8\xff])")  # not a stuffed byte, and not one that stands alone


class Block(NamedTuple):
    kind: bytes
    start: int
    end: int
    content: slice


def jpeg_segments(data: Data) -> Iterator[Block]:
    """Of the first picture, through all of its scans, to its end marker."""
    place = 2
    while found := _MARKER.search(data, place):
        size = (
            0
            if found[1] == END_OF_JPEG
            else max(int.from_bytes(data[found.end() : found.end() + 2], "big"), 2)
        )
        place = found.end() + size
        yield Block(found[1], found.start(), place, slice(found.end() + 2, place))
        if not size:
            return


def jpeg_segment(kind: int, content: bytes) -> bytes:
    return struct.pack(">BBH", 0xFF, kind, len(content) + 2) + content


def photoshop_resources(content: bytes) -> Iterator[tuple[int, bytes]]:
    place = 0
    while content[place : place + 4] == b"8BIM" and place + 12 <= len(content):
        number = int.from_bytes(content[place + 4 : place + 6], "big")
        place += 8 + content[place + 6] // 2 * 2  # past its name, padded to an even length
        size = int.from_bytes(content[place : place + 4], "big")
        yield number, content[place + 4 : place + 4 + size]
        place += 4 + size + size % 2


def png_chunks(data: Data) -> Iterator[Block]:
    place = len(PNG)
    while place + 12 <= len(data):
        size, kind = struct.unpack(">I4s", data[place : place + 8])
        if not kind.isalpha():
            return
        yield Block(kind, place, place + 12 + size, slice(place + 8, place + 8 + size))
        place = len(data) if kind == b"IEND" else place + 12 + size


def png_chunk(kind: bytes, content: bytes) -> bytes:
    return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))


def riff_chunks(data: Data) -> Iterator[Block]:
    place, end = 12, min(8 + int.from_bytes(data[4:8], "little"), len(data))
    while place + 8 <= end:
        kind, size = struct.unpack("<4sI", data[place : place + 8])
        yield Block(kind, place, place + 8 + size + size % 2, slice(place + 8, place + 8 + size))
        place += 8 + size + size % 2
