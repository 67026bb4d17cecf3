import numpy as np
import pytest

from benchmarks import flash
from realtime.color.transfer import decode
from realtime.media.stills.reader import read_still
from realtime.methods.invariant.calibration.spectra import gaussian_camera, typical_reflectances
from realtime.pipeline.flash_pair import correct_flash_pair
from tests.helpers.requirements import public_data, require_module


def test_eight_lights_are_named_on_unseen_surfaces():
    require_module("colour")
    assert (
        flash.naming_rate(gaussian_camera(width_nm=30), typical_reflectances(), typical_reflectances(seed=1))
        >= 0.95
    )


@pytest.mark.parametrize("checks", [flash.light_names, flash.real_pairs, flash.real_exposures])
def test_the_checks_hold_on_public_data(checks):
    public_data("flash")
    verdicts = [check.passed for check in checks(public_data("calibration").parent)]
    assert True in verdicts
    assert False not in verdicts


@pytest.mark.parametrize(
    ("ambient", "lit_by_flash", "shadow", "lit"),  # model-labelled places, as fractions across and down
    [
        ("faid/Objects_027_ambient.png", "Objects_027_flash.png", (0.37, 0.58), (0.48, 0.62)),
        ("faid/Objects_115_ambient.png", "Objects_115_flash.png", (0.79, 0.3), (0.85, 0.3)),
        ("petschnigg/potsdetail_01_noflash.png", "potsdetail_00_flash.png", (0.64, 0.08), (0.735, 0.08)),
    ],
)
def test_real_cast_shadows_are_clearly_reduced(ambient, lit_by_flash, shadow, lit):
    path = public_data(f"flash/{ambient}")
    picture = read_still(path).image
    result = correct_flash_pair(picture, read_still(path.with_name(lit_by_flash)).image)

    def step(image):
        places = (np.array([shadow, lit]) * image.shape[1::-1]).astype(int)
        inside, outside = (decode(image[y - 6 : y + 6, x - 6 : x + 6]).mean() for x, y in places)
        return np.log(outside / inside)

    assert step(picture) > 0.25
    assert abs(step(result.image)) < step(picture) / 2
