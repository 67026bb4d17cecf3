"""The network runs only as often as the picture changes, and the maps keep up all the same."""

import numpy as np
import pytest

from realtime import Pipeline
from realtime.color.blackbody import blackbody_color
from realtime.compiled.threads import set_thread_count
from realtime.methods.scene import watcher
from realtime.methods.scene.network import find_maps
from tests.helpers.pictures import photo, under_light
from tests.helpers.shadow_scenes import paving


@pytest.fixture
def looks(monkeypatch):
    calls = []
    monkeypatch.setattr(watcher, "find_maps", lambda *inputs: calls.append(1) or find_maps(*inputs))
    return calls


def test_stages_that_share_it_run_it_once_for_each_new_picture(looks):
    pipeline = Pipeline(["exposure", "shadow-free", "shadow-mask"])
    for name in ("astronaut", "coffee", "rocket", "chelsea", "coffee"):
        pipeline.process(photo(name, (160, 90)))
    assert len(looks) == 5


@pytest.mark.parametrize(("preset", "count"), [("exposure", 2), ("shadow-free", 6)])
def test_a_still_picture_is_seldom_looked_at(looks, preset, count):
    pipeline, image = Pipeline(preset), photo(size=(160, 120))
    for _ in range(80):
        pipeline.process(image)
    assert len(looks) == count


def test_between_looks_the_mask_follows_a_pan(looks):
    scene, pipeline = paving(), Pipeline("shadow-mask")
    for shift in range(0, 54, 6):
        mask = pipeline.process(np.roll(scene.image, shift, 1)).image > 127
        assert np.mean(mask != np.roll(scene.cover > 0.5, shift, 1)) < 0.01  # a frame late would be 0.016
    assert len(looks) == 3


def test_networks_in_the_background_give_the_same_pictures_on_any_number_of_threads():
    scene, results = under_light(photo(size=(320, 180)), blackbody_color(3500.0) * 0.6), []
    try:
        for threads in (1, 3):
            set_thread_count(threads)
            pipeline = Pipeline("webcam")
            results.append([pipeline.process(np.roll(scene, 2 * n, 1)).image for n in range(75)])
    finally:
        set_thread_count(None)
    np.testing.assert_array_equal(*results)
