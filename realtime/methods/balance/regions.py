"""Small pictures of the part of a frame that the settings choose."""

import math
from collections.abc import Callable
from functools import lru_cache

import cv2
import numpy as np

from realtime.methods.balance.settings import Region
from realtime.render.backend import Image
from realtime.support.arrays import Floats, LinearImage

WHOLE_FRAME = (0.0, 0.0, 1.0, 1.0)


def _centres(start: float, end: float, count: int) -> Floats:
    return start + (end - start) * (np.arange(count) + 0.5) / count


def _grid_for(image: Image, region: Region, side: int) -> tuple[int, int]:
    """Of the whole frame, fine enough to put `side` cells along each side of the region."""
    left, top, right, bottom = region
    return (
        min(math.ceil(side / (bottom - top)), image.shape[0]),
        min(math.ceil(side / (right - left)), image.shape[1]),
    )


def _cut_out(
    read: Callable[[tuple[int, int]], Floats], grid: tuple[int, int], region: Region, side: int
) -> Floats:
    left, top, right, bottom = region
    rows, columns = _centres(top, bottom, side) * grid[0], _centres(left, right, side) * grid[1]
    return read(grid)[np.ix_(rows.astype(int), columns.astype(int))]


@lru_cache(maxsize=16)
def _wanted(measured: Region, ignored: tuple[Region, ...], side: int) -> Floats:
    """0 for each cell that touches an ignored region."""
    y, x = _centres(measured[1], measured[3], side)[:, None], _centres(measured[0], measured[2], side)
    down, across = (measured[3] - measured[1]) / side / 2, (measured[2] - measured[0]) / side / 2
    wanted = np.ones((side, side), bool)
    for left, top, right, bottom in ignored:
        wanted &= (x <= left - across) | (x >= right + across) | (y <= top - down) | (y >= bottom + down)
    return wanted[..., None].astype(np.float32)


def _blacked_out(picture: Floats, region: Region, ignored: tuple[Region, ...]) -> Floats:
    return picture * _wanted(region, ignored, len(picture)) if ignored else picture


def samples(image: Image, side: int, region: Region | None, ignored: tuple[Region, ...] = ()) -> LinearImage:
    """Single pixels, `side` by `side`."""
    if region is None:
        return _blacked_out(image.sampled((side, side)), WHOLE_FRAME, ignored)
    return _blacked_out(
        _cut_out(image.sampled, _grid_for(image, region, side), region, side), region, ignored
    )


def averages(image: Image, side: int, region: Region | None, ignored: tuple[Region, ...]) -> Floats:
    """Cell averages of sRGB values, `side` by `side`."""
    grid = _grid_for(image, region or WHOLE_FRAME, side)
    if region is None:
        picture = cv2.resize(image.reduced(grid, "srgb"), (side, side))
    else:
        picture = _cut_out(lambda shape: image.reduced(shape, "srgb"), grid, region, side)
    return _blacked_out(picture, region or WHOLE_FRAME, ignored)
