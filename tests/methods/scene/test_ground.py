import numpy as np

from realtime.color.transfer import decode, encode
from realtime.methods.scene.ground import GroundMemory
from realtime.support.arrays import to_unit
from tests.helpers.pictures import photo

VIEW = to_unit(photo("coffee", (96, 64)))
PATCH = np.s_[20:40, 30:50]


def marked():
    plane = np.zeros(VIEW.shape[:2], np.float32)
    plane[PATCH] = 1
    return plane


def darkened():
    return VIEW * (1 - 0.6 * marked()[..., None])


def watch(memory, picture, seconds, shadow=None, things=None):
    """The ground as it is recalled for the last frame."""
    nothing = np.zeros(picture.shape[:2], np.float32)
    for _ in range(max(round(10 * seconds), 1)):
        ground = memory.recall(picture, 0.1)
        memory.learn(picture, *(nothing if each is None else each for each in (shadow, things)), 0.1)
    return ground


def settled():
    memory = GroundMemory()
    assert watch(memory, VIEW, 0.2) is None
    assert watch(memory, VIEW, 1).known.min() == 1
    return memory


def test_a_shadow_or_a_thing_that_lingers_does_not_become_the_ground():
    for passing in ({"shadow": marked()}, {"things": marked()}):
        ground = watch(settled(), darkened(), 10, **passing)
        assert np.abs(ground.color - VIEW).max() < 0.03 and ground.lit.min() > 0.8


def test_anything_else_that_stays_does():
    assert np.abs(watch(settled(), darkened(), 4).color - darkened()).max() < 0.03


def test_ground_that_was_first_seen_in_shadow_is_learnt_when_the_shadow_goes():
    memory = GroundMemory()
    assert watch(memory, darkened(), 1, shadow=marked()).lit[PATCH].max() == 0
    ground = watch(memory, VIEW, 3)
    assert np.abs(ground.color - VIEW).max() < 0.03 and ground.lit[PATCH].mean() > 0.9


def test_it_follows_the_cameras_exposure():
    dimmer = encode(decode(VIEW) * 0.7)
    assert np.abs(watch(settled(), dimmer, 0).color - dimmer).mean() < 0.004


def test_it_is_dropped_when_the_camera_moves_or_time_jumps():
    assert watch(settled(), np.roll(VIEW, 2, axis=1), 0) is None
    assert settled().recall(VIEW, np.inf) is None
    memory = GroundMemory()
    assert all(watch(memory, np.roll(VIEW, shift, axis=1), 0) is None for shift in range(30))
