import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.flash_scenes import flat_scene, lab_error, overlap, recorded, still_life
from realtime.apps.demo.scene import DemoScene
from realtime.color.blackbody import blackbody_color
from realtime.color.chromaticity import angular_error
from realtime.color.transfer import decode
from realtime.pipeline.flash_pair import correct_flash_pair
from realtime.support.arrays import from_unit
from realtime.support.errors import ConfigError, EvenlightError, FrameError
from tests.helpers.pictures import as_type, photo

SMALL = 240, 180


@pytest.mark.parametrize(("seed", "size"), [(0, (480, 360)), (1, (201, 301)), (2, (1000, 700))])
def test_a_rendered_shadow_is_found_and_gone(seed, size):
    scene = flat_scene(seed, size)
    ambient, flash = scene.shoot(0.7, moved=(2.5, -1.5, 0.2))
    result = correct_flash_pair(ambient, flash)
    assert overlap(result.shadow_mask > 0.5, scene.shadow) >= 0.9
    before, after = (lab_error(each, scene.unshadowed) for each in (ambient, result.image))
    assert after[scene.shadow].mean() < before[scene.shadow].mean() / 5
    assert after[~scene.shadow].mean() < 1.2
    assert (result.image == ambient).all(-1)[~scene.shadow].mean() > 0.5


def test_the_still_life_loses_its_shadows_and_gains_none_from_the_flash():
    scene = still_life(5, lamps=0)
    result = correct_flash_pair(*scene.shoot(0.7))
    assert overlap(result.shadow_mask > 0.5, scene.shadow) >= 0.9
    assert lab_error(result.image, scene.unshadowed)[scene.shadow].mean() < 5
    flash_shadow = DemoScene(flash=1).truth(5).flash_shadow_mask > 0.9
    assert result.flash_mask[flash_shadow].mean() > 0.7
    assert result.flash_mask.mean() < 0.08


def test_a_flash_highlight_within_a_shadow_is_not_copied():
    scene = flat_scene(2, SMALL)
    y, x = np.argwhere(scene.shadow)[scene.shadow.sum() // 2]
    scene.flash[y : y + 3, x : x + 3] += 0.5
    result = correct_flash_pair(*scene.shoot())
    assert result.flash_mask[y + 1, x + 1] == 1
    assert decode(result.image)[y + 1, x + 1].mean() < scene.unshadowed[y + 1, x + 1].mean() + 0.05


def test_a_picture_without_shadows_stays_as_it_is():
    scene = flat_scene(1, SMALL)
    ambient = recorded(scene.unshadowed)
    result = correct_flash_pair(ambient, recorded(scene.unshadowed + scene.flash, 1), exposure=1)
    assert not result.shadow_mask.any()
    assert np.array_equal(result.image, ambient)


@pytest.mark.parametrize("kelvin", [2800, 4500, 9000])
def test_the_light_is_found_on_the_black_body_line_and_balanced(kelvin):
    pictures = flat_scene(1, SMALL, kelvin=kelvin).shoot(0.6)
    result = correct_flash_pair(*pictures, remove_shadows=False, white_balance=True)
    assert abs(1e6 / result.temperature - 1e6 / kelvin) < 12
    assert angular_error(result.illuminant, blackbody_color(kelvin)) < 1.5
    neutral = flat_scene(1, SMALL, kelvin=6500).ambient
    assert np.median(angular_error(decode(result.image), neutral)) < 1.5
    assert correct_flash_pair(*pictures, flash_temperature=4500).temperature < 0.95 * result.temperature


def test_a_change_of_white_balance_between_the_shots_does_not_mislead():
    scene, balance = flat_scene(3, SMALL, kelvin=3200), np.array([0.6, 1, 1.7])
    result = correct_flash_pair(recorded(scene.ambient * balance), recorded(scene.ambient + scene.flash, 1))
    assert result.temperature == pytest.approx(3200, abs=250)
    assert angular_error(result.illuminant, blackbody_color(3200) * balance) < 2.5


def test_types_orders_and_encodings_agree_and_inputs_are_kept():
    pictures = flat_scene(0, SMALL).shoot(0.7)
    for each in pictures:
        each.flags.writeable = False
    expected = correct_flash_pair(*pictures).image
    assert np.array_equal(
        correct_flash_pair(*(each[..., ::-1] for each in pictures), channel_order="bgr").image[..., ::-1],
        expected,
    )
    deep = correct_flash_pair(*(as_type(each, np.uint16) for each in pictures)).image
    linear = correct_flash_pair(*map(decode, pictures), encoding="linear").image
    assert (deep.dtype, linear.dtype) == (np.uint16, np.float32)
    assert np.abs(decode(deep) - decode(expected)).mean() < 0.002
    assert np.abs(linear - decode(expected)).mean() < 0.002


def test_wrong_arguments_are_named():
    picture = photo(size=(32, 32))
    for options in ({"flash_temperature": 55}, {"exif": {}}, {"encoding": "log"}, {"channel_order": "grb"}):
        with pytest.raises(ConfigError):
            correct_flash_pair(picture, picture, **options)
    with pytest.raises(FrameError):
        correct_flash_pair(picture, picture[..., 0])


@pytest.mark.filterwarnings("error")
@given(
    st.integers(0, 999),
    st.integers(16, 60),
    st.integers(16, 60),
    st.sampled_from([1, 4, 16]),
    st.sampled_from([1, 3]),
)
def test_any_forced_pair_gives_finite_results_or_a_message(seed, height, width, block, colors):
    random = np.random.default_rng(seed)
    cells = random.normal(0.5, random.uniform(0, 1), (2, 60 // block + 1, 60 // block + 1, colors))
    ambient, flash = (
        from_unit(cells, np.float32)
        .repeat(block, 1)
        .repeat(block, 2)
        .repeat(3 // colors, 3)[:, :height, :width]
    )
    try:
        result = correct_flash_pair(ambient, flash, force=True, white_balance=True)
    except EvenlightError as error:
        assert "almost all" in str(error)
    else:
        assert all(
            np.isfinite(each).all() for each in (result.image, result.illuminant, result.exposure_gains)
        )
