"""What a camera with known sensitivity curves records (Lu 2006, eq. 3.10)."""

from collections.abc import Sequence

import numpy as np

from realtime.color.blackbody import NARROW_BANDS_NM, planck
from realtime.support.arrays import Floats

WAVELENGTHS_NM = np.arange(400.0, 701.0, 5.0)  # every spectrum here is sampled at these W points


def resampled(wavelengths_nm: Floats, spectra: Floats) -> Floats:
    """Spectra (N, any samples) as (N, W), with zero outside the measured range."""
    return np.array([np.interp(WAVELENGTHS_NM, wavelengths_nm, each, left=0, right=0) for each in spectra])


def blackbodies(kelvins: Sequence[float] | Floats) -> Floats:
    """The spectra (L, W) of black-body lights."""
    return planck(WAVELENGTHS_NM, np.asarray(kelvins, float)[:, None])


def gaussian_camera(peaks_nm: Sequence[float] | Floats = NARROW_BANDS_NM, width_nm: float = 0.5) -> Floats:
    """Curves (3, W) with that standard deviation. The default width is one sample: a narrow-band camera."""
    curves = np.exp(-0.5 * ((WAVELENGTHS_NM - np.asarray(peaks_nm)[:, None]) / width_nm) ** 2)
    return curves / curves.sum(1, keepdims=True)


def responses(curves: Floats, lights: Floats, reflectances: Floats) -> Floats:
    """Linear RGB (L, S, 3) of each surface (S, W) under each light (L, W), for curves (3, W)."""
    return (lights[:, None] * reflectances) @ curves.T


def typical_reflectances(count: int = 400, seed: int = 0) -> Floats:
    """Made-up surfaces (count, W) that are as smooth and about as colourful as paints and plants."""
    random = np.random.default_rng(seed)
    orders = np.arange(7)
    waves = np.cos(orders[:, None] * np.linspace(0, np.pi, len(WAVELENGTHS_NM)))
    weights = random.normal(size=(count, len(orders))) * [1.0, 0.75, 0.45, 0.25, 0.12, 0.08, 0.05]
    return 0.02 + 0.88 / (1 + np.exp(1 - weights @ waves))


def saturated_reflectances() -> Floats:
    """Surfaces (S, W) that pass or stop one band, as pure as the strongest dyes."""
    edges = [(start, end) for start in range(360, 660, 20) for end in range(start + 80, 760, 20)]
    starts, ends = np.array(edges).T[..., None]
    bands = 1 / (1 + np.exp((starts - WAVELENGTHS_NM) / 8)) / (1 + np.exp((WAVELENGTHS_NM - ends) / 8))
    return 0.02 + 0.88 * np.vstack([bands, 1 - bands])
