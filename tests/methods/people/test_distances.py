import numpy as np
import pytest

from realtime.methods.people.faces import Box
from realtime.methods.people.person import distances


@pytest.mark.parametrize("below", [1, 4])
def test_distances_are_in_the_faces_widths_and_shorter_beneath_it(below):
    down, across = (np.indices((9, 20)) + 0.5) * [[[300 / 9]], [[400 / 20]]] - [[[90]], [[240]]]
    wanted = (np.where(down > 0, down / below, down) ** 2 + across**2) / 60**2
    np.testing.assert_allclose(distances(Box(0.6, 0.3, 0.03), (300, 400), (9, 20), below), wanted, atol=1e-4)
