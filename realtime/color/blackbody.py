"""The colour of black-body light, and the temperature of a colour."""

from functools import cache

import numpy as np

from realtime.color.chromaticity import normalized
from realtime.support.arrays import Floats

SECOND_RADIATION_CONSTANT = 1.4388e7  # nanometre kelvins
NARROW_BANDS_NM = np.array([610.0, 540.0, 450.0])
COOLEST_KELVIN, HOTTEST_KELVIN = 2000.0, 25000.0

SRGB_TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def planck(wavelength_nm: Floats, kelvin: float | Floats) -> Floats:
    """Planck's law, scaled to 1 at 560 nm. The arguments broadcast."""
    ratio = np.expm1(SECOND_RADIATION_CONSTANT / (560.0 * kelvin)) / np.expm1(
        SECOND_RADIATION_CONSTANT / (wavelength_nm * kelvin)
    )
    return (560.0 / wavelength_nm) ** 5 * ratio


def _locus_uv(kelvin: float | Floats) -> Floats:
    """The black-body line in CIE 1960 uv, by Krystek's rational fit."""
    t = np.asarray(kelvin, np.float64)
    u = np.polyval([1.28641212e-7, 1.54118254e-4, 0.860117757], t)
    v = np.polyval([4.20481691e-8, 4.22806245e-5, 0.317398726], t)
    u_scale = np.polyval([7.08145163e-7, 8.42420235e-4, 1], t)
    v_scale = np.polyval([1.61456053e-7, -2.89741816e-5, 1], t)
    return np.stack([u / u_scale, v / v_scale], -1)


def _locus_rgb(kelvin: float | Floats) -> Floats:
    u, v = np.moveaxis(_locus_uv(kelvin), -1, 0)
    return np.stack([3 * u, 2 * v, 4 - u - 10 * v], -1) @ np.linalg.inv(SRGB_TO_XYZ).T


_GREY_AT_6500_TO_XYZ = SRGB_TO_XYZ * _locus_rgb(6500.0)


def blackbody_color(kelvin: float | Floats) -> Floats:
    """A black body in linear sRGB, summing to 1, adapted so that 6500 K is exactly grey."""
    return normalized(np.maximum(_locus_rgb(kelvin) / _locus_rgb(6500.0), 1e-3))


@cache
def _locus_table() -> tuple[Floats, Floats]:
    kelvins = 1 / np.linspace(1 / HOTTEST_KELVIN, 1 / COOLEST_KELVIN, 1841)
    return kelvins, _locus_uv(kelvins)


def color_temperature(light: Floats) -> float:
    """Correlated colour temperature of a linear sRGB colour, within 2000 to 25000 K.

    For a camera's raw RGB, or a picture that was already balanced, this is the temperature of the
    cast as it appears on screen, not that of the lamp.
    """
    x, y, z = _GREY_AT_6500_TO_XYZ @ normalized(light)
    kelvins, locus = _locus_table()
    return float(kelvins[np.argmin(((locus - np.array([4 * x, 6 * y]) / (x + 15 * y + 3 * z)) ** 2).sum(-1))])


def tint_color(tint: float) -> Floats:
    """Across the black-body line, as linear sRGB gains: half a stop less of green at 1."""
    return np.array([1, 2 ** (-tint / 2), 1], np.float32)


def temperature_and_tint(light: Floats) -> tuple[float, float]:
    """Those whose `blackbody_color` times `tint_color` is this colour, as far as a black body goes."""
    kelvins, (red, green, blue) = _locus_table()[0], np.log2(light)
    locus = np.log2(blackbody_color(kelvins))
    nearest = np.abs(locus[:, 0] - locus[:, 2] - (red - blue)).argmin()
    return float(kelvins[nearest]), float((red - 2 * green + blue) - locus[nearest] @ (1, -2, 1))
