"""Calibrates a camera from its sensitivity curves, by simulating surfaces under black-body lights."""

from typing import NamedTuple

import numpy as np

from realtime.color.chromaticity import normalized
from realtime.methods.invariant.calibration.sharpening import fit_sharpening
from realtime.methods.invariant.calibration.spectra import (
    blackbodies,
    responses,
    saturated_reflectances,
    typical_reflectances,
)
from realtime.support.arrays import Floats

_KELVINS = np.arange(3000, 10001, 500)  # Lu's lights (section 3.2.2)
_PROFILE_KELVINS = np.array([2500, 2800, 3200, 3600, 4000, 4500, 5000, 6500, 8000, 10000])


class SimulatedCamera(NamedTuple):
    colors: Floats  # (lights, surfaces, 3)
    sharpening: Floats
    blackbody_colors: Floats  # rows of kelvin, R, G, B


def calibrate_curves(curves: Floats) -> SimulatedCamera:
    """For curves (3, W) on the wavelengths of `spectra`."""
    curves, lights = curves / curves.max(), blackbodies(_KELVINS)
    colors = responses(curves, lights, typical_reflectances())
    sharpening = fit_sharpening(colors, also_positive=responses(curves, lights, saturated_reflectances()))
    whites = normalized(blackbodies(_PROFILE_KELVINS) @ curves.T)
    return SimulatedCamera(colors, sharpening, np.column_stack([_PROFILE_KELVINS, whites]))
