"""The ambient light, from how it differs from the flash (Lu 2006, 6.4)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from realtime.color.blackbody import COOLEST_KELVIN, HOTTEST_KELVIN
from realtime.color.chromaticity import from_log_chromaticity, log_chromaticity, normalized, peak
from realtime.color.clipping import CLIPPED
from realtime.methods.camera_lights import recorded_blackbody
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.flash.filters import NOISE_FLOOR
from realtime.methods.flash.pair import Pair
from realtime.methods.flash.profile import ReferenceLight
from realtime.methods.invariant.projection import Sharpening, sharp_log_chromaticity, sharpened, unsharpened
from realtime.support.arrays import Floats, LinearImage

FLASH_KELVIN = 5500.0  # xenon tubes and phone LEDs are both made to match daylight
MAX_BALANCING_GAIN = 8.0  # past this, a white balance shows only the noise of the weakest channel
_KELVINS = 1 / np.linspace(1 / HOTTEST_KELVIN, 1 / COOLEST_KELVIN, 461)


@dataclass(frozen=True, eq=False)
class AmbientLight:
    color: Floats  # as the ambient picture records it: linear RGB summing to 1
    temperature: float
    name: str | None  # of the nearest reference light, if the profile has any


def log_difference_chromaticity(
    ambient: LinearImage, pure_flash: LinearImage, weight: Floats | None = None, sharpening: Sharpening = None
) -> Floats:
    """The mean over colours (..., 3) of equation 6.11.

    Greyer surfaces count for more: the surface cancels exactly only for them, unless the sensors are
    narrow, and a vivid colour's weakest channel is mostly noise.
    """
    before, after = (
        sharp_log_chromaticity(each, sharpening).reshape(-1, 2) for each in (ambient, pure_flash)
    )
    share = 1 / (0.1 + (after**2).sum(-1)) ** 2 * (1 if weight is None else weight.ravel()) + 1e-12
    return share @ (before - after) / share.sum()


def pair_chromaticity(pair: Pair, lit: Floats, sharpening: Sharpening) -> Floats:
    """That of a pair's well-exposed lit pixels, less any change of white balance between the shots."""
    darkest = np.minimum(peak(pair.ambient), peak(pair.pure_flash))
    weight = np.minimum(lit, 1) * (peak(pair.ambient) < CLIPPED) * darkest / (darkest + 10 * NOISE_FLOOR)
    return log_difference_chromaticity(pair.ambient * rebalancing(pair), pair.pure_flash, weight, sharpening)


def rebalancing(pair: Pair) -> Floats:
    """The colour of the exposure gains: from the ambient shot's white balance to the flash shot's."""
    return (3 * normalized(pair.gains)).astype(np.float32)


def nearest_light(chromaticity: Floats, lights: Sequence[ReferenceLight]) -> ReferenceLight:
    """Equation 6.12."""
    return min(lights, key=lambda light: float(np.linalg.norm(chromaticity - light.chromaticity)))


def _nearest_blackbody(color: Floats, camera: CameraProfile) -> tuple[Floats, float]:
    line = recorded_blackbody(_KELVINS, camera)
    offsets = log_chromaticity(line, floor=0.02) - log_chromaticity(normalized(color), floor=0.02)
    nearest = (offsets**2).sum(-1).argmin()
    return line[nearest], float(_KELVINS[nearest])


def ambient_light(pair: Pair, lit: Floats, camera: CameraProfile, flash_kelvin: float) -> AmbientLight:
    """The nearest of the profile's reference lights or, with none, the nearest black body."""
    chromaticity = pair_chromaticity(pair, lit, camera.sharpening)
    flash = sharpened(recorded_blackbody(np.array(flash_kelvin), camera), camera.sharpening)
    measured = unsharpened(from_log_chromaticity(chromaticity) * flash, camera.sharpening)
    white, temperature = _nearest_blackbody(measured, camera)
    name = None
    if camera.flash and camera.flash.lights:
        reference = nearest_light(chromaticity, camera.flash.lights)
        white, name = np.array(reference.white), reference.name
    return AmbientLight(normalized(white / rebalancing(pair)), temperature, name)
