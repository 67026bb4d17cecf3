"""TIFF samples that Pillow would reduce, drop or refuse: deep ones, further bands, and separate planes.

Each plane is described anew as rows of plain bytes, which libtiff then unpacks whatever the compression.
"""

import io
from dataclasses import dataclass

import numpy as np
from PIL import ExifTags, Image

from realtime.media.stills.tiff_directory import LONG, SHORT, Directory, Tiff, directory_bytes, entry, header
from realtime.support.arrays import Pixels, check_size, from_unit, to_unit

Tag = ExifTags.Base
# What says how samples are stored, or what colours they mean.
STORAGE_TAGS = {
    *(
        254,
        255,
        256,
        257,
        258,
        259,
        262,
        263,
        266,
        273,
        274,
        277,
        278,
        279,
        280,
        281,
        282,
        283,
        284,
        292,
        293,
    ),
    *(296, 297, 301, 317, 318, 319, 320, 322, 323, 324, 325, 332, 334, 338, 339, 340, 341, 347, 34675),
    *range(512, 533),
}
GREY, RGB, CMYK = 1, 2, 5
UNSPECIFIED, PREMULTIPLIED, ALPHA = 0, 1, 2
_COLOR_CHANNELS = {0: 1, GREY: 1, RGB: 3, CMYK: 4}
_PLAIN_COMPRESSIONS = {1, 5, 8, 32773, 32946, 34925, 50000}
_DTYPES = {(8, 1): "u1", (16, 1): "u2", (16, 3): "f2", (32, 3): "f4", (64, 3): "f8"}


@dataclass(frozen=True, eq=False)
class Samples:
    color: Pixels  # HxW, RGB or CMYK
    alpha: Pixels | None
    bands: Pixels | None  # H x W x any


def _extras(tiff: Tiff, tags: Directory) -> list[int]:
    """What each sample after the colours is. With no word on it, most readers take a fourth for alpha."""
    colors = _COLOR_CHANNELS.get(tiff.numbers(tags, Tag.PhotometricInterpretation, RGB)[0], 3)
    count = max(min(int(tiff.numbers(tags, Tag.SamplesPerPixel, 1)[0]), 1000) - colors, 0)
    return [*tiff.numbers(tags, Tag.ExtraSamples, ALPHA * (count == 1)), *[UNSPECIFIED] * count][:count]


def extra_bands(tiff: Tiff, tags: Directory) -> int:
    return _extras(tiff, tags).count(UNSPECIFIED)


def is_unusual(tiff: Tiff, tags: Directory) -> bool:
    """Whether `read_samples` is needed, and suits."""
    bits, extras = max(tiff.numbers(tags, Tag.BitsPerSample, 1)), _extras(tiff, tags)
    return (
        (bits > 8 or (bits == 8 and extras not in ([], [ALPHA])))
        and bits % 8 == 0
        and tiff.numbers(tags, Tag.Compression, 1)[0] in _PLAIN_COMPRESSIONS
        and tiff.numbers(tags, Tag.PhotometricInterpretation, RGB)[0] in _COLOR_CHANNELS
    )


