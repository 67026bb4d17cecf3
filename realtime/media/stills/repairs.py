"""Mends harmless irregularities that Pillow refuses. A picture that lacks pixels is never mended."""

import io

from PIL import Image

from realtime.media.stills import blocks

_SCAN, _PROGRESSIVE = b"\xda", b"\xc2"
_BETWEEN_SCANS = _SCAN, b"\xc4", b"\xdb", b"\xdc", b"\xdd", blocks.END_OF_JPEG  # tables, mostly


def _decoded(data: bytes) -> bytes | None:
    try:
        return Image.open(io.BytesIO(data)).tobytes()
    except OSError:
        return None


def _jpeg(data: bytes) -> tuple[bytes, str] | None:
    if (start := data.find(blocks.JPEG, 0, 64)) > 0:
        return data[start:], "has stray bytes before it"
    kinds, fault = [], "lacks its end marker"
    for segment in blocks.jpeg_segments(data):
        if _SCAN in kinds and segment.kind not in _BETWEEN_SCANS:
            data = data[: segment.start].removesuffix(blocks.JPEG[:2])
            fault = "has other data in place of its end marker, which is dropped"
            break
        kinds.append(segment.kind)
    if blocks.END_OF_JPEG in kinds or _PROGRESSIVE in kinds:
        return None
    # If what follows the data makes no difference, then none of it is missing.
    first, second = (
        _decoded(data.rstrip(b"\xff") + filler * 64 + b"\xff\xd9") for filler in (b"\x00", b"\xaa")
    )
    return (data + b"\xff\xd9", fault) if first and first == second else None


def _png(data: bytes) -> tuple[bytes, str] | None:
    kept, broken = [blocks.PNG], []
    for chunk in blocks.png_chunks(data):
        whole = data[chunk.start : chunk.end]
        is_needed = chunk.kind[:1].isupper() or chunk.kind in (b"tRNS", b"acTL", b"fcTL", b"fdAT")
        if is_needed or whole == blocks.png_chunk(chunk.kind, data[chunk.content]):
            kept.append(whole)
        else:
            broken.append(chunk.kind.decode())
    return (b"".join(kept), f"has a damaged {broken[0]} chunk, which is passed over") if broken else None


def repaired(data: bytes) -> tuple[bytes, str] | None:
    """The file as it should have been, and what was wrong with it."""
    if data.startswith(blocks.PNG):
        return _png(data)
    return _jpeg(data) if blocks.JPEG in data[:64] else None
