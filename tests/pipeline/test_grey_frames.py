import numpy as np
import pytest

from realtime import FrameError, Pipeline
from tests.helpers.footage import hand_held, play, relit
from tests.helpers.pictures import as_type, assert_backends_agree, photo

CUP = photo("coffee", (150, 100))[..., 1]
FLICKERING = relit(hand_held(CUP, 0.5, sway=0.005), lambda time: 0.12 + 0.03 * np.sin(50 * time))


@pytest.mark.parametrize("preset", ["features", "exposure", "steady"])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_a_grey_frame_comes_out_as_its_colour_twin_would(backend, preset, dtype):
    frames = [as_type(each, dtype) for each in FLICKERING]
    grey = play(preset, frames, backend=backend)[-1]
    assert (grey.shape, grey.dtype) == (CUP.shape, dtype) and not np.array_equal(grey, frames[-1])
    assert_backends_agree(
        grey, play(preset, [np.dstack([each] * 3) for each in frames], backend=backend)[-1][..., 1]
    )


def test_it_may_be_strided_and_go_to_a_given_array():
    out = np.empty_like(CUP)
    assert Pipeline("features").process(CUP[::-1].T.T, out=out).image is out
    np.testing.assert_array_equal(out, Pipeline("features").process(CUP[::-1].copy()).image)


@pytest.mark.parametrize(
    ("preset", "method"), [("balance", "balance"), ("webcam", "balance"), ("invariant", "invariant")]
)
def test_a_preset_that_needs_colour_says_so(preset, method):
    with pytest.raises(FrameError, match=f"'{method}' needs .* grey; features, exposure and steady"):
        Pipeline(preset).process(CUP)