def _plane_bytes(tiff: Tiff, tags: Directory, plane: int, planes: int, pixel_bytes: int) -> Pixels:
    """H x tiles across x the bytes of a tile's row."""
    (width,), (height,) = (tiff.numbers(tags, tag, 0) for tag in (Tag.ImageWidth, Tag.ImageLength))
    (tile,) = tiff.numbers(tags, Tag.TileWidth, width)
    across = -(-width // tile)
    check_size(across * tile, height, "the picture")
    values = {Tag.ImageWidth: [across * tile * pixel_bytes], Tag.ImageLength: [height]}
    values |= {
        tag: list(tiff.numbers(tags, tag)) for tag in (Tag.RowsPerStrip, Tag.TileLength) if tag in tags
    }
    values |= {Tag.TileWidth: [tile * pixel_bytes]} if Tag.TileWidth in tags else {}
    for tag in tags.keys() & {Tag.StripOffsets, Tag.StripByteCounts, Tag.TileOffsets, Tag.TileByteCounts}:
        numbers = tiff.numbers(tags, tag)
        values[Tag(tag)] = list(
            numbers[plane * len(numbers) // planes : (plane + 1) * len(numbers) // planes]
        )
    shorts = {
        Tag.BitsPerSample: 8,
        Tag.PhotometricInterpretation: GREY,
        Tag.Compression: tiff.numbers(tags, Tag.Compression, 1)[0],
    }
    entries: Directory = {tag: entry("<", LONG, each) for tag, each in values.items()}
    entries |= {tag: entry("<", SHORT, [each]) for tag, each in shorts.items()}
    end = len(tiff.data) + len(tiff.data) % 2
    file = io.BytesIO(tiff.data)
    file.write(header("<", end))
    file.seek(end)
    file.write(directory_bytes("<", entries, end))
    with Image.open(file) as image:
        return np.asarray(image).reshape(height, across, -1)


def _plane(tiff: Tiff, tags: Directory, plane: int, planes: int, channels: int, dtype: np.dtype) -> Pixels:
    stored, (predictor,) = (
        _plane_bytes(tiff, tags, plane, planes, channels * dtype.itemsize),
        tiff.numbers(tags, Tag.Predictor, 1),
    )
    rows = stored.shape[:2]
    if predictor == 3:  # differences of bytes, sorted from each float's most significant to its least
        stored = stored.reshape(*rows, -1, channels).cumsum(2, np.uint8).reshape(*rows, dtype.itemsize, -1)
        values = np.ascontiguousarray(stored.swapaxes(2, 3)).view(dtype.newbyteorder(">"))
    elif predictor == 2:
        whole = np.dtype(f"u{dtype.itemsize}")
        values = (
            stored.view(whole.newbyteorder(tiff.order))
            .reshape(*rows, -1, channels)
            .cumsum(2, whole)
            .view(dtype)
        )
    else:
        values = stored.view(dtype.newbyteorder(tiff.order))
    width = tiff.numbers(tags, Tag.ImageWidth)[0]
    return values.reshape(len(values), -1, channels)[:, :width].astype(
        np.float32 if dtype.kind == "f" else dtype, copy=False
    )


def read_samples(tiff: Tiff, tags: Directory) -> Samples:
    """As they are stored, not yet upright. Premultiplied colour comes back plain."""
    kinds = set(
        zip(tiff.numbers(tags, Tag.BitsPerSample), tiff.numbers(tags, Tag.SampleFormat, 1), strict=False)
    )
    if len(kinds) != 1 or (kind := kinds.pop()) not in _DTYPES:
        raise ValueError(
            "its samples are of an unusual type; save it with 8 or 16 unsigned bits, or as floats"
        )
    (count,), dtype = tiff.numbers(tags, Tag.SamplesPerPixel, 1), np.dtype(_DTYPES[kind])
    planes = count if tiff.numbers(tags, Tag.PlanarConfiguration, 1)[0] == 2 else 1
    parts = [_plane(tiff, tags, plane, planes, count // planes, dtype) for plane in range(planes)]
    samples, extras = np.concatenate(parts, -1) if planes > 1 else parts[0], _extras(tiff, tags)
    first = count - len(extras)
    color, place = (
        samples[..., :first],
        next((n for n, each in enumerate(extras) if each != UNSPECIFIED), None),
    )
    alpha = None if place is None else samples[..., first + place]
    if place is not None and extras[place] == PREMULTIPLIED:
        color = from_unit(
            to_unit(color) / np.maximum(to_unit(samples[..., first + place, None]), 1e-6), color.dtype
        )
    if tiff.numbers(tags, Tag.PhotometricInterpretation, RGB)[0] == 0:  # white is zero
        color = from_unit(1 - to_unit(color), color.dtype)
    others = [first + n for n in range(len(extras)) if n != place]
    return Samples(color[..., 0] if first == 1 else color, alpha, samples[..., others] if others else None)
