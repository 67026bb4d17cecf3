from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime.ros.messages.raw import decode_raw, raw_fields
from realtime.support.errors import FrameError
from tests.helpers.messages import mosaic, pixels_of, raw_message

sizes = st.tuples(st.integers(1, 9), st.integers(1, 9))
layouts = st.fixed_dictionaries({"padding": st.integers(0, 5), "big_endian": st.booleans()})


def noise(shape, bits):
    return np.random.default_rng(1).integers(0, 2**bits, shape).astype(f"uint{bits}")


@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize("channels", ["rgb", "bgr", "rgba", "bgra"])
@given(size=sizes, layout=layouts)
def test_colour_honours_step_and_byte_order_and_comes_back_whole(channels, bits, size, layout):
    stored = noise((*size, len(channels)), bits)
    picture = decode_raw(raw_message(stored, f"{channels}{bits}", **layout))
    frame = picture.frame(0)
    assert (frame.channel_order, frame.encoding, frame.image.dtype) == (channels[:3], "srgb", stored.dtype)
    np.testing.assert_array_equal(frame.image, stored[..., :3])
    written = SimpleNamespace(**raw_fields(picture.with_result(frame.image)))
    assert written.encoding == f"{channels}{bits}"
    np.testing.assert_array_equal(pixels_of(written), stored)


@pytest.mark.parametrize("bits", [8, 16])
@given(size=sizes, layout=layouts)
def test_grey_goes_in_as_colour_and_comes_back_grey(bits, size, layout):
    stored = noise(size, bits)
    picture = decode_raw(raw_message(stored, f"mono{bits}", **layout))
    np.testing.assert_array_equal(picture.frame(0).image, np.dstack([stored] * 3))
    written = SimpleNamespace(**raw_fields(picture.with_result(picture.frame(0).image)))
    assert written.encoding == f"mono{bits}"
    np.testing.assert_array_equal(pixels_of(written), stored)


def test_a_grey_result_drops_alpha():
    picture = decode_raw(raw_message(noise((2, 3, 4), 8), "bgra8"))
    assert raw_fields(picture.with_result(noise((2, 3), 8)))["encoding"] == "mono8"


def test_opencv_type_names_are_bgr():
    assert decode_raw(raw_message(noise((2, 3, 3), 8), "8UC3")).channel_order == "bgr"


@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize("order", ["rggb", "bggr", "gbrg", "grbg"])
@given(size=st.tuples(st.integers(2, 9), st.integers(2, 9)), layout=layouts)
def test_bayer_is_the_mean_of_the_nearest_samples(order, bits, size, layout):
    samples = noise(size, bits)
    colors = mosaic(np.broadcast_to(np.arange(3), (*size, 3)), order)
    around, colors_around = np.pad(samples, 1, "reflect"), np.pad(colors, 1, "reflect")
    wanted = np.empty((*size, 3))
    for y, x, color in np.ndindex(wanted.shape):
        near = around[y : y + 3, x : x + 3][colors_around[y : y + 3, x : x + 3] == color]
        wanted[y, x, color] = samples[y, x] if colors[y, x] == color else near.mean()
    picture = decode_raw(raw_message(samples, f"bayer_{order}{bits}", **layout))
    assert (picture.channel_order, picture.encoding) == ("rgb", "linear")
    np.testing.assert_allclose(picture.pixels, wanted, atol=0.5)


def test_a_single_bayer_sample():
    assert decode_raw(raw_message(noise((1, 1), 8), "bayer_rggb8")).pixels.shape == (1, 1, 3)


@pytest.mark.parametrize(
    ("encoding", "order"), [("yuv422", "uyvY"), ("uyvy", "uyvY"), ("yuv422_yuy2", "yuYv"), ("yuyv", "yuYv")]
)
@given(size=sizes, layout=layouts)
def test_yuv_is_limited_range_bt601(encoding, order, size, layout):
    height, width = size
    pairs = noise((height, (width + 1) // 2, 4), 8).clip(16, 235)
    part = {name: pairs[..., order.index(name)].astype(float) for name in order}
    luma = (np.stack([part["y"], part["Y"]], -1).reshape(height, -1) - 16) / 219
    blue, red = ((part[name].repeat(2, 1) - 128) / 224 for name in "uv")
    wanted = np.dstack([luma + 1.402 * red, luma - 0.344 * blue - 0.714 * red, luma + 1.772 * blue])
    message = raw_message(pairs.reshape(height, -1, 2), encoding, **layout)
    message.width = width
    np.testing.assert_allclose(decode_raw(message).pixels, wanted.clip(0, 1)[:, :width] * 255, atol=1)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"step": 8}, "step is 8"),
        ({"height": 3}, "3 rows take 27"),
        ({"width": 0}, "0x2"),
        ({"width": 2**31, "height": 2**31}, "past the limit"),
        ({"encoding": "16UC1"}, "depth"),
        ({"encoding": "nv24"}, "'nv24' is not supported"),
        ({"encoding": "nv12"}, "needs even sides"),
    ],
)
def test_a_message_that_does_not_add_up_is_refused(change, words):
    message = raw_message(noise((2, 3, 3), 8), "rgb8")
    vars(message).update(change)
    with pytest.raises(FrameError, match=words):
        decode_raw(message)
