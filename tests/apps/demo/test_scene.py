import itertools

import numpy as np
import pytest

from realtime.apps.demo.scene import DemoScene
from realtime.apps.demo.still_life import shapes_at
from realtime.color.blackbody import blackbody_color
from realtime.color.chromaticity import angular_error
from realtime.color.transfer import encode
from realtime.support.arrays import from_unit
from realtime.support.errors import ConfigError

SIZE = 320, 180


@pytest.mark.parametrize("size", [(1, 1), (17, 33), (200, 3), SIZE])
def test_any_size_renders(size):
    truth = DemoScene(*size, flash=1).truth(1.0)
    assert truth.image.shape == (size[1], size[0], 3)
    assert all(np.isfinite(layer).all() and layer.min() >= 0 for layer in vars(truth).values())
    assert truth.light.min() > 0


def test_an_empty_size_is_refused():
    with pytest.raises(ConfigError, match="0x10"):
        DemoScene(0, 10)


def test_frames_move_depend_on_time_alone_and_repeat():
    scene = DemoScene(*SIZE)
    frames = list(itertools.islice(scene.frames(fps=2), 3))
    assert [frame.timestamp for frame in frames] == [0, 0.5, 1]
    assert (frames[0].image != frames[2].image).mean() > 0.2
    assert np.array_equal(frames[2].image, scene.truth(1).image)
    assert np.abs(scene.frame(1 + scene.period).image - frames[2].image.astype(int)).mean() < 0.01


def test_the_truth_explains_the_picture():
    truth = DemoScene(*SIZE).truth(2)
    error = np.abs(truth.reflectance * truth.light + truth.gloss - truth.linear)
    assert np.percentile(error, 75) < 1e-6
    assert np.percentile(error, 99) < 0.03
    assert np.abs(from_unit(encode(truth.linear), np.uint8) - truth.image.astype(int)).max() <= 1
    assert (truth.image == 255).any(-1).mean() < 0.01


def test_a_full_shadow_has_no_sun_and_only_shadows_are_lifted():
    truth, sunless = DemoScene(*SIZE).truth(2), DemoScene(*SIZE, sun=0).truth(2)
    shadow, lit = truth.shadow_mask == 1, truth.shadow_mask == 0
    assert 0.05 < shadow.mean() < 0.3
    assert ((truth.shadow_mask > 0.1) & (truth.shadow_mask < 0.9)).mean() > 0.01
    assert np.percentile(np.abs(truth.light - sunless.light)[shadow], 95) < 1e-6
    assert np.array_equal(truth.unshadowed[lit], truth.linear[lit])
    assert np.median((truth.unshadowed / truth.linear)[shadow]) > 1.3
    assert not sunless.shadow_mask.any()


def test_the_lamps_are_warm_on_the_left_and_cold_on_the_right():
    light = DemoScene(*SIZE, sun=0, sky=0).truth().light
    left, right = light[:, :40].mean((0, 1)), light[:, -40:].mean((0, 1))
    assert left[0] > 2 * left[2]
    assert right[2] > 2 * right[0]


def test_the_flash_adds_its_own_light_and_narrow_shadows():
    truth = DemoScene(*SIZE, sun=0, sky=0, lamps=0, flash=1).truth()
    assert angular_error(truth.light.mean((0, 1)), blackbody_color(5500)) < 0.1
    assert 0.002 < (truth.flash_shadow_mask > 0.5).mean() < 0.05


def test_the_shapes_fit_the_packets_bit_set():
    assert len(shapes_at(0)) < 64
