import numpy as np
import pytest

from realtime.apps.viewer.tuning import color_at
from realtime.color.chromaticity import normalized
from realtime.media.frame import Frame
from realtime.support.errors import EvenlightError


@pytest.mark.parametrize("point", [(0, 0), (0.5, 0.5), (0.999, 0.999)])
def test_a_click_gives_linear_rgb_whatever_the_channel_order(point):
    frame = Frame(np.full((90, 160, 3), (89, 124, 188), np.uint8), channel_order="bgr")
    assert normalized(color_at(frame, point)) == pytest.approx([0.625, 0.25, 0.125], abs=0.003)


@pytest.mark.parametrize(("color", "words"), [((255, 250, 240), "burnt out"), ((3, 3, 3), "too dark")])
def test_a_spot_that_cannot_tell_the_light_is_refused(color, words):
    with pytest.raises(EvenlightError, match=words):
        color_at(Frame(np.full((9, 16, 3), color, np.uint8)), (0.5, 0.5))
