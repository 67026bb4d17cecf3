"""Small pictures of the part of a frame that the settings choose."""

import math
from functools import lru_cache

import numpy as np

from realtime.methods.balance.settings import Region
from realtime.render.backend import Image
from realtime.support.arrays import Floats, resized

WHOLE_FRAME = (0.0, 0.0, 1.0, 1.0)


def _centres(start: float, end: float, count: int) -> Floats:
    return start + (end - start) * (np.arange(count) + 0.5) / count


@lru_cache(maxsize=16)
def _wanted(measured: Region, ignored: tuple[Region, ...], side: int) -> Floats:
    """0 for each cell that touches an ignored region."""
    y, x = _centres(measured[1], measured[3], side)[:, None], _centres(measured[0], measured[2], side)
    down, across = (measured[3] - measured[1]) / side / 2, (measured[2] - measured[0]) / side / 2
    wanted = np.ones((side, side), bool)
    for left, top, right, bottom in ignored:
        wanted &= (x <= left - across) | (x >= right + across) | (y <= top - down) | (y >= bottom + down)
    return wanted[..., None].astype(np.float32)


def measured_area(region: Region | None, ignored: tuple[Region, ...], side: int) -> Floats:
    """1 in the cells of the whole frame that have a say."""
    outside = _wanted(WHOLE_FRAME, (region,), side) if region else 0
    return (_wanted(WHOLE_FRAME, ignored, side) * (1 - outside))[..., 0]


def small_picture(
    image: Image, side: int, region: Region | None, ignored: tuple[Region, ...] = (), *, averaged: bool
) -> Floats:
    """`side` by `side`: cell averages of sRGB values, or single linear pixels. What is ignored is black."""
    left, top, right, bottom = area = region or WHOLE_FRAME
    grid = (
        min(math.ceil(side / (bottom - top)), image.shape[0]),
        min(math.ceil(side / (right - left)), image.shape[1]),
    )
    picture = image.reduced(grid, "srgb") if averaged else image.sampled(grid)
    if region is None and averaged:
        picture = resized(picture, (side, side))
    else:
        rows, columns = _centres(top, bottom, side) * grid[0], _centres(left, right, side) * grid[1]
        picture = picture[np.ix_(rows.astype(int), columns.astype(int))]
    return picture * _wanted(area, ignored, side) if ignored else picture
