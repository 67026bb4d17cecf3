"""Rendered flash pairs whose shadows and camera settings are known."""

from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np

from realtime.apps.demo.scene import DemoScene
from realtime.color.blackbody import blackbody_color
from realtime.color.transfer import decode, encode
from realtime.support.arrays import Floats, LinearImage, Mask, Pixels, from_unit

PHOTOS = "astronaut", "coffee", "chelsea", "rocket"


@dataclass(frozen=True, eq=False)
class Lighting:
    """One scene by each light alone."""

    ambient: LinearImage
    flash: LinearImage
    unshadowed: LinearImage
    shadow: Mask

    def shoot(
        self, gain: Any = 1.0, *, moved: tuple[float, float, float] = (0, 0, 0), seed: int = 0
    ) -> tuple[Pixels, Pixels]:
        """Noisy 8-bit pictures without flash and with it. `moved` is pixels across and down, and degrees."""
        height, width = self.shadow.shape
        warp = cv2.getRotationMatrix2D((width / 2, height / 2), moved[2], 1)
        warp[:, 2] += moved[:2]
        both = cv2.warpAffine(
            self.ambient + self.flash,
            warp,
            (width, height),
            flags=cv2.INTER_CUBIC,
            borderMode=cv2.BORDER_REFLECT,
        )
        return recorded(self.ambient, 2 * seed), recorded(both * gain, 2 * seed + 1)


def recorded(linear: LinearImage, seed: int = 0) -> Pixels:
    noise = np.random.default_rng(seed).standard_normal(linear.shape, np.float32)
    return from_unit(encode(linear + 0.004 * noise * np.sqrt(np.abs(linear))), np.uint8)


def _light(kelvin: float) -> Floats:
    color = blackbody_color(kelvin)
    return (color / color.max()).astype(np.float32)


def _blob(random: np.random.Generator, width: int, height: int) -> Floats:
    """A soft-edged shadow over a tenth to a third of the picture."""
    cells = random.normal(size=(4, 5)).astype(np.float32)
    field = cv2.resize(cells, (width, height), interpolation=cv2.INTER_CUBIC)
    inside = field > np.quantile(field, random.uniform(0.67, 0.9))
    return cv2.GaussianBlur(inside.astype(np.float32), (0, 0), width * random.uniform(0.002, 0.01))


def flat_scene(
    seed: int,
    size: tuple[int, int] = (480, 360),
    *,
    kelvin: float | None = None,
    reflectance: Floats | None = None,
) -> Lighting:
    """A photograph lying flat under a shadow, and a flash that fades by half or more toward the corners."""
    from skimage import data

    random = np.random.default_rng(seed)
    if reflectance is None:
        photo = getattr(data, PHOTOS[seed % len(PHOTOS)])()
        reflectance = 0.02 + 0.9 * decode(cv2.resize(photo, size, interpolation=cv2.INTER_AREA))
    hidden = _blob(random, *size)[..., None]
    direct = 0.45 * _light(kelvin or random.uniform(2800, 6500))
    fill = random.uniform(0.08, 0.25) * _light(kelvin or random.uniform(4000, 10000))
    y, x = np.indices(size[::-1], np.float32) / size[0]
    fading = (1 + random.uniform(1, 2) * ((x - 0.5) ** 2 + (y - y.mean()) ** 2)) ** -2
    flash = random.uniform(0.2, 0.35) * fading[..., None] * _light(5500)
    lights = fill + direct * (1 - hidden), flash, fill + direct
    return Lighting(*(reflectance * light for light in lights), hidden[..., 0] > 0.5)


def still_life(seconds: float, size: tuple[int, int] = (640, 360), **lights: float) -> Lighting:
    """The demo scene. Its shadow is wherever the sun does not reach, whether hidden or turned away."""
    truth = DemoScene(*size, **lights).truth(seconds)
    flash = DemoScene(*size, sun=0, sky=0, lamps=0, flash=0.7).truth(seconds).linear
    return Lighting(
        truth.linear, flash, truth.unshadowed, (truth.shadow_mask > 0.5) | (truth.sun_facing < 0.02)
    )


def overlap(first: Mask, second: Mask) -> float:
    """Intersection over union."""
    return float((first & second).sum() / (first | second).sum())


def lab_error(picture: Pixels, truth: LinearImage) -> Floats:
    """The CIE 1976 colour difference at each pixel."""
    first, second = (
        cv2.cvtColor(encode(each).astype(np.float32), cv2.COLOR_RGB2Lab) for each in (decode(picture), truth)
    )
    return np.linalg.norm(first - second, axis=-1)
