import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime import ConfigError, Pipeline
from realtime.methods.scene.network import PIXELS, WEIGHTS, find_maps, picture_shape
from realtime.support.arrays import resized, to_unit
from tests.helpers.pictures import photo
from tests.helpers.shadow_scenes import paving


def maps_of(image):
    height, width = picture_shape(image.shape)
    return find_maps(resized(to_unit(image), (height, width)), np.zeros((4, height // 2, width // 2)))


def at(plane, x, y):
    return plane[int(y * plane.shape[0]), int(x * plane.shape[1])]


@given(st.integers(1, 16000), st.integers(1, 16000))
def test_any_frame_gets_a_picture_that_halves_evenly_and_costs_much_the_same(height, width):
    down, across = picture_shape((height, width))
    assert down % 32 == across % 32 == 0
    assert 0.9 < down * across / PIXELS < 1.1
    assert (down > across) == (height > width)


def test_it_finds_a_person_and_her_face_in_a_photo_that_it_never_saw():
    maps = maps_of(photo("astronaut", (256, 256)))
    assert min(at(maps.faces, 0.47, 0.26), at(maps.people, 0.44, 0.12), at(maps.things, 0.35, 0.55)) > 0.6
    assert max(at(maps.faces, 0.35, 0.55), at(maps.people, 0.68, 0.1)) < 0.2


def test_a_shadow_is_no_thing():
    scene = paving()
    maps = maps_of(scene.image)
    assert maps.things.max() < 0.3
    assert np.mean((resized(maps.shadow_odds, scene.cover.shape) > 0) == (scene.cover > 0.5)) > 0.98


def test_all_the_weights_take_under_ten_megabytes():
    assert 5e6 < sum(path.stat().st_size for path in WEIGHTS.parents[1].rglob("*.onnx")) < 1e7


def test_threads_do_not_change_the_maps():
    picture = to_unit(photo(size=(256, 160)))
    np.testing.assert_array_equal(*(find_maps(picture, None, threads).shadow_odds for threads in (1, 2)))


def test_an_accelerator_that_is_not_installed_is_refused_with_its_package(tmp_path):
    Pipeline("shadow-mask", settings={"accelerator": "tensorrt"}).save(tmp_path / "mine.yaml")
    with pytest.raises(ConfigError, match="onnxruntime-gpu"):
        Pipeline(tmp_path / "mine.yaml").process(photo(size=(64, 48)))
    assert Pipeline("shadow-mask").process(photo(size=(64, 48))).image.shape == (48, 64)
