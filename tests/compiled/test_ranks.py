import numpy as np
import pytest

from realtime.compiled.ranks import median, ranked


@pytest.mark.parametrize("seed", range(20))
def test_ranks_match_a_sort_with_and_without_ties(seed):
    rng = np.random.default_rng(seed)
    values = np.float32(rng.integers(0, [1, 3, 1000][seed % 3], rng.integers(1, 60)))
    assert [ranked(values.copy(), rank) for rank in range(len(values))] == sorted(values)
    assert median(values) == sorted(values)[len(values) // 2]
