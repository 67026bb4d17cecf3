import numpy as np
import pytest

from realtime.methods.flash.camera_settings import (
    SettingsChange,
    fit_masking_model,
    flash_fired,
    leave_one_out,
    masking_gains,
    masking_terms,
)

SHOT = {"ExposureTime": 1 / 30, "FNumber": 2.8, "ISOSpeedRatings": 400}


def test_each_setting_changes_the_gain_by_its_stops():
    for tag, value, gain in [
        ("ExposureTime", 1 / 60, 0.5),
        ("FNumber", 5.6, 0.25),
        ("ISOSpeedRatings", (800,), 2),
    ]:
        assert SettingsChange.from_exif(SHOT, SHOT | {tag: value}).gain == pytest.approx(gain)


@pytest.mark.parametrize("bad", [None, 0, -1, "fast", float("nan"), ()])
def test_a_setting_that_one_picture_lacks_gives_no_gain(bad):
    assert SettingsChange.from_exif(SHOT, SHOT | {"FNumber": bad}) is None


def test_a_manual_lens_needs_no_aperture():
    assert SettingsChange.from_exif({"ExposureTime": 2}, {"ExposureTime": 1}).gain == pytest.approx(0.5)


def test_the_flash_tag_is_a_bit_field():
    assert [flash_fired(exif) for exif in ({"Flash": 0x19}, {"Flash": 0x10}, {})] == [True, False, None]


def test_exposure_values_of_zero_or_of_either_sign_are_defined():
    for before, after in [(1, 0.5), (4, 0.25)]:  # at f/1, EV goes from 0 to 1, and from -2 to 2
        change = SettingsChange.from_exif({"ExposureTime": before}, {"ExposureTime": after})
        assert masking_terms(change, np.ones(3))[0, 0] == pytest.approx(np.log(before / after))


def test_the_terms_are_in_the_papers_order():
    assert masking_terms(SettingsChange(2, 3), np.exp([5.0] * 3))[0] == pytest.approx(
        [2, 3, 5, 4, 9, 25, 6, 15, 10]
    )


def test_nine_parameters_are_recovered_and_a_left_out_pair_is_not_seen():
    random = np.random.default_rng(0)
    model = random.normal(0, 0.3, 9)
    terms = np.array(
        [masking_terms(SettingsChange(*random.normal(size=2)), random.uniform(0.5, 2, 3)) for _ in range(20)]
    )
    gains = masking_gains(model, terms)
    assert fit_masking_model(terms, gains) == pytest.approx(model, abs=0.01)
    assert leave_one_out(terms, gains * np.array([5] + [1] * 19)[:, None])[0] == pytest.approx(
        gains[0], rel=0.01
    )
