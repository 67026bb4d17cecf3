import numpy as np

from realtime.methods.shadows.fields import spread
from realtime.methods.shadows.regions import filled, find_regions, scene_belief


def test_belief_follows_a_whole_regions_chance_and_size():
    chance = np.zeros((40, 60), np.float32)
    chance[5:30, 5:20], chance[5:30, 30:45], chance[35, 50] = 0.99, 0.55, 1
    regions = find_regions(chance, 1.0)
    assert regions.belief[regions.labels[[10, 10, 35, 0], [10, 35, 50, 0]]].tolist() == [1, 0, 0, 0]
    np.testing.assert_array_equal(find_regions(chance, None).inside(), chance > 0.5)


def test_a_scene_is_believed_for_one_clear_shadow_but_not_for_a_speck_or_a_doubt():
    odds = np.full((100, 100), 0.5, np.float32)
    odds[:2, :2] = 5
    assert scene_belief(odds) == 0
    odds[:10, :10] = 5
    assert scene_belief(odds) == 1


def test_a_hole_in_an_even_shadow_is_filled_but_its_edge_holds():
    encoded, odds = np.full((64, 64, 3), 0.7, np.float32), np.full((64, 64), -5, np.float32)
    encoded[10:50, 10:50], odds[10:50, 10:50], odds[25:35, 25:35] = 0.3, 5, -2
    np.testing.assert_array_equal(filled(odds, encoded) > 0, encoded[..., 0] < 0.5)


def test_the_nearest_measurement_prevails_and_gaps_are_bridged():
    sums = np.zeros((30, 90, 2), np.float32)
    sums[15, 5], sums[15, 84] = (2, 2), (3, 1)
    field = spread(sums)
    np.testing.assert_allclose(field[15, [5, 84]], [1, 3], atol=0.01)
    assert field.min() > 0.999 and field.max() < 3.001
