"""The part of the picture that a container says to show, which PyAV does not tell."""

from collections.abc import Iterator
from pathlib import Path

from realtime.media.boxes import Data, mapped
from realtime.media.video.movie_boxes import clean_aperture, is_movie

Crop = tuple[int, int, int, int]  # left, top, width, height
_SEGMENT, _TRACKS, _TRACK, _VIDEO, _CLUSTER = 0x18538067, 0x1654AE6B, 0xAE, 0xE0, 0x1F43B675
_MARGINS = 0x54CC, 0x54BB, 0x54DD, 0x54AA  # Matroska's PixelCrop: left, top, right, bottom


def _elements(data: Data, start: int, end: int) -> Iterator[tuple[int, int, int]]:
    """Matroska's, up to the first frames: each one's number, and where its content starts and ends."""
    while start + 2 <= end:
        middle = start + 9 - data[start].bit_length()
        if middle >= end or (name := int.from_bytes(data[start:middle], "big")) == _CLUSTER:
            return
        body = middle + 9 - data[middle].bit_length()
        start = min(body + (int.from_bytes(data[middle:body], "big") & (128 ** (body - middle) - 1)), end)
        yield name, body, start


def _inside(data: Data, names: tuple[int, ...], start: int, end: int) -> Iterator[tuple[int, int]]:
    for name, body, stop in _elements(data, start, end):
        if name == names[0]:
            yield from _inside(data, names[1:], body, stop) if names[1:] else [(body, stop)]


def matroska_crop(data: Data, index: int, width: int, height: int) -> Crop | None:
    for track in list(_inside(data, (_SEGMENT, _TRACKS, _TRACK), 0, len(data)))[index : index + 1]:
        for video in _inside(data, (_VIDEO,), *track):
            values = {name: data[body:stop][:8] for name, body, stop in _elements(data, *video)}
            left, top, right, bottom = (int.from_bytes(values.get(name, b""), "big") for name in _MARGINS)
            return left, top, width - left - right, height - top - bottom
    return None


def stated_crop(path: Path, index: int, width: int, height: int) -> Crop | None:
    """Of the stream with that index. None if it is the whole picture, or no part of it."""
    with mapped(path) as data:
        read = (
            clean_aperture if is_movie(data) else matroska_crop if data[:4] == b"\x1a\x45\xdf\xa3" else None
        )
        crop = read(data, index, width, height) if read else None
    if crop is None or crop[2:] == (width, height) or min(crop) < 0 or min(crop[2:]) == 0:
        return None
    return crop if crop[0] + crop[2] <= width and crop[1] + crop[3] <= height else None
