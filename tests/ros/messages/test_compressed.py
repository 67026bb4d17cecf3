from types import SimpleNamespace

import cv2
import numpy as np
import pytest

from realtime.ros.messages.compressed import compressed_fields, decode_compressed
from realtime.ros.messages.image import MessageImage
from realtime.support.errors import FrameError
from tests.helpers.messages import compressed_message, mosaic

ORANGE = np.full((16, 16, 3), (220, 130, 30), np.uint8)
BGR = ORANGE[..., ::-1]


def as_rgb(picture):
    return picture.pixels[..., ::-1] if picture.channel_order == "bgr" else picture.pixels


@pytest.mark.parametrize(
    ("stored", "suffix", "given", "written"),
    [
        (BGR, ".jpg", "jpg", "jpg"),
        (BGR, ".jpg", "", "bgr8; jpeg compressed bgr8"),
        (BGR, ".png", "png", "png"),
        (BGR, ".jpg", "rgb8; jpeg compressed bgr8", "rgb8; jpeg compressed bgr8"),
        (ORANGE, ".jpg", "rgb8; jpeg compressed rgb8", "rgb8; jpeg compressed bgr8"),
        (BGR, ".tiff", "bgr8; tiff compressed bgr8", "bgr8; png compressed bgr8"),
        (mosaic(ORANGE, "gbrg"), ".png", "bayer_gbrg8; png compressed ", "rgb8; png compressed bgr8"),
    ],
)
def test_colours_survive_and_the_format_tells_the_truth(stored, suffix, given, written):
    message = compressed_message(stored, suffix, given)
    picture = decode_compressed(message)
    np.testing.assert_allclose(as_rgb(picture), ORANGE, atol=2)
    fields = compressed_fields(picture, message)
    assert fields["format"] == written
    assert bytes(fields["data"][:2]) == (b"\xff\xd8" if suffix == ".jpg" else b"\x89P")
    np.testing.assert_allclose(cv2.imdecode(fields["data"], cv2.IMREAD_UNCHANGED), BGR, atol=3)


def test_depth_and_alpha_go_to_png_unharmed():
    stored = np.random.default_rng(0).integers(0, 65536, (4, 5, 4), np.uint16)
    fields = compressed_fields(MessageImage.from_channels(stored, "bgr"))
    assert fields["format"] == "bgra16; png compressed bgra16"
    np.testing.assert_array_equal(decode_compressed(SimpleNamespace(**fields)).channels(), stored)


def test_a_grey_result_is_marked_mono():
    like = compressed_message(BGR, ".jpg", "rgb8; jpeg compressed bgr8")
    assert compressed_fields(MessageImage(ORANGE[..., 0]), like)["format"] == "mono8; jpeg compressed "


@pytest.mark.parametrize("suffix", [".jpg", ".png"])
@pytest.mark.parametrize("share", [0, 0.1, 0.7])
def test_a_part_of_a_picture_is_refused(suffix, share):
    message = compressed_message(np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8), suffix, "")
    message.data = message.data[: int(share * len(message.data))]
    with pytest.raises(FrameError, match="not a whole"):
        decode_compressed(message)


@pytest.mark.parametrize("name", ["16UC1; png compressed ", "32FC1; compressedDepth png"])
def test_depth_is_refused(name):
    with pytest.raises(FrameError, match="depth"):
        decode_compressed(compressed_message(np.ones((2, 2), np.uint16), ".png", name))
