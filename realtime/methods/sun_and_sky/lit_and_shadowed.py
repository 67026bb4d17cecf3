"""Finds one surface under two lights, and which light falls on each pixel (Kawakami 2005, section 5.1)."""

from dataclasses import dataclass

import cv2
import numpy as np

from realtime.methods.invariant.entropy import FEWEST_POINTS, well_exposed
from realtime.methods.invariant.projection import Sharpening, log_coordinates, sharpened
from realtime.methods.sun_and_sky.two_lights import UnsolvableError
from realtime.support.arrays import Floats, LinearImage

_BIN = 0.02  # of the histograms, in log chromaticity
_SAME_SURFACE = 0.05  # half the width of a surface's band in the invariant
_SURFACES_TRIED = 4
_LEAST_SHARE = 0.01  # of the usable pixels, in each of the two lights
_LEAST_DIMMING = 0.25  # of a shadow, in log brightness
_MOST_DISAGREEMENT = 0.15  # between registered photos' pixels about the change of light

_CELLS, _CELLS_PER_SHADOW = 32, 4  # of the colour table: on each axis, and between a colour and its shadow


def _peaks(values: Floats, most: int) -> Floats:
    """Where the smoothed histogram of the values peaks, highest first."""
    start = values.min() - 4 * _BIN
    counts = np.convolve(np.bincount(((values - start) / _BIN).astype(np.intp)), [1, 4, 6, 4, 1, 0])[2:]
    places = 1 + np.flatnonzero((counts[1:-1] > counts[:-2]) & (counts[1:-1] >= counts[2:]))
    return start + _BIN * (places[np.argsort(-counts[places], kind="stable")[:most]] + 0.5)


def _typical(colors: Floats) -> Floats:
    """Median chromaticity at median brightness; channels' own medians would come from different pixels."""
    return np.median(colors / colors[:, 1:2], axis=0) * np.median(colors[:, 1])


def lit_and_shadowed(image: LinearImage, angle: float, sharpening: Sharpening = None) -> Floats:
    """The sharpened colours (2, 3) of one surface in sun and in shadow.

    Surfaces are peaks of the invariant's histogram, and a surface's lights are peaks along the light's
    axis. Of the pairs whose bluer side is also darker, the best supported wins.
    """
    colors = sharpened(image[well_exposed(image)], sharpening) + 1e-6
    if len(colors) < FEWEST_POINTS:
        raise UnsolvableError("too few pixels are well exposed")
    surface, warmth, brightness = log_coordinates(colors, angle).T
    best, support = None, 0.0
    for peak in _peaks(surface, _SURFACES_TRIED):
        band = np.flatnonzero(np.abs(surface - peak) < _SAME_SURFACE)
        lights = [
            band[np.abs(warmth[band] - light) < 1.5 * _BIN] for light in np.sort(_peaks(warmth[band], 4))
        ]
        lights = [pixels for pixels in lights if len(pixels) >= max(_LEAST_SHARE * len(colors), 4)]
        levels = [np.median(brightness[pixels]) for pixels in lights]
        for bluer, warmer in zip(*np.triu_indices(len(lights), 1), strict=True):
            dimming = levels[warmer] - levels[bluer]
            score = np.sqrt(len(lights[bluer]) * len(lights[warmer])) * dimming
            if dimming > _LEAST_DIMMING and score > support:
                best, support = (lights[warmer], lights[bluer]), score
    if best is None:
        raise UnsolvableError("the lights are too alike to solve, or no surface is both lit and in shadow")
    return np.array([_typical(colors[pixels]) for pixels in best])


def in_both_photos(first: LinearImage, second: LinearImage, sharpening: Sharpening = None) -> Floats:
    """The sharpened colours (2, 3) of a typical surface in two registered photos of the same size."""
    usable = well_exposed(first) & well_exposed(second)
    if usable.sum() < FEWEST_POINTS:
        raise UnsolvableError("too few pixels are well exposed in both photos")
    before, after = (sharpened(photo[usable], sharpening) + 1e-6 for photo in (first, second))
    changes = log_coordinates(after / before, 0)[:, :2]
    if np.median(np.linalg.norm(changes - np.median(changes, axis=0), axis=1)) > _MOST_DISAGREEMENT:
        raise UnsolvableError("the two photos are not aligned, or differ by more than one change of light")
    return _typical(before) * np.array([np.ones(3), _typical(after / before)])


@dataclass(frozen=True, eq=False)
class ShadeTable:
    """How far each colour is in shadow, from 0 to 1, on a grid of log colours."""

    to_cells: Floats  # 3x4, from log sharpened RGB
    shade: Floats
    sharpening: Sharpening

    def cells(self, image: LinearImage) -> Floats:
        logs = cv2.log(sharpened(image, self.sharpening) + np.float32(1e-4))
        return np.clip(cv2.transform(logs, self.to_cells), 0, _CELLS - 1).astype(np.uint16)

    def shade_of(self, image: LinearImage) -> Floats:
        surface, warmth, brightness = cv2.split(self.cells(image))
        places = (surface * _CELLS + warmth) * _CELLS + brightness
        return cv2.GaussianBlur(self.shade.take(places), (3, 3), 0)


def _blurred(volume: Floats) -> Floats:
    for axis in range(3):
        volume = volume + (np.roll(volume, 1, axis) + np.roll(volume, -1, axis)) / 2
    return volume


def shade_table(image: LinearImage, pair: Floats, angle: float, sharpening: Sharpening = None) -> ShadeTable:
    """Cluster colours by the two peaks, as the paper does, but each surface by its own.

    A colour is in shadow if the picture also holds its sunlit twin, and lit if it holds its shadowed twin.
    With neither, it is in shadow as far as it is both as blue and as dark as the pair's shadow.
    """
    lit, shadowed = log_coordinates(pair, angle)
    sizes = np.maximum((lit - shadowed) / _CELLS_PER_SHADOW, _BIN)
    sizes[0] = _SAME_SURFACE
    axes = log_coordinates(np.exp(np.eye(3)), angle).T
    to_cells = np.column_stack([axes / sizes[:, None], _CELLS / 2 + 0.5 - lit / sizes])
    table = ShadeTable(to_cells, np.zeros((_CELLS,) * 3, np.float32), sharpening)

    shift = np.rint((lit - shadowed) / sizes)[1:].astype(int)
    counts = np.zeros(np.add(table.shade.shape, 2 * _CELLS_PER_SHADOW), np.float32)  # room to roll in
    np.add.at(counts, tuple(table.cells(image).reshape(-1, 3).T + _CELLS_PER_SHADOW), 1)
    counts, inner = _blurred(counts), (slice(_CELLS_PER_SHADOW, -_CELLS_PER_SHADOW),) * 3
    lit_twins, shadowed_twins = (np.roll(counts, tuple(way * shift), (1, 2))[inner] for way in (-1, 1))

    below_lit = _CELLS // 2 - np.arange(_CELLS)
    by_peaks = np.minimum.outer(below_lit / max(shift[0], 1), below_lit / shift[1]).clip(0, 1)
    doubt = 0.002 * image[..., 0].size + 0.1 * counts[inner]
    table.shade[:] = (lit_twins + doubt * by_peaks) / (lit_twins + shadowed_twins + doubt)
    return table
