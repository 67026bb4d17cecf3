"""evenlight calibrate curves"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from realtime.apps.calibrate.curve_table import read_curves
from realtime.apps.calibrate.output import Calibration
from realtime.apps.calibrate.patches import from_patches
from realtime.methods.invariant.calibration.from_curves import calibrate_curves
from realtime.methods.invariant.calibration.spectra import WAVELENGTHS_NM, gaussian_camera, resampled
from realtime.support.errors import ConfigError
from realtime.support.notices import log

_BAND_NM = 4.0  # as narrow as a band can be and still sit between two samples of a spectrum
_MOST_IGNORED = 0.1  # of a channel's response, outside the visible range, before the user is told


def from_curve_file(path: Path, *, sharpen: bool) -> Calibration:
    wavelengths, measured = read_curves(path)
    outside = (wavelengths < WAVELENGTHS_NM[0]) | (wavelengths > WAVELENGTHS_NM[-1])
    ignored = (np.trapezoid(measured * outside, wavelengths) / np.trapezoid(measured, wavelengths)).max()
    if ignored > _MOST_IGNORED:
        log.warning("%.0f%% of a channel's response is outside 400 to 700 nm, and is ignored", 100 * ignored)
    camera = calibrate_curves(resampled(wavelengths, measured))
    calibration = from_patches(camera.colors, camera.sharpening if sharpen else None)
    return replace(calibration, matrices=calibration.matrices | {"blackbody_colors": camera.blackbody_colors})


def from_wavelengths(peaks_nm: list[float]) -> Calibration:
    """Peaks say nothing of the channels' gains, so the camera counts as balanced for 6500 K."""
    if len(peaks_nm) != 3 or not 700 >= peaks_nm[0] > peaks_nm[1] > peaks_nm[2] >= 400:
        raise ConfigError(
            "--wavelengths takes red, green and blue peaks from 400 to 700 nm, like 610,540,450"
        )
    camera = calibrate_curves(gaussian_camera(peaks_nm, _BAND_NM))
    lights = camera.blackbody_colors.copy()
    lights[:, 1:] /= 3 * lights[lights[:, 0] == 6500, 1:]
    return replace(from_patches(camera.colors, None), matrices={"blackbody_colors": lights})
