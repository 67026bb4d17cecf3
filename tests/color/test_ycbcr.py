import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime.color.video_tags import BT601, BT709, BT2020, VideoColor
from realtime.color.ycbcr import Layout, Planes, from_rgb, to_rgb

WEIGHTS = {BT601: (0.299, 0.114), BT709: (0.2126, 0.0722), BT2020: (0.2627, 0.0593)}
SAMPLINGS = st.sampled_from([(True, True), (True, False), (False, False)])
LAYOUTS = st.builds(lambda bits, halves: Layout(bits, *halves), st.sampled_from([8, 10, 12]), SAMPLINGS)
COLORS = st.builds(VideoColor, st.sampled_from(list(WEIGHTS)), st.booleans())
SHAPES = st.tuples(st.integers(1, 20), st.integers(1, 70))


def random_planes(shape, layout, color, seed=0, interlaced=False):
    chroma = -(-shape[0] // (1 + layout.half_height)), -(-shape[1] // (1 + layout.half_width))
    random = np.random.default_rng(seed)
    arrays = [
        random.integers(0, 2**layout.bits, (h, w + 3), layout.dtype) for h, w in (shape, chroma, chroma)
    ]
    return Planes(tuple(arrays), shape, layout, color, interlaced)


def literal_rgb(planes):
    """The equations of BT.601, unclipped."""
    layout, (rows, columns) = planes.layout, np.indices(planes.shape)
    y = planes.arrays[0][rows, columns].astype(float)
    cb, cr = (
        each[rows >> layout.half_height, columns >> layout.half_width] - 2.0 ** (layout.bits - 1)
        for each in planes.arrays[1:]
    )
    step, top = 2 ** (layout.bits - 8), 2**layout.bits - 1
    y, cb, cr = (
        (y / top, cb / top, cr / top)
        if planes.color.full_range
        else ((y / step - 16) / 219, cb / step / 224, cr / step / 224)
    )
    kr, kb = WEIGHTS[planes.color.matrix]
    red, blue = y + 2 * (1 - kr) * cr, y + 2 * (1 - kb) * cb
    return np.dstack([red, (y - kr * red - kb * blue) / (1 - kr - kb), blue])


@given(SHAPES, LAYOUTS, COLORS)
def test_to_rgb_follows_the_equations(shape, layout, color):
    planes, top = random_planes(shape, layout, color), np.iinfo(layout.dtype).max
    assert np.abs(to_rgb(planes) - literal_rgb(planes).clip(0, 1) * top).max() <= 0.53


@given(SHAPES, LAYOUTS, COLORS, st.booleans())
def test_an_unchanged_picture_returns_exactly_even_outside_rgb(shape, layout, color, interlaced):
    source, out = (random_planes(shape, layout, color, seed, interlaced) for seed in (0, 1))
    from_rgb(to_rgb(source), out, source)
    for before, after in zip(source.arrays, out.arrays, strict=True):
        assert np.array_equal(before[:, :-3], after[:, :-3])


@given(SHAPES, LAYOUTS, COLORS, st.booleans())
def test_a_changed_picture_owes_nothing_to_its_source(shape, layout, color, with_source):
    source, out = (random_planes(shape, layout, color, seed) for seed in (0, 1))
    from_rgb(np.full((*shape, 3), (200, 90, 30), np.uint8), out, source if with_source else None)
    assert literal_rgb(out) * 255 == pytest.approx(np.full((*shape, 3), (200, 90, 30)), abs=2)


def test_chroma_is_averaged_and_each_field_keeps_its_own():
    stripes = np.zeros((4, 2, 3), np.uint8)
    stripes[::2, :, 2] = 255
    for interlaced, wanted in ((False, [184, 184]), (True, [240, 128])):
        out = random_planes((4, 2), Layout(), VideoColor(), interlaced=interlaced)
        from_rgb(stripes, out)
        assert out.arrays[1][:, 0].tolist() == wanted
