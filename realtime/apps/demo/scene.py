"""The demo scene: a still life under a moving sun and two lamps, whose true light is known."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from realtime.apps.demo import packet, renderer
from realtime.apps.demo.still_life import PERIOD, shapes_at, sun_direction
from realtime.apps.demo.textures import textures
from realtime.color.blackbody import blackbody_color
from realtime.color.transfer import LUMINANCE
from realtime.media.frame import Frame
from realtime.support.arrays import Floats, LinearImage, Pixels, check_size
from realtime.support.errors import ConfigError

EYE, LOOKS_AT = np.array([0.0, 1.75, 5.6]), np.array([0.0, 0.72, 0.6])
VIEW_WIDTH, VIEW_HEIGHT = 0.88, 0.495  # at unit distance; other aspects see a crop of this
SUN_DISTANCE = 1000.0
FLASH_KELVIN = 5500.0


@dataclass(frozen=True, eq=False)
class DemoTruth:
    """One moment, and what made it. Away from edges, `linear` is `reflectance * light + gloss`."""

    image: Pixels  # 8-bit sRGB
    linear: LinearImage  # not clipped
    reflectance: LinearImage
    light: LinearImage  # all that falls on each point, with shading and shadows
    gloss: LinearImage
    unshadowed: LinearImage  # `linear`, had nothing stood in the sun's way
    shadow_mask: Floats  # the share of the sun that other objects hide
    sun_facing: Floats  # the cosine to the sun; 0 on sides turned away, which `shadow_mask` leaves out
    flash_shadow_mask: Floats


@dataclass(frozen=True)
class DemoScene:
    """The same time always gives the same picture. Each light has a strength, where 0 is off."""

    width: int = 640
    height: int = 360
    sun: float = 1.0
    sky: float = 1.0
    lamps: float = 1.0  # a warm one on the left and a cold one on the right; they cast no shadows
    flash: float = 0.0  # beside the lens; 1 is about as bright as the sun
    sun_kelvin: float = 4300.0
    sky_kelvin: float = 8000.0

    period = PERIOD

    def __post_init__(self) -> None:
        if min(self.width, self.height) < 1:
            raise ConfigError(f"the demo cannot be {self.width}x{self.height}; give a size such as 640x360")
        check_size(self.width, self.height, "the demo")

    def frames(self, fps: float = 30.0) -> Iterator[Frame]:
        """Frames without end, as fast as they are asked for. They repeat after `period` seconds."""
        return (self.frame(index / fps) for index in itertools.count())

    def frame(self, seconds: float = 0.0) -> Frame:
        return Frame(renderer.as_srgb(self._render(seconds, 3)), seconds)

    def truth(self, seconds: float = 0.0) -> DemoTruth:
        layers = self._render(seconds, packet.LAYERS)

        def colors(first: int) -> LinearImage:
            return layers[..., first : first + 3].copy()

        linear = colors(packet.PICTURE)
        return DemoTruth(
            image=renderer.as_srgb(linear),
            linear=linear,
            reflectance=colors(packet.REFLECTANCE),
            light=colors(packet.LIGHT),
            gloss=colors(packet.GLOSS),
            unshadowed=linear + colors(packet.HIDDEN_SUN),
            shadow_mask=layers[..., packet.SUN_SHADOW].copy(),
            sun_facing=layers[..., packet.SUN_FACING].copy(),
            flash_shadow_mask=layers[..., packet.FLASH_SHADOW].copy(),
        )

    def _render(self, seconds: float, layer_count: int) -> Floats:
        sky = _light(self.sky_kelvin, 0.2 * self.sky).astype(np.float32)
        scene = self._camera(), shapes_at(seconds), textures(), self._lamps(seconds), sky
        return renderer.render(scene, (self.height, self.width), layer_count)

    def _camera(self) -> Floats:
        ahead = (LOOKS_AT - EYE) / np.linalg.norm(LOOKS_AT - EYE)
        right = np.array([min(VIEW_WIDTH / self.width, VIEW_HEIGHT / self.height), 0, 0])
        down = np.cross(ahead, right)
        corner = ahead - right * self.width / 2 - down * self.height / 2
        return np.array([EYE, corner, right, down], np.float32)

    def _lamps(self, seconds: float) -> Floats:
        sunlight = _light(self.sun_kelvin, 0.66 * self.sun * SUN_DISTANCE**2)
        rows = [
            (SUN_DISTANCE * sun_direction(seconds), sunlight, 0.012),
            (EYE + np.array([0.12, 0.2, 0]), _light(FLASH_KELVIN, 14 * self.flash), 0.004),
            ((-2.6, 2.0, 2.3), _light(2400, 1.25 * self.lamps), 0),
            ((2.7, 1.9, 2.0), np.array([0.35, 1.5, 3.3]) * self.lamps, 0),
        ]
        return np.array(rows, packet.LAMP)


def _light(kelvin: float, luminance: float) -> Floats:
    color = blackbody_color(kelvin)
    return color * luminance / (color @ LUMINANCE)
