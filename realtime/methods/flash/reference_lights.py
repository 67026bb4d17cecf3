"""Training a reference light on a pair that shows a white patch (Lu 2006, 6.4.2-3)."""

import numpy as np

from realtime.color.chromaticity import from_log_chromaticity, peak
from realtime.color.clipping import CLIPPED
from realtime.methods.flash.ambient_light import pair_chromaticity, rebalancing
from realtime.methods.flash.analysis import PairAnalysis
from realtime.methods.flash.filters import NOISE_FLOOR, blurred, eroded
from realtime.methods.flash.profile import ReferenceLight
from realtime.methods.invariant.projection import Sharpening, sharp_log_chromaticity, unsharpened
from realtime.support.arrays import Floats
from realtime.support.errors import EvenlightError

PATCH_RADIUS = 0.005


def _white_patch(analysis: PairAnalysis, place: tuple[float, float] | None) -> Floats:
    pair, masks = analysis.pair, analysis.masks
    clean = eroded(
        ~masks.flash_fault & ~masks.ambient_shadow & (peak(pair.ambient) < CLIPPED), 2 * PATCH_RADIUS
    )
    if place:
        spot = int(place[1] * clean.shape[0]), int(place[0] * clean.shape[1])
    else:
        whiteness = blurred(pair.pure_flash, PATCH_RADIUS).min(-1) * clean
        spot = divmod(int(whiteness.argmax()), clean.shape[1])
    color = blurred(pair.ambient, PATCH_RADIUS)[spot] * rebalancing(pair)
    if not clean[spot] or color.min() < NOISE_FLOOR:
        raise EvenlightError(
            "the white patch is clipped, dark or in shadow; light it evenly, or choose a grey one"
        )
    return color / color.max()


def reference_light(name: str, analysis: PairAnalysis, place: tuple[float, float] | None) -> ReferenceLight:
    """`place` is the white patch's, as fractions across and down; by default, the whitest by flash."""
    x, y = (
        pair_chromaticity(analysis.pair, analysis.masks.lit, analysis.camera.sharpening)
        .astype(float)
        .round(5)
    )
    red, green, blue = _white_patch(analysis, place).astype(float).round(5)
    return ReferenceLight(name=name, chromaticity=(x, y), white=(red, green, blue))


def resharpened(light: ReferenceLight, old: Sharpening, new: Sharpening) -> ReferenceLight:
    """The light as its white patch would have measured it under another sharpening."""
    white = np.array(light.white)
    flash = unsharpened(from_log_chromaticity(sharp_log_chromaticity(white, old) - light.chromaticity), old)
    moved = sharp_log_chromaticity(white, new) - sharp_log_chromaticity(flash, new)
    return light.model_copy(update={"chromaticity": tuple(moved.round(5).tolist())})
