"""EXIF blocks. A maker note points at places in its block, so a block is patched and nothing in it moves."""

import re
import struct
from collections.abc import Callable, Mapping

from PIL import ExifTags

from realtime.media.boxes import Data
from realtime.media.stills.tiff_directory import LONG, Directory, Entry, Tiff, directory_bytes, entry, header

Tag = ExifTags.Base
PREFIX = b"Exif\0\0"
INTEROPERABILITY = int(ExifTags.IFD.Interop)
# The tags of a TIFF's first directory that describe the photograph, and not how it is stored.
DESCRIPTIVE_TAGS = {
    ExifTags.Base[name]
    for name in (
        *("ImageDescription", "Make", "Model", "Software", "DateTime", "Artist", "HostComputer", "Copyright"),
        *("Rating", "XPTitle", "XPComment", "XPAuthor", "XPKeywords", "XPSubject", "ExifOffset", "GPSInfo"),
    )
}
_SIZES = {Tag.ImageWidth: 1, Tag.ImageLength: 0, Tag.ExifImageWidth: 1, Tag.ExifImageHeight: 0}  # by axis
_MOVABLE_NOTE = re.compile(
    rb"Nikon\0\x02|OLYMPUS\0|OM SYSTEM|FUJIFILM|Apple iOS"
)  # they count from themselves
_FURTHEST_NOTE = 2**20


def from_directories(data: Data, *, maker_note: bool = True) -> bytes:
    """A block from a TIFF or raw file's own tags, or nothing. Its maker note stays where it was."""
    tiff, block = Tiff(data), bytearray(8)
    main = tiff.directory(tiff.first)
    photo = tiff.below(main, Tag.ExifOffset)
    note = photo.pop(Tag.MakerNote, None)
    pinned: Directory = {}
    if note and maker_note and _MOVABLE_NOTE.match(note.value):
        photo[Tag.MakerNote] = note
    elif note and maker_note and 8 <= note.place < _FURTHEST_NOTE:
        block, pinned = bytearray(note.place) + note.value, {Tag.MakerNote: note}

    def added(entries: Mapping[int, Entry | None], *, with_note: bool = False) -> Entry | None:
        moved = {tag: each._replace(place=0) for tag, each in entries.items() if each and each.type < 13}
        if not (moved := moved | (pinned if with_note else {})):
            return None
        block.extend(bytes(len(block) % 2))
        pointer = entry(tiff.order, LONG, [len(block)])
        block.extend(directory_bytes(tiff.order, moved, len(block)))
        return pointer

    links = {INTEROPERABILITY: added(tiff.below(photo, INTEROPERABILITY))}
    links = {
        Tag.ExifOffset: added(photo | links, with_note=True),
        Tag.GPSInfo: added(tiff.below(main, Tag.GPSInfo)),
    }
    first = added({tag: each for tag, each in main.items() if tag in DESCRIPTIVE_TAGS} | links)
    if first is None:
        return b""
    block[:8] = header(tiff.order, struct.unpack(f"{tiff.order}I", first.value)[0])
    return bytes(block)


def patched(block: bytes, shape: tuple[int, ...], thumbnail: Callable[[], bytes]) -> bytes:
    """Made true of an upright picture of this shape. Any thumbnail is replaced by a JPEG of the new one."""
    data = bytearray(block.removeprefix(PREFIX))
    tiff = Tiff(data)
    places = list(tiff.places())[:2]
    if not places:
        return b""
    main = tiff.directory(places[0])
    for directory in (main, tiff.below(main, Tag.ExifOffset)):
        for tag in _SIZES.keys() & directory.keys():
            _set(tiff, directory[tag], shape[_SIZES[tag]])
    if len(places) > 1:
        _renew_thumbnail(tiff, places, thumbnail)
    for place in places:
        _remove(tiff, place, Tag.Orientation)
    return bytes(data)


def _set(tiff: Tiff, number: Entry, value: int) -> None:
    assert isinstance(tiff.data, bytearray)
    size = len(number.value)
    if size in (2, 4) and value < 256**size:
        tiff.data[number.place : number.place + size] = value.to_bytes(
            size, "little" if tiff.order == "<" else "big"
        )


def _remove(tiff: Tiff, place: int, tag: int) -> None:
    """Later entries close up. Values and other directories stay where they are."""
    assert isinstance(tiff.data, bytearray)
    rows = tiff.rows(place)
    for row in (row for row in rows if tiff.tag_at(row) == tag and rows.stop + 4 <= len(tiff.data)):
        tiff.data[row : rows.stop + 4] = tiff.data[row + rows.step : rows.stop + 4] + bytes(rows.step)
        _set(tiff, Entry(0, bytes(2), place), len(rows) - 1)
        return


def _renew_thumbnail(tiff: Tiff, places: list[int], thumbnail: Callable[[], bytes]) -> None:
    data, small = tiff.data, tiff.directory(places[1])
    assert isinstance(data, bytearray)
    where = small.get(Tag.JpegIFOffset), small.get(Tag.JpegIFByteCount)
    if not (where[0] and where[1] and where[0].type == where[1].type == LONG):
        _set(tiff, Entry(0, bytes(4), tiff.rows(places[0]).stop), 0)  # it is no JPEG, so it goes
        return
    start, size = (tiff.numbers(small, tag)[0] for tag in (Tag.JpegIFOffset, Tag.JpegIFByteCount))
    if data[start : start + 2] == b"\xff\xd8":
        data[start : start + size] = b"" if start + size >= len(data) else bytes(size)
    jpeg = thumbnail()
    start = start if len(jpeg) <= size and data[start : start + size] == bytes(size) else len(data)
    data[start : start + len(jpeg)] = jpeg
    _set(tiff, where[0], start)
    _set(tiff, where[1], len(jpeg))


def contents(block: Data) -> set[str]:
    """What a block, or a TIFF file, holds of EXIF."""
    tiff = Tiff(block)
    main = tiff.directory(tiff.first)
    has = {
        "EXIF": DESCRIPTIVE_TAGS & main.keys(),
        "a maker note": Tag.MakerNote in tiff.below(main, Tag.ExifOffset),
        "a location": tiff.below(main, Tag.GPSInfo),
    }
    return {name for name, found in has.items() if found}
