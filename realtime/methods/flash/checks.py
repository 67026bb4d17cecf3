"""Whether two pictures are a usable pair. Each check returns what is wrong, or None."""

import cv2
import numpy as np

from realtime.color.chromaticity import log_chromaticity
from realtime.methods.flash.exposure import Comparison, Exposure
from realtime.methods.flash.filters import brightness, logarithm, shrunk
from realtime.support.arrays import Floats, LinearImage

LEAST_MATCH = 0.15
LEAST_FLASH = 0.1  # its own light over the ambient's, where it is strongest
SWAPPED_BELOW = -0.4


def different_scenes(match: float) -> str | None:
    if match >= LEAST_MATCH:
        return None
    return "the two pictures show different scenes, or the camera moved too far; take both from one place"


def _shadow_edge_balance(ambient: LinearImage, flash: LinearImage) -> float:
    """The logarithm of the edges that only the first picture has, over those that only the second has."""

    def slope(image: Floats) -> Floats:
        smooth = cv2.GaussianBlur(image, (0, 0), 1)
        return np.hypot(cv2.Sobel(smooth, -1, 1, 0), cv2.Sobel(smooth, -1, 0, 1)) / 8

    greys = brightness(ambient), brightness(flash)
    first, second = (logarithm(grey / (2 * np.quantile(grey, 0.9) + 1e-6) + 0.01) for grey in greys)
    ratio = cv2.medianBlur(second - first, 5)  # takes out the flash's own shadows, which are narrow
    change = np.clip(slope(ratio) - 0.02, 0, 0.1)
    first, second = (cv2.GaussianBlur(slope(each) ** 2, (0, 0), 1) for each in (first, second))
    return float(np.log((change[first > 4 * second].sum() + 1) / (change[second > 4 * first].sum() + 1)))


def order_score(ambient: LinearImage, flash: LinearImage) -> float:
    """Above 0 if the order looks right: a flash picture has fewer shadows, and is often brighter and whiter.

    Exposure and white balance can overturn either of the last two, so their say is limited.
    """
    ambient, flash = shrunk(ambient, 160), shrunk(flash, 160)
    brighter = np.median(logarithm(brightness(flash)) - logarithm(brightness(ambient)))
    casts = [np.linalg.norm(log_chromaticity(image.mean((0, 1)))) for image in (ambient, flash)]
    whiter = np.clip(casts[0] - casts[1], -1, 1)
    return float(_shadow_edge_balance(ambient, flash) + np.clip(2 * brighter, -1.5, 1.5) + whiter)


def swapped(
    ambient: LinearImage,
    flash: LinearImage,
    comparison: Comparison,
    fired: list[bool | None],
    gain: float | None,
) -> str | None:
    """EXIF's word on which flash fired comes first; then a known `gain`; then the pictures alone."""
    added = np.quantile(brightness(comparison.ratios), [0.1, 0.9]) / gain if gain else None
    if set(fired) == {True, False}:
        wrong = bool(fired[0])
    elif added is not None:
        wrong = added[0] < 1 - LEAST_FLASH and added[1] < 1
    else:
        cancelled = np.clip(20 * (comparison.evidence - comparison.reversed().evidence), -3, 3)
        wrong = order_score(ambient, flash) + cancelled < SWAPPED_BELOW and not _evenly_scaled(comparison)
    return "the pictures seem to be swapped; give the one without flash first" if wrong else None


def _evenly_scaled(comparison: Comparison) -> bool:
    low, high = np.quantile(np.log(comparison.ratios), [0.03, 0.97], axis=0)
    return bool(high.max() - low.min() < 1.5 * LEAST_FLASH)


def too_weak(comparison: Comparison, exposure: Exposure) -> str | None:
    remedy = "move closer, or dim the ambient light"
    if exposure.source == "guess" and _evenly_scaled(comparison):
        return f"the flash is too weak to use: the pictures differ by no more than exposure could; {remedy}"
    added = np.quantile(brightness(comparison.ratios), 0.9) / max(exposure.gains.mean(), 1e-9) - 1
    if added < LEAST_FLASH:
        return f"the flash is too weak to use: it adds {max(added, 0):.0%} to the ambient light; {remedy}"
    return None
