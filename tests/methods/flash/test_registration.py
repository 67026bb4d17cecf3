import cv2
import numpy as np
import pytest

from benchmarks.flash_scenes import flat_scene
from realtime.color.transfer import decode
from realtime.methods.flash.registration import align


@pytest.mark.parametrize("moved", [(0, 0, 0), (3.4, -2.2, 0), (-17, 9, 0), (2, 1, 1.0)])
def test_a_hands_movement_is_found_despite_the_change_of_light(moved):
    ambient, flash = map(decode, flat_scene(0, (321, 240)).shoot(0.6, moved=moved))
    truth = cv2.getRotationMatrix2D((321 / 2, 120), moved[2], 1)
    truth[:, 2] += moved[:2]
    alignment = align(ambient, flash)
    corners = np.array([[0, 0, 1], [321, 0, 1], [0, 240, 1], [321, 240, 1]])
    assert np.abs(corners @ (alignment.warp - truth).T).max() < 0.3
    assert alignment.apply(flash)[1].all() == (moved == (0, 0, 0))


def test_different_scenes_do_not_match():
    assert align(flat_scene(0).ambient, flat_scene(1).ambient).match < 0.1
