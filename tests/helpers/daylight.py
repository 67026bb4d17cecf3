"""Scenes whose lights, surfaces and invariant angle are known exactly."""

import numpy as np

from realtime.color.blackbody import planck
from realtime.color.transfer import encode
from realtime.support.arrays import from_unit

PEAKS = (610.0, 540.0, 450.0)  # an invariant angle of 51.1 degrees
GROUND = np.array([[0.5, 0.5, 0.5], [0.35, 0.55, 0.3], [0.6, 0.35, 0.45], [0.5, 0.5, 0.5]])
LIT, SHADOWED = np.s_[10:50], np.s_[70:110]  # rows


def light(kelvin, peaks=PEAKS):
    """A black body through narrow bands, with green at 1; 6500 K is grey."""
    color = planck(np.array(peaks), kelvin) / planck(np.array(peaks), 6500.0)
    return color / color[1]


def sunny_scene(sun=5000, sky=9000, *, dimming=0.25, peaks=PEAKS, surfaces=GROUND):
    """Linear light, 120x160: upright stripes of ground, with the lower half in shadow."""
    ground = np.repeat(surfaces, 160 // len(surfaces), 0)
    lights = np.repeat([light(sun, peaks), dimming * light(sky, peaks)], 60, 0)
    return (lights[:, None] * ground).astype(np.float32)


def as_srgb(linear, dtype=np.uint8):
    return from_unit(encode(linear), dtype)


def shadow_step(image):
    """The largest difference between a column's lit and shadowed parts."""
    return np.abs(image[LIT].mean(0) - image[SHADOWED].mean(0)).max()
