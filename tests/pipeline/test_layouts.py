import numpy as np
import pytest

from realtime import ConfigError, FrameError, Pipeline
from tests.helpers.footage import lit, play
from tests.helpers.pictures import photo

WIDE = lit(photo("coffee", (320, 200)), np.geomspace(0.05, 0.5, 320)[:, None] * np.float32([1, 0.8, 0.6]))
SHIFT = 12


def mismatch(frame, axis):
    left, right = np.split(frame.astype(int), 2, axis)
    return np.abs(left[:, SHIFT:] - right[:, :-SHIFT]).mean()


@pytest.mark.parametrize(("layout", "axis"), [("side-by-side", 1), ("over-under", 0)])
@pytest.mark.parametrize("preset", ["exposure", "webcam", "local-divide"])
def test_matching_pixels_of_two_views_still_match(backend, preset, layout, axis):
    pair = np.concatenate([WIDE[:, :-SHIFT], WIDE[:, SHIFT:]], axis)
    flat, shared = (play(preset, [pair] * 2, backend=backend, layout=each)[-1] for each in ("flat", layout))
    assert np.abs(shared - pair.astype(int)).mean() > 10
    assert mismatch(shared, axis) < min(2, mismatch(flat, axis))


def test_features_matches_too_though_one_camera_sees_a_lamp():
    pair = np.hstack([WIDE[:, :-SHIFT], WIDE[:, SHIFT:]])[..., 1]
    pair[:, -SHIFT:] = 255
    left, right = np.split(play("features", [pair], layout="side-by-side")[0].astype(int), 2, 1)
    assert np.abs(left[:, SHIFT:] - right[:, :-SHIFT])[:, 30:-60].mean() < 2


def test_maps_cover_both_views():
    result = Pipeline("balance", settings={"layout": "side-by-side"}).process(np.hstack([WIDE, WIDE]))
    np.testing.assert_allclose(*np.split(result.illuminant_map, 2, 1), atol=0.003)


@pytest.mark.parametrize("preset", ["exposure", "local-divide"])
def test_a_360_picture_gains_no_seam(backend, preset):
    ring = np.hstack([photo("coffee", (240, 200)), photo("coffee", (240, 200))[:, ::-1]])
    ring = lit(ring, np.exp(1.2 * np.sin(np.linspace(0, 2 * np.pi, 480)) - 1.8)[:, None])
    flat, wrapped = (
        np.abs(
            np.subtract(
                *play(preset, [ring], backend=backend, layout=each)[0][:, [0, -1]].T.swapaxes(0, 1), dtype=int
            )
        ).mean()
        for each in ("flat", 360)
    )
    assert wrapped < 2 < flat


def test_what_cannot_be_shared_is_refused():
    with pytest.raises(FrameError, match="width is 319, which two equal views cannot share"):
        play("exposure", [WIDE[:, 1:]], layout="side-by-side")
    with pytest.raises(ConfigError, match="side-by-side"):
        Pipeline(settings={"layout": "sidebyside"})
