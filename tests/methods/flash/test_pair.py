import numpy as np
import pytest

from benchmarks.flash_scenes import flat_scene, recorded
from realtime.color.transfer import decode
from realtime.methods.flash.pair import register
from realtime.support.errors import ConfigError, EvenlightError

SCENE = flat_scene(3, (240, 180))
HALVED = {"ExposureTime": 0.02}, {"ExposureTime": 0.01}


def shots(gain=0.5):
    return [decode(each) for each in SCENE.shoot(np.array(gain))]


@pytest.mark.parametrize("gains", [(1, 1, 1), (0.3, 0.3, 0.3), (0.75, 0.6, 0.4)])
def test_shadows_give_the_gains_and_the_pure_flash(gains):
    found = register(*shots(gains))
    assert found.exposure.source == "shadows"
    assert found.exposure.gains == pytest.approx(gains, rel=0.05)
    assert np.median(np.abs(found.pair.pure_flash / (SCENE.flash * gains) - 1)) < 0.12


def test_the_gains_are_those_of_equation_6_17_on_one_marked_shadow():
    plain = flat_scene(5, (240, 180), reflectance=np.full((180, 240, 3), 0.5, np.float32))
    ambient = plain.ambient
    flash = (ambient + 0.1) * np.float32([0.8, 0.6, 0.5])
    step = [each[~plain.shadow].mean(0) - each[plain.shadow].mean(0) for each in (flash, ambient)]
    assert register(ambient, flash).exposure.gains == pytest.approx(step[0] / step[1], rel=0.01)


def test_exif_comes_first_unless_the_pictures_contradict_it():
    assert register(*shots(0.5), exif=HALVED).exposure.source == "exif"
    assert register(*shots(0.8), exif=HALVED).exposure.source == "shadows"
    assert register(*shots(0.8), exif=HALVED, exposure="exif").exposure.gains == pytest.approx([0.5] * 3)


def test_a_masking_model_comes_before_exif():
    found = register(*shots(0.25), exif=HALVED, masking_model=(-2, *[0] * 8), force=True).exposure
    assert (found.source, found.gains) == ("model", pytest.approx([0.25] * 3))


@pytest.mark.parametrize(
    ("exposure", "exif"),
    [("exif", ({}, {})), ("model", HALVED), ("shadow", HALVED), (0, HALVED), (np.nan, HALVED)],
)
def test_an_exposure_that_cannot_be_had_is_refused(exposure, exif):
    with pytest.raises(ConfigError, match="exposure"):
        register(*shots(), exposure=exposure, exif=exif)


def test_without_shadows_equal_exposures_are_guessed():
    found = register(SCENE.unshadowed, SCENE.unshadowed + SCENE.flash).exposure
    assert (found.source, found.gains.tolist()) == ("guess", [1, 1, 1])


@pytest.mark.parametrize("gain", [0.4, 1])
@pytest.mark.parametrize("seed", range(4))
def test_swapped_pictures_are_told_from_the_pictures_alone(seed, gain):
    ambient, flash = map(decode, flat_scene(seed, (240, 180)).shoot(gain))
    register(ambient, flash)
    with pytest.raises(EvenlightError, match="swapped"):
        register(flash, ambient)


def test_swapped_pictures_are_told_from_exif_or_a_known_exposure():
    with pytest.raises(EvenlightError, match="swapped"):
        register(*shots(), exif=({"Flash": 1}, {"Flash": 0}))
    with pytest.raises(EvenlightError, match="swapped"):
        register(*reversed(shots(1)), exposure=1)


@pytest.mark.parametrize(
    ("power", "gain", "exposure"), [(0, 1, "auto"), (0, 0.5, "auto"), (0.03, 1, "auto"), (0.03, 1, 1)]
)
def test_a_weak_flash_is_named(power, gain, exposure):
    flash = recorded((SCENE.ambient + power * SCENE.flash) * gain, 1)
    with pytest.raises(EvenlightError, match="too weak"):
        register(decode(recorded(SCENE.ambient)), decode(flash), exposure=exposure)


def test_other_faults_are_named():
    ambient, flash = shots()
    for pictures, message in [
        ((ambient, flat_scene(1, (240, 180)).flash), "different scenes"),
        ((ambient, flash[:, :120]), "different shapes"),
        ((ambient * 0, flash), "ambient picture is almost all black"),
        ((ambient, np.ones_like(flash)), "flash picture is almost all burnt out"),
        ((ambient[:1, :1], flash[:1, :1]), "at least 16x16"),
    ]:
        with pytest.raises(EvenlightError, match=message):
            register(*pictures)


def test_a_larger_flash_picture_is_scaled():
    ambient, flash = shots()
    assert register(ambient, flash.repeat(2, 0).repeat(2, 1)).pair.pure_flash.shape == ambient.shape
