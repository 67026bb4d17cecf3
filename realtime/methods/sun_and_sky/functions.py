"""This method as plain functions, for `realtime.methods`."""

from typing import Any

import numpy as np

from realtime.methods.arguments import checked, linear_light
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.invariant.functions import checked_angle
from realtime.methods.invariant.projection import DEFAULT_ANGLE
from realtime.methods.stage import FrameView
from realtime.methods.sun_and_sky.stage import SunAndSky, SunAndSkySettings
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Color


def sun_and_sky_lights(image: Any, *, angle: float = DEFAULT_ANGLE) -> tuple[Color, Color]:
    """The colours of sunlight and of skylight, each summing to 1 (Kawakami et al. 2005).

    It needs one surface that lies both in sun and in shadow, lights near the black-body line, and a camera
    with sRGB's primaries and this invariant `angle`. Otherwise it raises `EvenlightError` with the reason.
    It works on a copy 128 pixels wide.
    """
    stage = SunAndSky(
        checked(SunAndSkySettings, angle=checked_angle(angle)), CameraProfile(invariant_angle=angle % 180)
    )
    sun, sky = stage.solve(FrameView(CpuImage(linear_light(image), "linear", "rgb"))).astype(np.float32)
    return sun, sky
