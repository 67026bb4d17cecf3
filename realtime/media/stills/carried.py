"""Metadata that Pillow does not hand over, taken from the file as bytes."""

import re
from typing import Any

from PIL import ExifTags

from realtime.media.boxes import Data
from realtime.media.stills import blocks
from realtime.media.stills.contents import PNG_STORAGE
from realtime.media.stills.exif import DESCRIPTIVE_TAGS
from realtime.media.stills.tiff_directory import Directory, Tiff
from realtime.media.stills.tiff_pixels import STORAGE_TAGS

Tag = ExifTags.Base
IPTC_TAG = 33723
_PLACE_TAGS = {33550, 33922, 34264}  # where the pixels lie on the ground
# These point into the old file, or hold the old pixels.
_STALE_TAGS = {288, 289, 330, 34377, 37724, 50341, 50740}
_GDAL_NOTES, _STATISTICS = 42112, re.compile(rb'\s*<Item name="STATISTICS_[^<]*</Item>')
_PILLOWS_CHUNKS = b"tEXt zTXt iTXt eXIf".split()


def carried_blocks(data: Data) -> dict[str, Any]:
    """Of a JPEG or a PNG. A chunk whose last letter is small says that it stays true after an edit."""
    found: dict[str, Any] = {}
    if data[:3] == blocks.JPEG:
        for segment in blocks.jpeg_segments(data):
            if segment.kind == b"\xda":
                break
            if segment.kind == b"\xed" and (content := bytes(data[segment.content])).startswith(
                blocks.PHOTOSHOP
            ):
                resources = dict(blocks.photoshop_resources(content[len(blocks.PHOTOSHOP) :]))
                found["iptc"] = resources.get(blocks.IPTC_RESOURCE) or found.get("iptc")
    elif data[:8] == blocks.PNG:
        for chunk in blocks.png_chunks(data):
            if chunk.kind == b"cICP":
                found["cicp"] = bytes(data[chunk.content])
            elif chunk.kind[3:].islower() and chunk.kind not in PNG_STORAGE + _PILLOWS_CHUNKS:
                found["png_chunks"] = found.get("png_chunks", b"") + blocks.png_chunk(
                    chunk.kind, bytes(data[chunk.content])
                )
    return found


def carried_tags(tiff: Tiff, tags: Directory) -> dict[str, Any]:
    """Of a TIFF's page, under Pillow's keys. `tiff_tags` has the byte order, and all other tags."""
    named = {"icc_profile": Tag.InterColorProfile, "xmp": Tag.XMLPacket, "iptc": IPTC_TAG}
    found: dict[str, Any] = {name: tags[tag].value for name, tag in named.items() if tag in tags}

    def fractions(*wanted: int) -> tuple[float, ...]:
        numbers = [
            number
            for tag in wanted
            if tag in tags and tags[tag].type == 5
            for number in tiff.numbers(tags, tag)
        ]
        return tuple(top / (bottom or 1) for top, bottom in zip(numbers[::2], numbers[1::2], strict=True))

    inch = {2: 1, 3: 2.54}.get(tiff.numbers(tags, Tag.ResolutionUnit, 2)[0], 0)
    found["dpi"] = tuple(inch * each for each in fractions(Tag.XResolution, Tag.YResolution))
    found["chromaticity"] = fractions(Tag.WhitePoint, Tag.PrimaryChromaticities)
    left_out = STORAGE_TAGS | DESCRIPTIVE_TAGS | _STALE_TAGS | set(named.values())
    left_out |= _PLACE_TAGS if tiff.numbers(tags, Tag.Orientation, 1)[0] != 1 else set()
    others = {
        tag: each._replace(place=0) for tag, each in tags.items() if tag not in left_out and each.type < 13
    }
    if notes := others.get(_GDAL_NOTES):
        others[_GDAL_NOTES] = notes._replace(value=_STATISTICS.sub(b"", notes.value))
    return found | ({"tiff_tags": (tiff.order, others)} if others else {})
