"""Lists what a picture file holds besides its pixels, from the file's own structure.

What is known has one name in every format, and what is not is named by its code, so that the list for an
output can be taken from the list for its input. Blocks that only say how pixels are stored or what colours
they mean are left out, since reading applies them.
"""

import re
from collections.abc import Iterator

from PIL import TiffTags

from realtime.media.boxes import Box, Data, boxes, within
from realtime.media.stills import blocks, exif
from realtime.media.stills.tiff_directory import Tiff
from realtime.media.stills.tiff_pixels import STORAGE_TAGS, extra_bands

XMP, IPTC, PREVIEW, GAIN_MAP, PICTURES = (
    "XMP",
    "IPTC captions",
    "a preview",
    "an HDR gain map",
    "further pictures",
)
_CREDENTIALS, _VIDEO = "content credentials", "a motion photo's video"
_JPEG_NAMES = {
    b"JFIF\0": None,
    b"AVI1": None,
    b"ICC_PROFILE\0": None,
    b"Adobe": None,
    b"MPF\0": None,  # the pictures that it lists are found after the first
    b"JFXX\0": PREVIEW,
    b"http://ns.adobe.com/xap/1.0/\0": XMP,
    b"http://ns.adobe.com/xmp/extension/\0": "extended XMP",
    b"urn:iso:std:iso:ts:21496": GAIN_MAP,
    b"JP": _CREDENTIALS,
}
PNG_STORAGE = [
    *b"IHDR PLTE IDAT IEND tRNS hIST iDOT acTL fcTL fdAT tIME pHYs".split(),
    *b"gAMA cHRM sRGB iCCP cICP mDCV cLLI sBIT bKGD".split(),
]
_TIFF_NAMES = {
    700: XMP,
    33723: IPTC,
    330: PICTURES,
    34377: "Photoshop's resources",
    37724: "Photoshop's layers",
    **dict.fromkeys((33550, 33922, 34264, 34735, 34736, 34737), "georeferencing"),
}
_AUXILIARIES = {
    rb"alpha|auxid:1": None,
    rb"gainmap": GAIN_MAP,
    rb"depth|auxid:2": "a depth map",
    rb"matte": "a matte",
}


def _text(code: bytes | bytearray) -> str:
    return code.decode("latin-1").strip()


def _trailer(data: Data, start: int) -> Iterator[str]:
    """What follows the end of the picture."""
    has_video, has_pictures = (
        data.find(b"ftyp", start) >= 0,
        data.find(blocks.JPEG, start, start + 65536) >= 0,
    )
    if has_video:
        yield _VIDEO
    if has_pictures and data[start + 4 : start + 8] != b"ftyp":
        is_gain_map = any(data.find(mark, start) >= 0 for mark in (b"hdr-gain-map", b"HDRGainMap", b"21496"))
        yield GAIN_MAP if is_gain_map else PICTURES
    if not (has_video or has_pictures) and len(data[start : start + 4096].strip(b"\0\xff\r\n ")) > 8:
        yield "data after the picture"


def _jpeg(data: Data) -> Iterator[str | None]:
    for segment in blocks.jpeg_segments(data):
        number = segment.kind[0] - 0xE0
        content = bytes(data[segment.content]) if number >= 0 else b""
        if segment.kind == blocks.END_OF_JPEG:
            yield from _trailer(data, segment.end)
        elif segment.kind == b"\xfe":
            yield "a comment" if content.strip(b"\0") else None
        elif content.startswith(exif.PREFIX):
            yield from exif.contents(content[len(exif.PREFIX) :])
        elif content.startswith(blocks.PHOTOSHOP):
            for resource, value in blocks.photoshop_resources(content[len(blocks.PHOTOSHOP) :]):
                is_caption, is_derived = resource == blocks.IPTC_RESOURCE, resource in (0x03ED, 0x0425)
                yield None if is_derived or not value else IPTC if is_caption else _TIFF_NAMES[34377]
        elif 0 <= number < 16 and content.strip(b"\0"):
            label = _text(re.match(rb"[ -~]{0,20}", content)[0])  # type: ignore[index]
            known = (name for start, name in _JPEG_NAMES.items() if content.startswith(start))
            yield next(known, f"an APP{number} block" + f" ({label})" * (len(label) > 2))


