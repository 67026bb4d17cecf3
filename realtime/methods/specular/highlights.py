"""The light's colour from highlights, in inverse-intensity chromaticity space (Tan et al. 2004).

In a highlight, chromaticity is a straight line in 1 / intensity (eq. 15). Its slope depends on the
surface, but every such line meets the axis at the chromaticity of the light.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from realtime.color.chromaticity import angular_error, normalized
from realtime.color.clipping import CLIPPED_FOR_HIGHLIGHTS
from realtime.compiled.jit import kernel
from realtime.support.arrays import Floats, LinearImage, Mask

CHROMATICITIES = (np.arange(1, 200) / 200).astype(np.float32)  # the Hough space's first axis
SLOPE_CELLS = 333  # its second, over slopes from -1 to 1 of the greatest intensity
MOST_PIXELS = 2000
FEWEST_PIXELS = 12
TOP_SHARE = 0.3


@dataclass(frozen=True, eq=False)
class SpecularEstimate:
    light: Floats | None  # sums to 1; None if there are no highlights to speak of
    confidence: float
    pixels: Floats  # n x 3: those that voted
    intersections: Floats  # channel x CHROMATICITIES


@kernel
def _intensity_and_saturation(image: LinearImage) -> Floats:
    out = np.zeros((2, *image.shape[:2]), np.float32)
    for y in range(image.shape[0]):
        for x in range(image.shape[1]):
            red, green, blue = image[y, x, 0], image[y, x, 1], image[y, x, 2]
            if 0 < max(red, green, blue) < CLIPPED_FOR_HIGHLIGHTS:
                out[0, y, x] = (red + green + blue) / 3
                out[1, y, x] = 1 - min(red, green, blue) / out[0, y, x]
    return out


def select_highlights(image: LinearImage, *, intensity: float = 0.6, saturation: float = 0.6) -> Mask:
    """Unclipped pixels that are bright and pale, each against the picture's greatest (eq. 19)."""
    level, purity = _intensity_and_saturation(image)
    return (level > intensity * level.max()) & (purity < saturation * purity.max())


@kernel
def count_intersections(pixels: Floats) -> Floats:
    """Each pixel is a line in Hough space. Count the pairs of lines that meet at each chromaticity."""
    totals = pixels[:, 0] + pixels[:, 1] + pixels[:, 2]
    scale = np.float32(SLOPE_CELLS / 2 / totals.max())
    counts, cells = np.zeros((3, CHROMATICITIES.size)), np.empty(SLOPE_CELLS + 1, np.int32)
    for channel in range(3):
        for column, chromaticity in enumerate(CHROMATICITIES):
            cells[:] = 0
            meetings = 0
            for i in range(len(pixels)):
                cell = int(
                    (pixels[i, channel] - chromaticity * totals[i]) * scale + np.float32(SLOPE_CELLS / 2)
                )
                meetings += cells[cell]
                cells[cell] += 1
            counts[channel, column] = meetings
    return counts


def _peak(counts: Floats) -> float:
    """The median of the top counts, which noise moves less than it moves the tip (section 6)."""
    return float(np.median(CHROMATICITIES[counts >= counts.max() - TOP_SHARE * np.ptp(counts)]))


def _gloss_evidence(image: LinearImage, selected: Mask, light: Floats) -> float:
    """From 0 to 1: whether the selected pixels are gloss, and not just a pale matte surface.

    Shading scales a surface's own colour. Gloss adds the light's colour to a surface of another.
    """
    y, x = np.nonzero(selected)
    y, x = y[:: len(y) // MOST_PIXELS + 1], x[:: len(x) // MOST_PIXELS + 1]
    smooth, reach = cv2.blur(image, (3, 3)), max(max(selected.shape) // 160, 2)
    rows = np.clip(y + reach * np.array([[1], [-1], [0], [0]]), 0, selected.shape[0] - 1)
    columns = np.clip(x + reach * np.array([[0], [0], [1], [-1]]), 0, selected.shape[1] - 1)
    here, beside = smooth[y, x], smooth[rows, columns]
    added = here - beside
    # A step to a much darker neighbour is the rim of an object, whose colour tells nothing.
    falling = (added.sum(-1) > 0.05 * here.sum(-1)) & (beside.sum(-1) > 0.4 * here.sum(-1))
    apart = angular_error(beside[falling], light)
    glossy = (apart > 3) & (angular_error(added[falling], light) < np.minimum(0.5 * apart, 8))
    return float(min(2 * glossy.sum() / (min(falling.sum(), 600) + 30), 1))


def estimate_from_highlights(
    image: LinearImage, *, intensity: float = 0.6, saturation: float = 0.6
) -> SpecularEstimate:
    selected = select_highlights(image, intensity=intensity, saturation=saturation)
    if selected.sum() < FEWEST_PIXELS:  # one glint can set the bar above every other highlight
        selected = select_highlights(image, intensity=intensity * 2 / 3, saturation=saturation)
    pixels = image[selected]
    pixels = np.ascontiguousarray(pixels[:: len(pixels) // MOST_PIXELS + 1])
    if len(pixels) < FEWEST_PIXELS:
        return SpecularEstimate(None, 0.0, pixels, np.zeros((3, CHROMATICITIES.size)))
    counts = count_intersections(pixels)
    peaks = np.array([_peak(channel) for channel in counts])
    # The channels are found apart, so their sum checks them.
    consistency = max(1 - abs(peaks.sum() - 1) / 0.2, 0.0)
    light = normalized(peaks)
    # The tip of a real highlight comes close to the light's colour; far past it, the lines only guess.
    nearness = np.interp(angular_error(pixels, light).min(), [12, 22], [1, 0])
    return SpecularEstimate(
        light, consistency * nearness * _gloss_evidence(image, selected, light), pixels, counts
    )
