"""The ground memory's kernel, against the same written out for one pixel."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from realtime.methods.scene.ground import _is_aligned, _learn
from realtime.methods.scene.tuning import TUNING


def plain_learn(now, before, shadow, thing, seconds, rate, color, lit, held, rival):
    steps = (now - color) / (color + TUNING.dark)
    is_brighter, was_shaded, is_shaded = steps.sum() > 0, lit < 0.5, shadow > 0.5
    if np.abs(steps).max() < TUNING.agreement:
        if is_brighter or was_shaded or not is_shaded:
            color = color + rate * (now - color)
        if abs(steps.sum()) < TUNING.agreement:
            lit += rate * (1 - shadow - lit)
        return *color, lit, min(held + seconds, TUNING.known_seconds), 0
    has_moved = (np.abs(now - before) > TUNING.agreement * (now + TUNING.dark)).any()
    rival = 0 if has_moved else rival + seconds
    if thing > 0.5 or (is_shaded and not is_brighter):
        is_replaced = rival >= TUNING.passing_seconds
    else:
        wait = TUNING.known_seconds / 2 if is_brighter and was_shaded else TUNING.changed_seconds
        is_replaced = rival >= wait or held < TUNING.known_seconds / 2
    return (*now, 1 - shadow, rival, 0) if is_replaced else (*color, lit, held, rival)


@given(st.integers(0, 1000))
def test_it_matches_its_definition(seed):
    random, count = np.random.default_rng(seed), 64
    now = random.random((count, 3), np.float32)
    before, colors = np.float32(now * np.exp(random.normal(0, 0.1, (2, count, 3)))).clip(0, 1)
    shadow, things = random.random((2, count), np.float32)
    states = np.float32([random.random(count), random.random(count) / 2, 80 * random.random(count) ** 6])
    pixels = zip(now, before, shadow, things, colors, states.T, strict=True)
    wanted = [plain_learn(*each[:4], 0.1, 0.3, each[4], *each[5]) for each in pixels]
    _learn(now.ravel(), before.ravel(), shadow, things, *np.float32([0.1, 0.3]), colors.ravel(), states)
    np.testing.assert_allclose(np.column_stack([colors, *states]), wanted, atol=1e-5)


@given(st.integers(0, 1000), st.floats(0, 0.4))
def test_alignment_counts_the_remembered_edges_that_are_still_in_place(seed, change):
    random = np.random.default_rng(seed)
    colors, passing = random.random((9, 32, 3), np.float32), random.random((9, 32), np.float32)
    picture = np.float32(colors + random.normal(0, change, colors.shape)).clip(0, 1)
    then, now = (2 * np.array(np.gradient(each[..., 1]))[:, 1:-1:2, 1:-1] for each in (colors, picture))
    edges = (np.abs(then) > 0.06) & (passing[1:-1:2, 1:-1] < 0.5)
    kept = edges & (np.abs(now - then) < 0.45 * np.abs(then))
    found = _is_aligned(picture.ravel(), colors.ravel(), passing, np.float32(0.06), 0.55)
    assert found == (kept.sum() >= 0.55 * (edges.sum() - 3))
