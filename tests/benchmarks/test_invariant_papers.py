import pytest

from benchmarks import invariant_papers as papers
from realtime.methods.invariant.calibration.spectra import typical_reflectances
from tests.helpers.requirements import public_data, require_module


@pytest.mark.parametrize("checks", [papers.canon_10d, papers.entropies, papers.sharpening])
def test_the_papers_figures_hold_on_measured_spectra(checks):
    judged = [check for check in checks(public_data("calibration").parent) if check.passed is not None]
    assert judged
    assert [check.text for check in judged if not check.passed] == []


def test_kawakami_beats_the_baseline_on_noisy_daylight():
    require_module("colour")
    errors = papers.two_light_errors(typical_reflectances(), pairs=80, seed=3)
    assert len(errors["Kawakami"]) > 70
    assert errors["Kawakami"].mean() < min(0.063, 0.8 * errors["Finlayson"].mean())
