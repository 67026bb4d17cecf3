"""Mends harmless irregularities that Pillow refuses. A picture that lacks pixels is never mended."""

import io

from PIL import Image

from realtime.media.stills import blocks


def _decoded(data: bytes) -> bytes | None:
    try:
        return Image.open(io.BytesIO(data)).tobytes()
    except OSError:
        return None


def _jpeg(data: bytes) -> tuple[bytes, str] | None:
    if (start := data.find(blocks.JPEG, 0, 64)) > 0:
        return data[start:], "has stray bytes before it"
    if any(segment.kind == blocks.END_OF_JPEG for segment in blocks.jpeg_segments(data)):
        return None
    # If what follows the data makes no difference, then none of it is missing.
    first, second = (
        _decoded(data.rstrip(b"\xff") + filler * 64 + b"\xff\xd9") for filler in (b"\x00", b"\xaa")
    )
    is_progressive = any(segment.kind == b"\xc2" for segment in blocks.jpeg_segments(data))
    return (
        (data + b"\xff\xd9", "lacks its end marker")
        if first and first == second and not is_progressive
        else None
    )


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
