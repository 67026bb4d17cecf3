"""Loads measured spectra and chart colours from the `calibration` folder of the public data."""

from pathlib import Path

import numpy as np

from realtime.methods.invariant.calibration.spectra import resampled
from realtime.support.arrays import Floats


def camera_curves(data: Path, pattern: str = "*") -> dict[str, Floats]:
    """Sensitivities (3, W) by file name."""
    tables = {
        path.stem: np.loadtxt(path, delimiter=",", skiprows=1)
        for path in sorted(data.glob(f"calibration/camera_sensitivities/{pattern}.csv"))
    }
    return {name: resampled(table[:, 0], table[:, 1:].T) for name, table in tables.items()}


def reflectances(data: Path, name: str) -> Floats:
    """Surfaces (S, W) of `vrhel_170`, `munsell_1269` or `sfu_1995`."""
    archive = np.load(data / "calibration" / "reflectances" / f"{name}.npz")
    return resampled(archive["wavelength"], archive["reflectance"])


def gehler_patches(data: Path) -> dict[str, Floats]:
    """Each camera's chart colours (photos, 24, 3), linear in 0..1, less photos with unusable patches."""
    from scipy.io import loadmat

    levels = loadmat(data / "calibration/gehler_chart_patches/colourchecker_gamma1_bit12.mat")["real_rgb"]
    cameras = {"Canon 1D": levels[:86], "Canon 5D": levels[86:] - 129}
    return {name: each[((each > 4) & (each < 3300)).all((1, 2))] / 4095 for name, each in cameras.items()}
