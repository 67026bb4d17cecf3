"""What MP4 and QuickTime files hold that FFmpeg does not pass on: a crop, XMP, and the camera's own notes."""

import struct
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from realtime.media.boxes import Box, Data, boxes, mapped, within

XMP_UUID = bytes.fromhex("be7acfcb97a942e89c71999491e3afac")
# Text that stays true of a corrected video, beside every box whose name begins with a copyright sign.
_NOTES = b"XMP_ titl auth dscp cprt perf gnre albm yrrc rtng kywd loci manu modl FIRM LENS CAME".split()
_STRUCTURE = [
    *b"ftyp moov mdat free skip wide moof mfra sidx styp mvhd trak iods mvex".split(),
    *b"udta meta chpl name hnti hinf \xa9swr \xa9enc \xa9too".split(),
]
_READ_AS_TAGS = [
    b"loci",
    *(b"\xa9" + name for name in b"nam ART alb aut cmt cpy day des gen inf mak mod xyz".split()),
]
_OF_THE_PICTURE = {
    b"st3d": "stereo 3D metadata",
    b"vexu": "stereo 3D metadata",
    b"sv3d": "360-degree metadata",
}
_SAMPLE_ENTRY = 78  # bytes before the boxes that describe a picture track
_BLOCK = 2**22


def is_movie(data: Data) -> bool:
    return data[4:8] in (b"ftyp", b"moov", b"mdat", b"wide", b"free", b"skip")


def _descriptions(data: Data, track: Box) -> Iterator[Box]:
    if any(data[box.body + 8 : box.body + 12] == b"vide" for box in within(data, b"mdia/hdlr", track)):
        for table in within(data, b"mdia/minf/stbl/stsd", track):
            for sample in boxes(data, table.body + 8, table.end):
                yield from boxes(data, sample.body + _SAMPLE_ENTRY, sample.end)


def clean_aperture(data: Data, index: int, width: int, height: int) -> tuple[int, int, int, int] | None:
    """The left, top, width and height of the part of a track that is meant to be seen."""
    for track in list(within(data, b"moov/trak"))[index : index + 1]:
        for box in _descriptions(data, track):
            if box.kind == b"clap" and box.end - box.body >= 32:
                numbers = struct.unpack(">8i", data[box.body : box.body + 32])
                across, down, right, lower = (
                    top / (bottom or 1) for top, bottom in zip(numbers[::2], numbers[1::2], strict=True)
                )
                return (
                    int((width - across) / 2 + right),
                    int((height - down) / 2 + lower),
                    round(across),
                    round(down),
                )
    return None


def _is_xmp(data: Data, box: Box) -> bool:
    return box.kind == b"uuid" and data[box.body : box.body + 16] == XMP_UUID


def movie_contents(data: Data) -> set[str]:
    """The names of its boxes, less those that only store its tracks."""
    found = set()
    for box in (
        *boxes(data),
        *within(data, b"moov/*"),
        *within(data, b"moov/udta/*"),
        *within(data, b"moov/trak/uuid"),
    ):
        if _is_xmp(data, box) or box.kind == b"XMP_":
            found.add("XMP")
        elif box.kind == b"uuid":
            found.add(f"a private box ({data[box.body : box.body + 4].hex()})")
        elif box.kind not in _STRUCTURE + _READ_AS_TAGS and box.end > box.body:
            found.add(f"the box '{box.kind.decode('latin-1')}'")
    described = (box for track in within(data, b"moov/trak") for box in _descriptions(data, track))
    return found | {_OF_THE_PICTURE[box.kind] for box in described if box.kind in _OF_THE_PICTURE}


def carry_notes(source: Path, target: Path) -> None:
    """Add to a finished movie the notes of its source that it lacks."""
    with mapped(source) as old, mapped(target) as new:
        movie = next(within(new, b"moov"), None)
        if not (is_movie(old) and is_movie(new) and movie):
            return
        present = {box.kind for box in within(new, b"udta/*", movie)} | set(_STRUCTURE)
        wanted = (box for box in within(old, b"moov/udta/*") if box.kind[:1] == b"\xa9" or box.kind in _NOTES)
        notes = b"".join(old[box.start : box.end] for box in wanted if box.kind not in present)
        xmp = b"".join(old[box.start : box.end] for box in boxes(old) if _is_xmp(old, box))
        grown = _with_notes(bytearray(new[movie.start : movie.end]), notes, movie.end) if notes else None
    with target.open("rb+") as file:
        if grown:
            for end in range(file.seek(0, 2), movie.end, -_BLOCK):
                start = file.seek(max(end - _BLOCK, movie.end))
                block = file.read(end - start)
                file.seek(start + len(grown) - (movie.end - movie.start))
                file.write(block)
            file.seek(movie.start)
            file.write(grown)
        file.seek(0, 2)
        file.write(xmp)


def _with_notes(movie: bytearray, notes: bytes, old_end: int) -> bytearray | None:
    """A moov box with more in its udta. What follows it moves, so its offsets do; None if they cannot."""
    holder = next(within(movie, b"moov/udta"), None)
    added = notes if holder else struct.pack(">I4s", 8 + len(notes), b"udta") + notes
    for table in within(movie, b"moov/trak/mdia/minf/stbl/*"):
        if dtype := {b"stco": ">u4", b"co64": ">u8"}.get(table.kind):
            offsets = np.frombuffer(movie[table.body + 8 : table.end], dtype).astype(np.uint64)
            offsets[offsets >= old_end] += np.uint64(len(added))
            if offsets.max(initial=0) > np.iinfo(dtype).max:
                return None
            movie[table.body + 8 : table.end] = offsets.astype(dtype).tobytes()
    if holder:
        struct.pack_into(">I", movie, holder.start, holder.end - holder.start + len(added))
    place = holder.end if holder else len(movie)
    movie[place:place] = added
    struct.pack_into(">I", movie, 0, len(movie))
    return movie
