import pytest

from benchmarks import invariant_papers as papers
from tests.helpers.requirements import public_data, require_module

MISSED = {  # docs/results.md has their figures
    "entropies": [
        "Vrhel at [620, 550, 450] nm, quadratic",
        "Vrhel at [600, 530, 460] nm, quadratic",
        "Canon 5D, 190 charts, shannon",
    ],
    "two_lights": ["Kawakami, 495 of 500 pairs"],
}


@pytest.mark.parametrize("checks", [papers.canon_10d, papers.entropies, papers.sharpening, papers.two_lights])
def test_the_papers_figures_hold_on_measured_spectra_but_for_the_known_misses(checks):
    require_module("colour")
    judged = [check for check in checks(public_data("calibration").parent) if check.passed is not None]
    assert any(check.passed for check in judged)
    missed = [check.text.partition(":")[0] for check in judged if not check.passed]
    assert missed == MISSED.get(checks.__name__, [])
