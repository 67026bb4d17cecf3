"""What MP4 and QuickTime files hold that FFmpeg does not pass on: a crop, XMP, a projection, and notes."""

import struct
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from realtime.media.boxes import Box, Data, boxes, mapped, within

XMP_UUID = bytes.fromhex("be7acfcb97a942e89c71999491e3afac")
_SPHERICAL_UUID = bytes.fromhex("ffcc8263f8554a938814587a02521fdd")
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


def _picture_track(data: Data) -> tuple[Box, ...]:
    """The boxes from the movie down to the description of its first picture."""
    for movie in within(data, b"moov"):
        for track in within(data, b"trak", movie):
            if any(_descriptions(data, track)):
                chain = [movie, track]
                for kind in (b"mdia", b"minf", b"stbl", b"stsd"):
                    chain.append(next(within(data, kind, chain[-1])))
                return *chain, next(iter(boxes(data, chain[-1].body + 8, chain[-1].end)))
    return ()


def projection_boxes(data: Data) -> tuple[bytes, bytes]:
    """What says that a movie is 360 or stereo: in its picture's description, or else in its track."""
    if not (is_movie(data) and (chain := _picture_track(data))):
        return b"", b""
    described = (box for box in _descriptions(data, chain[1]) if box.kind in (b"st3d", b"sv3d"))
    older = (
        box for box in within(data, b"uuid", chain[1]) if data[box.body : box.body + 16] == _SPHERICAL_UUID
    )
    return b"".join(data[box.start : box.end] for box in described), b"".join(
        data[box.start : box.end] for box in older
    )


def carry_notes(source: Path, target: Path, *, with_projection: bool = False) -> None:
    """Add to a finished movie the notes of its source that it lacks."""
    with mapped(source) as old, mapped(target) as new:
        movie = next(within(new, b"moov"), None)
        if not (is_movie(old) and is_movie(new) and movie):
            return
        present = {box.kind for box in within(new, b"udta/*", movie)} | set(_STRUCTURE)
        wanted = (box for box in within(old, b"moov/udta/*") if box.kind[:1] == b"\xa9" or box.kind in _NOTES)
        notes = b"".join(old[box.start : box.end] for box in wanted if box.kind not in present)
        xmp = b"".join(old[box.start : box.end] for box in boxes(old) if _is_xmp(old, box))
        projection = projection_boxes(old) if with_projection else (b"", b"")
        grown = None
        if notes or any(projection):
            grown = _grown(bytearray(new[movie.start : movie.end]), notes, projection, movie.end)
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


def _append(movie: bytearray, chain: Sequence[Box], added: bytes) -> None:
    """To the last of some boxes, each of which holds the next."""
    for box in chain:
        struct.pack_into(">I", movie, box.start, box.end - box.start + len(added))
    movie[chain[-1].end : chain[-1].end] = added


def _grown(movie: bytearray, notes: bytes, projection: tuple[bytes, bytes], old_end: int) -> bytearray | None:
    """A moov box with more in it. What follows it moves, so its offsets do; None if they cannot."""
    size = len(movie)
    if notes:
        chain = [*within(movie, b"moov"), *within(movie, b"moov/udta")][:2]
        _append(movie, chain, notes if chain[1:] else struct.pack(">I4s", 8 + len(notes), b"udta") + notes)
    for added, depth in zip(projection, (None, 2), strict=True):
        if added and (track := _picture_track(movie)):
            _append(movie, track[:depth], added)
    for table in within(movie, b"moov/trak/mdia/minf/stbl/*"):
        if dtype := {b"stco": ">u4", b"co64": ">u8"}.get(table.kind):
            offsets = np.frombuffer(movie[table.body + 8 : table.end], dtype).astype(np.uint64)
            offsets[offsets >= old_end] += np.uint64(len(movie) - size)
            if offsets.max(initial=0) > np.iinfo(dtype).max:
                return None
            movie[table.body + 8 : table.end] = offsets.astype(dtype).tobytes()
    return movie
