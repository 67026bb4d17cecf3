"""Sunlight and skylight from a shadow, or the lights of two photos of one scene (Kawakami 2005)."""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from pydantic import Field

from realtime.color.blackbody import planck
from realtime.color.chromaticity import normalized
from realtime.color.transfer import LUMINANCE
from realtime.media.stills.reader import read_still
from realtime.methods.camera_lights import recorded_blackbody
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.invariant.angle import AngleSettings, AngleTracker
from realtime.methods.invariant.projection import sharpened, unsharpened
from realtime.methods.stage import Analysis, FrameView, Smoothing, Stage, Strength
from realtime.methods.sun_and_sky.lit_and_shadowed import (
    ShadeTable,
    in_both_photos,
    lit_and_shadowed,
    shade_table,
)
from realtime.methods.sun_and_sky.two_lights import (
    KELVINS,
    Locus,
    UnsolvableError,
    noise_amplification,
    solve_lights,
)
from realtime.methods.timeline.follower import Follower
from realtime.methods.timeline.schedule import Schedule
from realtime.render.corrections import GainField
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Floats, LinearImage, reduced_shape
from realtime.support.errors import ConfigError
from realtime.support.notices import log

_SEARCH_SIZE, _MAP_SIZE = 128, 400
_SOLVE_SECONDS = 0.24
_TRUSTED_ADJUSTMENT = 0.05  # confidence halves when the samples had to be moved this far


class SunAndSkySettings(AngleSettings):
    strength: Strength = 1.0
    smoothing: Smoothing = 1.0
    second_photo: Path | None = Field(
        None,
        description="The same view under another light, aligned with the input. It takes the place of a "
        "shadow, and the input's one light is removed.",
    )


class SunAndSky(Stage[SunAndSkySettings]):
    settings_type = SunAndSkySettings

    def __init__(self, settings: SunAndSkySettings, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._tracker = AngleTracker(camera)
        self._second: tuple[Path, CpuImage] | None = None
        self._schedule, self._lights = Schedule[Floats | None](), Follower()
        self._table: ShadeTable | None = None
        self._presence = Follower()  # fades the correction out while there is no solution
        self._confidence = 0.0
        self._reason = "the picture is blank"
        self._warned = False

    def analyse(self, view: FrameView) -> Analysis:
        details: dict[str, Any] = {"angle": self._tracker.update(view, self.settings)}
        smoothing, period = self.settings.smoothing, min(_SOLVE_SECONDS, self.settings.smoothing)
        latest = self._schedule.update(view, lambda: partial(self._solution, view), period, waits=True)
        solved = None if latest is None or latest.value is None else latest.value * np.exp(latest.light)
        presence = self._presence.follow(view, float(solved is not None), smoothing)
        lights = self._lights.follow(view, solved, smoothing, gain=np.exp(view.moment.light))
        if self._reason:
            details["reason"] = self._reason
        if lights is None or (solved is None and presence < 0.01):
            self._lights.value = None
            return Analysis(GainField(np.ones((1, 1, 3), np.float32)), confidence=0.0, details=details)
        return self._removal(view, normalized(lights), details)

    def _solution(self, view: FrameView) -> Floats | None:
        try:
            solved, self._reason = self.solve(view), ""
        except UnsolvableError as error:
            self._reason, self._confidence = str(error), 0.0
            if not self._warned:
                self._warned = True
                log.warning("sun-and-sky: %s", error)
            return None
        return solved

    def solve(self, view: FrameView) -> Floats:
        """This frame's two lights (2, 3)."""
        small, sharpening, angle = view.reduced(_SEARCH_SIZE), self.camera.sharpening, self._tracker.angle
        path = self.settings.second_photo
        if path is None:
            pair = lit_and_shadowed(small, angle, sharpening)
        else:
            pair = in_both_photos(small, self._second_photo(path, view), sharpening)
        brighter, darker = pair if pair[0, 1] >= pair[1, 1] else pair[::-1]
        scene = sharpened(np.square(small * small).mean((0, 1)) ** 0.25, sharpening)  # leans to the bright
        solution = solve_lights(brighter, darker, self._locus(), guess=scene * brighter / pair[0] + 1e-6)
        # Dividing both samples by one surface leaves no step of colour at the shadow's edge.
        lights = unsharpened(pair / brighter * solution.lights[0], sharpening)
        self._table = shade_table(small, pair, angle, sharpening) if path is None else None
        misfit = (abs(solution.adjustment) + solution.distance) / _TRUSTED_ADJUSTMENT
        self._confidence = 1 / (1 + misfit + noise_amplification(brighter, darker) / 10)
        return normalized(np.maximum(normalized(lights), 0.01))

    def _second_photo(self, path: Path, view: FrameView) -> LinearImage:
        if self._second is None or self._second[0] != path:
            still = read_still(path)
            # Untagged files read as sRGB, but a caller with linear frames has linear photos too.
            encoding = "linear" if view.encoding == "linear" and still.image.itemsize > 1 else still.encoding
            self._second = path, CpuImage(still.image, encoding, still.channel_order)
        photo = self._second[1]
        if not math.isclose(photo.shape[0] * view.shape[1], photo.shape[1] * view.shape[0], rel_tol=0.01):
            raise ConfigError(
                f"second_photo {path} is {photo.shape[1]}x{photo.shape[0]} and the input is "
                f"{view.shape[1]}x{view.shape[0]}; crop and align them to the same view"
            )
        return photo.reduced(reduced_shape(view.shape, _SEARCH_SIZE))

    def _locus(self) -> Locus:
        """From the profile or the wavelengths, if there are any. Otherwise the camera counts as sRGB."""
        if isinstance(self.settings.angle, tuple):
            peaks = np.array(self.settings.angle)
            colors = planck(peaks, KELVINS[:, None]) / planck(peaks, 6500.0)
        else:
            colors = recorded_blackbody(KELVINS, self.camera)
        return Locus(sharpened(colors, self.camera.sharpening) + 1e-6)

    def _removal(self, view: FrameView, lights: Floats, details: dict[str, Any]) -> Analysis:
        names = ("first_light", "second_light") if self._table is None else ("sun", "sky")
        locus = self._locus()
        for name, light in zip(names, lights, strict=True):
            details[name] = light.tolist()
            details[f"{name}_kelvin"] = round(locus.temperature(sharpened(light, self.camera.sharpening)))
        gains = ((lights @ LUMINANCE)[:, None] / lights) ** (self.settings.strength * self._presence.value)
        shade = (
            np.zeros((1, 1), np.float32)
            if self._table is None
            else self._table.shade_of(view.reduced(_MAP_SIZE))
        )
        analysis = Analysis(
            GainField(_between(gains, shade), keep_white=True),
            illuminant=lights[0],
            confidence=self._confidence,
            illuminant_map=lambda: _between(lights, shade),
            details=details,
        )
        return analysis if self._table is None else replace(analysis, shadow_mask=lambda: shade)

    def pinned_settings(self) -> dict[str, Any]:
        return {} if isinstance(self.settings.angle, tuple) else {"angle": round(self._tracker.angle, 2)}


def _between(colors: Floats, shade: Floats) -> Floats:
    """A field that runs from the first colour where `shade` is 0 to the second where it is 1."""
    return cv2.merge([start + (end - start) * shade for start, end in colors.T.tolist()])
