from hypothesis import given
from hypothesis import strategies as st

from realtime.apps.viewer.layout import ARRANGEMENTS, lay_out

windows = st.tuples(st.integers(320, 5000), st.integers(180, 3000))
pictures = st.tuples(st.integers(1, 5000), st.integers(1, 5000))


@given(windows, pictures, st.sampled_from(ARRANGEMENTS), st.floats(0, 1))
def test_pictures_keep_their_shape_and_stay_inside_the_window(size, shape, arrangement, split):
    layout = lay_out(size, shape, arrangement, split)
    for pane in filter(None, (layout.before, layout.after)):
        box = pane.picture
        assert 0 <= box.left <= pane.visible.left <= pane.visible.right <= box.right <= size[0]
        assert 0 <= box.top < box.bottom <= size[1]
        assert abs(box.width * shape[0] - box.height * shape[1]) <= max(shape)  # within a pixel


def test_a_click_finds_the_same_point_in_either_picture_and_none_in_the_margin():
    layout = lay_out((804, 600), (100, 200), "side by side", 0.5)
    assert layout.point_in_picture(100, 350) == layout.point_in_picture(504, 350) == (0.25, 0.75)
    assert layout.point_in_picture(100, 50) is None