def _png(data: Data) -> Iterator[str | None]:
    for chunk in blocks.png_chunks(data):
        if chunk.kind == b"eXIf":
            yield from exif.contents(bytes(data[chunk.content]).removeprefix(exif.PREFIX))
        elif chunk.kind in (b"tEXt", b"zTXt", b"iTXt"):
            key = _text(data[chunk.content.start : chunk.content.start + 80].partition(b"\0")[0])
            names = {"XML:com.adobe.xmp": XMP, "Raw profile type exif": "EXIF", "Comment": "a comment"}
            yield names.get(key, f"the text '{key}'")
        elif chunk.kind == b"IEND":
            yield from _trailer(data, chunk.end)
        elif chunk.kind not in PNG_STORAGE:
            yield _CREDENTIALS if chunk.kind == b"caBX" else f"a {_text(chunk.kind)} chunk"


def _webp(data: Data) -> Iterator[str | None]:
    for chunk in blocks.riff_chunks(data):
        if chunk.kind == b"EXIF":
            yield from exif.contents(bytes(data[chunk.content]).removeprefix(exif.PREFIX))
        elif chunk.kind not in b"VP8 |VP8L|VP8X|ALPH|ANIM|ANMF|ICCP".split(b"|"):
            yield XMP if chunk.kind == b"XMP " else f"a {_text(chunk.kind)} chunk"


def _tiff(data: Data) -> Iterator[str | None]:
    tiff = Tiff(data)
    main = tiff.directory(tiff.first)
    yield from exif.contents(data)
    is_raw = 50706 in main or data[8:10] == b"CR"  # its other tags say how to develop it
    for tag in main.keys() - STORAGE_TAGS - exif.DESCRIPTIVE_TAGS:
        name = TiffTags.lookup(tag).name
        yield _TIFF_NAMES.get(tag, None if is_raw else f"the tag {tag if name == 'unknown' else name}")
    if extra_bands(tiff, main):
        yield "further bands"
    if any(tiff.numbers(tiff.directory(place), 254, 0)[0] % 2 for place in list(tiff.places())[1:20]):
        yield "reduced copies"


def _heif(data: Data) -> Iterator[str | None]:
    items = {}
    for table in within(data, b"meta/iinf"):
        for item in boxes(data, table.body + (8 if any(data[table.body : table.body + 1]) else 6), table.end):
            row = bytes(data[item.body : item.end])
            wide = 2 * (row[:1] == b"\x03")
            items[int.from_bytes(row[4 : 6 + wide], "big")] = row[8 + wide :]
    linked = set(_linked_items(data))
    pictures = [
        number
        for number, kind in items.items()
        if kind[:4] in (b"hvc1", b"av01", b"grid") and number not in linked
    ]
    yield PICTURES if len(pictures) > 1 else None
    for kind in items.values():
        yield {b"Exif": "EXIF", b"tmap": GAIN_MAP}.get(kind[:4], XMP if b"rdf+xml" in kind else None)
    if start := re.search(rb"Exif\0\0(?=II\*\0|MM\0\*)", data):
        yield from exif.contents(data[start.end() : start.end() + 2**20])
    for auxiliary in within(data, b"meta/iprp/ipco/auxC"):
        name = data[auxiliary.body : auxiliary.end]
        yield next((each for pattern, each in _AUXILIARIES.items() if re.search(pattern, name)), PICTURES)
    yield _VIDEO if any(box.kind == b"mpvd" for box in boxes(data)) else None


def _linked_items(data: Data) -> Iterator[int]:
    """Tiles, thumbnails and auxiliary pictures, which are parts of another."""
    for table in within(data, b"meta/iref"):
        size = 4 if any(data[table.body : table.body + 1]) else 2
        link: Box
        for link in boxes(data, table.body + 4, table.end):
            places = range(link.body + size + 2, link.end, size) if link.kind == b"dimg" else [link.body]
            yield from (int.from_bytes(data[place : place + size], "big") for place in places)


def _gif(data: Data) -> Iterator[str | None]:
    yield XMP if data.find(b"\x21\xff\x0bXMP DataXMP") >= 0 else None


def picture_contents(data: Data) -> set[str]:
    readers = {
        rb"\xff\xd8\xff": _jpeg,
        rb"\x89PNG": _png,
        rb"RIFF": _webp,
        rb"II|MM": _tiff,
        rb"....ftyp": _heif,
        rb"GIF8": _gif,
    }
    for pattern, read in readers.items():
        if re.match(pattern, data[:8], re.DOTALL):
            return set(filter(None, read(data)))
    return set()
