import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime import ConfigError
from realtime.color import curves
from realtime.color.renditions import changed_like, rendition
from realtime.color.transfer import decode, encode
from realtime.support.arrays import from_unit, to_unit
from tests.helpers.requirements import require_module

THEIRS = {
    "S-Log3": ("S-Log3", "S-Gamut3.Cine"),
    "V-Log": ("V-Log", "V-Gamut"),
    "C-Log3": ("Canon Log 3", "Cinema Gamut"),
    "D-Log": ("D-Log", "DJI D-Gamut"),
    "LogC3": ("ARRI LogC3", "ARRI Wide Gamut 3"),
    "Apple Log": ("Apple Log Profile", "ITU-R BT.2020"),
}
SIGNALS = np.linspace(0, 1, 1024)
CURVES = [
    *curves.LOG_CURVES.values(),
    *(curves.Curve(each, curves.BT2020_PRIMARIES) for each in (curves.pq, curves.hlg)),
]


@pytest.fixture(scope="module")
def colour():
    with warnings.catch_warnings(), np.printoptions():  # it warns of its extras, and changes NumPy's printing
        warnings.simplefilter("ignore")
        return require_module("colour")


@pytest.mark.parametrize("name", curves.LOG_CURVES)
def test_each_log_curve_and_gamut_is_as_colour_science_has_it(colour, name):
    curve, (function, gamut) = curves.log_curve(name), THEIRS[name]
    np.testing.assert_allclose(curve.to_light(SIGNALS), colour.log_decoding(SIGNALS, function), 1e-4, 1e-5)
    np.testing.assert_allclose(curve.primaries, colour.RGB_COLOURSPACES[gamut].primaries, atol=1e-4)


def test_so_are_pq_and_hlg(colour):
    np.testing.assert_allclose(203 * curves.pq(SIGNALS), colour.models.eotf_ST2084(SIGNALS), 1e-6, 1e-9)
    np.testing.assert_allclose(
        curves.hlg_scene(SIGNALS), colour.models.oetf_inverse_BT2100_HLG(SIGNALS), 1e-5
    )


def test_names_are_read_as_people_type_them():
    assert curves.log_curve("slog3") is curves.LOG_CURVES["S-Log3"]
    assert curves.log_curve("Canon Log 3") is curves.LOG_CURVES["C-Log3"]
    with pytest.raises(ConfigError, match="choose from S-Log3"):
        curves.log_curve("S-Log2")


@given(st.sampled_from(CURVES), st.integers(0, 999))
def test_no_change_to_a_rendition_gives_the_same_signal(curve, seed):
    signal = np.random.default_rng(seed).integers(0, 2**16, (5, 7, 3), np.uint16)
    shown = rendition(signal, curve)
    np.testing.assert_array_equal(changed_like(signal, shown, shown, curve), signal)


@given(st.sampled_from(CURVES), st.floats(0.3, 0.99), st.floats(0.02, 3))
def test_a_gain_on_a_rendition_is_that_gain_in_linear_light_even_above_white(curve, gain, light):
    level = np.interp(light, curve.to_light(SIGNALS), SIGNALS)
    signal = from_unit(np.full((2, 2, 3), level, np.float32), np.uint16)
    shown = rendition(signal, curve)
    result = changed_like(signal, shown, from_unit(encode(decode(shown) * gain), np.uint16), curve)
    np.testing.assert_allclose(curve.to_light(to_unit(result)), gain * curve.to_light(to_unit(signal)), 0.005)
