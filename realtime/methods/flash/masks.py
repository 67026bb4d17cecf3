"""Where the ambient light is shadowed, and where the flash cannot be trusted (Lu 2006, 6.3.1)."""

from dataclasses import dataclass

import cv2
import numpy as np

from realtime.methods.filters import filled
from realtime.methods.flash.filters import brightness, despeckled, dilated, eroded, logarithm
from realtime.methods.flash.lit_level import lit_level, lit_weight
from realtime.methods.flash.robust import least_median_of_squares
from realtime.methods.flash.surfaces import Surfaces
from realtime.support.arrays import Floats, LinearImage, Mask

# Bounds on the outlier test, in log brightness. A clean render would otherwise make every ripple
# an outlier, and a picture that is mostly shadow would have none.
SHALLOWEST, SURELY_SHADOW = 0.15, 0.45
PENUMBRA_REACH = 0.05
# As shares of the shadows' usual depth: mid penumbra, and the support that makes a shadow sure or possible.
OUTLINE, SURE, POSSIBLE = 0.39, 0.7, 0.4
DEEPEST_OUTLINE = 0.7  # half of the light is never a longer step than log 2
LEAST_VARIANCES = np.array([0.01, 0.0007])  # of lit pixels, in brightness and in colour


@dataclass(frozen=True, eq=False)
class Masks:
    ambient_shadow: Mask
    flash_fault: Mask  # the flash's own shadows and highlights
    shaded: Mask  # the ambient shadows, with all of their penumbra and a margin
    lit: Floats  # each pixel's weight as a sample of the unshadowed ambient light
    surfaces: Surfaces


def _log_color(image: LinearImage) -> Floats:
    """A little desaturated, since a colour's weakest channel is mostly noise and gloss."""
    return logarithm((2 * image + brightness(image)[..., None]) / 3)


def _plane_coordinates(excess: Floats, usable: Mask) -> tuple[Floats, Floats]:
    """Equation 6.6: a coordinate along (1, 1, 1), and one along the main change of colour."""
    level = brightness(excess)
    tint = excess - level[..., None]
    sample = tint[::3, ::3][usable[::3, ::3]]
    direction = np.linalg.eigh(sample.T @ sample)[1][:, -1]
    return despeckled(level), despeckled(tint @ direction)


def _outlier_limit(values: Floats) -> float:
    mode = least_median_of_squares(values)
    return min(max(mode.highest - mode.centre, SHALLOWEST), SURELY_SHADOW)


def _depth(level: Floats, tint: Floats, usable: Mask) -> Floats:
    """Distance in the plane toward the shadows, in units of log brightness.

    Each coordinate counts by how well it parts shadow from light. Colour does not depend on the
    flash's distance or angle, so it is the better guide where the shadows have a colour of their own.
    """
    outliers = usable & (level > _outlier_limit(level[usable]))
    if not 0.002 < outliers.sum() / usable.sum() < 0.95:
        return level
    shift = np.array([np.median(each[outliers]) for each in (level, tint)])
    scatter = [np.percentile(np.abs(each[usable & ~outliers][::7]), 90) for each in (level, tint)]
    weights = shift / (np.square(scatter) + LEAST_VARIANCES)
    along_level, along_tint = (weights * shift[0] / (weights @ shift)).tolist()
    return along_level * level + along_tint * tint


def _flash_outliers(ambient: LinearImage, pure_flash: LinearImage) -> tuple[Mask, Mask]:
    """Narrow dark and bright outliers of the pure flash that the ambient picture lacks."""
    ambient, flash = logarithm(brightness(ambient)), logarithm(brightness(pure_flash))
    limit = np.clip(least_median_of_squares(flash - cv2.blur(flash, (15, 15))).highest, 0.4, 0.7)

    def outliers(operation: int, radius: float) -> Mask:
        window = np.ones((2 * round(radius * max(flash.shape)) + 1,) * 2, np.uint8)
        return (
            cv2.morphologyEx(flash, operation, window) - cv2.morphologyEx(ambient, operation, window) > limit
        )

    return outliers(cv2.MORPH_BLACKHAT, 0.02), outliers(cv2.MORPH_TOPHAT, 0.008)


def _joined_to(seeds: Mask, region: Mask) -> Mask:
    count, labels = cv2.connectedComponents(region.astype(np.uint8))
    seeded = np.zeros(count, bool)
    seeded[labels[seeds & region]] = True
    return seeded[labels]


def _crispness(region: Mask, depth: Floats, surfaces: Surfaces) -> Floats:
    """From 1 where the region's nearby rim is as crisp as any, to -1 where it merely fades.

    What fades is shading: a surface that curves away from the light, or toward the flash.
    """
    rim = region & dilated(~region & ~surfaces.edges, 0.003) & ~surfaces.edges
    if not rim.any():
        return np.zeros_like(depth)
    steepness = cv2.morphologyEx(depth, cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8))
    votes = np.clip(steepness / (0.42 * np.percentile(steepness[rim], 75) + 1e-6) - 1, -0.5, 0.5) * 2
    return surfaces.average(votes[..., None], rim, 0.07, prior=0.002)[..., 0]


def _shadows(depth: Floats, limit: float, surfaces: Surfaces) -> tuple[Mask, Mask]:
    """Sure and possible shadows: outliers that are deep, or have a crisp rim."""
    seeds = dilated(eroded(depth > limit, 0.002), 0.002)
    if not seeds.any():
        return seeds, seeds
    usual = np.median(depth[seeds])
    region = _joined_to(seeds, depth > np.clip(usual * OUTLINE, SHALLOWEST, DEEPEST_OUTLINE))
    support = 0.8 * _crispness(region, depth, surfaces) + depth / usual
    return region & (support > SURE), region & (support > POSSIBLE)


def find_masks(ambient: LinearImage, pure_flash: LinearImage, usable: Mask) -> Masks:
    """`usable` leaves out clipped pixels, and those that the flash picture does not cover."""
    # On one scale, the logarithm's floor bends both pictures alike, and dark paint does not pass for shadow.
    pure_flash = pure_flash * ((ambient.mean((0, 1)) + 1e-6) / (pure_flash.mean((0, 1)) + 1e-6))
    difference = _log_color(pure_flash) - _log_color(ambient)  # eq. 6.4: the surface cancels
    dark, bright = _flash_outliers(ambient, pure_flash)
    trusted = usable & ~dark & ~bright
    trusted = trusted if trusted.any() else usable
    flash = brightness(pure_flash)
    above_noise = np.minimum(flash / (0.3 * np.median(flash[::3, ::3]) + 1e-6), 1) ** 2
    lit = lit_weight(brightness(difference), pure_flash, trusted * above_noise)
    surfaces = Surfaces(ambient, pure_flash)
    level, tint = _plane_coordinates(difference - lit_level(difference, lit, surfaces), trusted)
    fault = ~usable | (dark & (level < -SURELY_SHADOW)) | (bright & (level > SURELY_SHADOW))
    depth = _depth(level, tint, trusted)
    known = ~fault & (above_noise > 0.05)
    depth = np.where(known, depth, filled(depth, known))
    shadow, possible = _shadows(depth, _outlier_limit(depth[trusted]), surfaces)
    penumbra = _joined_to(possible, np.maximum(depth, level) > SHALLOWEST * 0.7) & dilated(
        possible, PENUMBRA_REACH
    )
    return Masks(shadow, fault, eroded(dilated(penumbra, 0.03), 0.02), lit * ~possible + 1e-6, surfaces)
