import numpy as np
import pytest

from realtime.color.blackbody import blackbody_color, color_temperature, planck
from realtime.color.chromaticity import angular_error
from tests.helpers.requirements import require_module


def test_planck_matches_colour_science():
    colour, wavelengths = require_module("colour"), np.arange(400.0, 701, 20)
    expected = colour.colorimetry.planck_law(wavelengths * 1e-9, 3000)
    np.testing.assert_allclose(planck(wavelengths, 3000.0), expected / expected[8], rtol=1e-4)


@pytest.mark.parametrize("kelvin", [2500, 3200, 5000, 10000])
def test_colour_matches_an_integrated_spectrum(kelvin):
    colour = require_module("colour")

    def integrated(kelvin):
        xyz = colour.sd_to_XYZ(colour.sd_blackbody(kelvin))
        return colour.XYZ_to_sRGB(xyz / xyz[1], apply_cctf_encoding=False)

    assert angular_error(blackbody_color(kelvin), integrated(kelvin) / integrated(6500)) < 0.3


@pytest.mark.parametrize("kelvin", [2200, 2856, 4000, 6500, 10000])
def test_temperature_inverts_colour(kelvin):
    assert color_temperature(blackbody_color(kelvin)) == pytest.approx(kelvin, rel=0.015)
