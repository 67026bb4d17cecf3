import numpy as np

from realtime.apps.viewer import panels
from realtime.apps.viewer.fonts import font_for
from tests.helpers.requirements import require


def test_a_name_in_another_script_is_drawn_with_the_systems_font():
    assert font_for("é") is None
    require(font_for("会"), "a Chinese font")
    first, second = (panels.message(name, panels.WHITE, 1, 400) for name in ("会议.mp4", "录像.mp4"))
    assert not np.array_equal(first, second)  # as two rows of boxes would be
