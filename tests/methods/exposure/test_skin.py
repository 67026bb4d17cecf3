import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime.methods.exposure.skin import MOST_CAST, cast_on, share_in_room


def skin(lightness, chroma, hue):
    lab = np.float32([[[lightness, chroma * np.cos(np.radians(hue)), chroma * np.sin(np.radians(hue))]]])
    return cv2.cvtColor(lab, cv2.COLOR_Lab2LRGB)[0, 0]


@pytest.mark.parametrize("tone", [(80, 20, 45), (65, 22, 50), (45, 24, 52), (25, 12, 42)])
def test_skin_of_every_tone_shows_no_cast(tone):
    assert not cast_on(skin(*tone)).any()


@given(st.floats(-60, 140), st.floats(3, 22), st.floats(0.05, 1))
def test_any_tint_is_brought_to_a_natural_hue_whatever_the_lightness(hue, chroma, level):
    seen = skin(60, chroma, hue)
    cast = cast_on(seen * np.float32(level))
    np.testing.assert_allclose(cast, cast_on(seen), atol=0.01)
    lightness, a, b = cv2.cvtColor((seen / np.exp(cast))[None, None], cv2.COLOR_LRGB2Lab)[0, 0]
    if np.abs(cast).max() < MOST_CAST - 1e-3:
        assert 36 < np.degrees(np.arctan2(b, a)) < 62 and lightness == pytest.approx(60, abs=1)


def test_the_room_shares_only_a_cast_that_it_shows():
    cast, nobody = np.float32([-0.2, 0, 0.3]), np.zeros((20, 20), np.float32)
    rooms = (np.float32(np.tile(0.6 * np.exp(share * cast / 2.2), (20, 20, 1))) for share in (-1, 0, 0.5, 2))
    assert [share_in_room(cast, room, nobody) for room in rooms] == pytest.approx([0, 0, 0.5, 1], abs=0.03)
