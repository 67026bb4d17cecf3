"""TIFF files and EXIF blocks, packed by hand."""

import struct
import zlib

import numpy as np

_CODES = {2: "s", 3: "H", 4: "I", 7: "s", 12: "d"}


def directory(tags, place, following=0, order="<"):
    """`tags` gives each one's type and its values, or its bytes."""
    table, values = struct.pack(f"{order}H", len(tags)), b""
    for tag, (kind, given) in sorted(tags.items()):
        value = struct.pack(
            f"{order}{len(given)}{_CODES[kind]}", *([given] if _CODES[kind] == "s" else given)
        )
        pointer = struct.pack(f"{order}I", place + 6 + 12 * len(tags) + len(values))
        table += struct.pack(f"{order}HHI", tag, kind, len(given)) + (
            pointer if len(value) > 4 else value.ljust(4, b"\0")
        )
        values += value + bytes(len(value) % 2) if len(value) > 4 else b""
    return table + struct.pack(f"{order}I", following) + values


def tiff(samples, extra_tags=None, *, photometric=2, order="<", planar=False, tile=0, predictor=1):
    height, width, count = samples.shape
    planes = np.split(samples, count, 2) if planar else [samples]
    if tile:
        planes = [np.pad(each, ((0, -height % tile), (0, -width % tile), (0, 0))) for each in planes]
        corners = [(y, x) for y in range(0, height, tile) for x in range(0, width, tile)]
        planes = [each[y : y + tile, x : x + tile] for each in planes for y, x in corners]
    if predictor == 2:
        planes = [np.diff(each, axis=1, prepend=0 * each[:, :1]) for each in planes]
    parts = [zlib.compress(each.astype(each.dtype.newbyteorder(order)).tobytes()) for each in planes]
    starts = np.cumsum([8, *map(len, parts)]).tolist()
    tags = {
        256: (4, [width]),
        257: (4, [height]),
        258: (3, [8 * samples.itemsize] * count),
        259: (3, [8]),
        262: (3, [photometric]),
        277: (3, [count]),
        284: (3, [1 + planar]),
        317: (3, [predictor]),
        **({322: (4, [tile]), 323: (4, [tile])} if tile else {278: (4, [height])}),
        324 if tile else 273: (4, starts[:-1]),
        325 if tile else 279: (4, list(map(len, parts))),
        339: (3, [3 if samples.dtype.kind == "f" else 1] * count),
        **(extra_tags or {}),
    }
    header = (b"II" if order == "<" else b"MM") + struct.pack(f"{order}HI", 42, starts[-1])
    return header + b"".join(parts) + directory(tags, starts[-1], order=order)


def canon_exif(orientation=1, thumbnail=b"\xff\xd8old\xff\xd9"):
    """Canon's maker note counts its offsets from the start of the block, so it breaks if it is moved."""
    main = directory(
        {271: (2, b"Canon\0"), 272: (2, b"Model\0"), 274: (3, [orientation]), 34665: (4, [200])}, 8, 400
    )
    note = directory({0x95: (2, b"Test lens 50 mm\0")}, 242)
    photo = directory({37500: (7, note), 40962: (4, [999]), 40963: (4, [999])}, 200)
    small = directory({259: (3, [6]), 513: (4, [500]), 514: (4, [len(thumbnail)])}, 400)
    return (
        b"II*\0\x08\0\0\0"
        + main.ljust(192, b"\0")
        + photo.ljust(200, b"\0")
        + small.ljust(100, b"\0")
        + thumbnail
    )
