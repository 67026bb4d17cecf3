import numpy as np
import pytest

from realtime.methods.scene.ground import Ground
from realtime.methods.scene.network import Maps
from realtime.methods.shadows.regions import lifted_share, near_heads, protected
from realtime.methods.shadows.relighting import as_on_skin, with_ground, within_lit


def test_a_region_is_lifted_or_left_as_a_whole():
    chance = np.full((40, 60), 0.05, np.float32)
    chance[5:35, 2:18], chance[5:35, 22:38], chance[20, 50] = 0.95, 0.5, 0.99
    chance[10:12, 5:7] = 0.5
    result = lifted_share(chance)
    assert (result[20, 10], result[10, 5]) == pytest.approx((1, 0.5))
    assert not result[:, 20:].any()


@pytest.mark.parametrize(("side", "is_free"), [(4, False), (24, True)])
def test_things_are_protected_but_for_a_face_near_the_camera(side, is_free):
    things, faces = np.zeros((2, 80, 100), np.float32)
    things[5:, 30:70] = faces[25 - side // 2 :][:side, 50 - side // 2 :][:, :side] = 1
    maps = Maps(np.zeros((160, 200), np.float32), things, things, faces)
    result = protected(maps, near_heads(maps))
    assert (result[50, 100], result[150, 100], result[50, 10]) == (not is_free, 1, 0)


def test_a_shadow_on_a_face_is_relit_in_the_colour_of_its_lit_skin():
    skin, share = np.float32([0.8, 0.6, 0.5]), np.zeros((40, 40), np.float32)
    share[:, :20] = 1
    picture = np.float32((skin + 0.055) * (1 - 0.4 * share[..., None]) - 0.055)
    greenish, everywhere = share[..., None] * np.float32([0.35, 0.55, 0.3]), np.ones_like(share)
    lost = as_on_skin(greenish, picture, everywhere, everywhere)
    np.testing.assert_allclose(
        (picture + 0.055) / (1 - lost) - 0.055, np.broadcast_to(skin, lost.shape), atol=0.01
    )


def test_a_lit_gap_inside_the_mask_is_not_lifted_and_the_shadow_around_it_is():
    level, chance = np.full((60, 60), 0.7, np.float32), np.zeros((60, 60), np.float32)
    level[20:, 20:], chance[20:, 20:] = 0.4, 1
    level[20:, 30:34] = 0.7
    lost = within_lit(chance[..., None] * np.float32([0.4, 0.4, 0.4]), level, chance)
    assert lost[30, 32].max() < 0.01 and lost[30, 25].min() > 0.39


def test_a_coloured_thing_is_not_painted_over_with_the_remembered_ground():
    ones = np.ones((8, 8), np.float32)
    ground = Ground(np.full((8, 8, 3), 0.7, np.float32), ones, ones)

    def lost(color):
        picture = ones[..., None] * np.float32(color)
        return with_ground(0 * picture, picture, ground, ones)[4, 4].mean()

    assert lost((0.35, 0.4, 0.45)) == pytest.approx(0.4, abs=0.01)
    assert lost((0.6, 0.1, 0.1)) == lost((0.1, 0.35, 0.65)) == 0


def test_the_remembered_ground_is_blended_in_as_defined():
    random = np.random.default_rng(0)
    lost, color = np.float32(random.uniform(0.1, 0.9, (2, 21, 35, 3)))
    known, lit = random.random((2, 21, 35), np.float32)
    picture = color * np.float32(random.uniform(0.3, 1, (21, 35, 1)) + random.normal(0, 0.05, color.shape))
    seen = (1 - (picture + 0.055) / (color + 0.055)).clip(0, 0.9)
    red, green, blue = np.moveaxis(seen, -1, 0)
    oddness = np.maximum(np.abs(red - blue - 0.11) - 0.11, np.abs(green - (red + blue) / 2))
    applied = 0.8 * (seen.mean(-1) / 0.03 - 1).clip(0, 1) * (2 - oddness / 0.07).clip(0, 1)
    trust = (known * (3 * lit - 1).clip(0, 1))[..., None]
    found = with_ground(lost, picture, Ground(color, known, lit), np.full_like(lit, 0.4))
    np.testing.assert_allclose(found, lost + trust * (seen * applied[..., None] - lost), atol=1e-4)
