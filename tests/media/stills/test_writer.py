import cv2
import numpy as np
import pytest
from PIL import ExifTags, Image

from realtime.media.frame import Frame
from realtime.media.stills.reader import Still, read_still
from realtime.media.stills.writer import STILL_FORMATS, write_still
from realtime.support.errors import ConfigError
from tests.helpers.pictures import as_type, photo
from tests.helpers.profiles import DISPLAY_P3
from tests.helpers.requirements import require_module

PICTURE = photo("coffee", (60, 40))


@pytest.mark.parametrize("suffix", STILL_FORMATS)
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
@pytest.mark.parametrize("grey", [False, True])
def test_every_format_takes_every_type(tmp_path, suffix, dtype, grey):
    if "hei" in suffix:
        require_module("pillow_heif")
    picture = PICTURE[..., 1] if grey else PICTURE
    write_still(tmp_path / f"out{suffix}", as_type(picture, dtype))
    back = as_type(read_still(tmp_path / f"out{suffix}").image, np.uint8)
    assert np.abs(back - np.atleast_3d(picture).astype(int)).mean() < 5


@pytest.mark.parametrize("suffix", [".png", ".tiff"])
def test_sixteen_bits_with_metadata(tmp_path, suffix):
    pixels = np.random.default_rng(0).integers(0, 65536, (130, 9, 3), np.uint16)
    exif = Image.Exif()
    exif[ExifTags.Base.Artist] = "someone"
    like = Still(pixels, metadata={"icc_profile": DISPLAY_P3, "exif": exif.tobytes(), "dpi": (300.0, 300.0)})
    write_still(path := tmp_path / f"out{suffix}", pixels, like=like)
    assert np.array_equal(cv2.imread(path, cv2.IMREAD_UNCHANGED)[..., ::-1], pixels)
    with Image.open(path) as result:
        assert (result.info["icc_profile"], result.getexif()[ExifTags.Base.Artist]) == (DISPLAY_P3, "someone")
        assert result.info["dpi"] == pytest.approx((300, 300), abs=0.01)


def test_linear_light_is_tagged_or_encoded(tmp_path):
    like = Frame(np.full((2, 2, 3), (55, 0, 255), np.uint8), 0, "linear", "bgr")
    for name in ("out.png", "out.bmp"):
        write_still(tmp_path / name, like.image, like=like)
    tagged = Image.open(tmp_path / "out.png")
    assert (tagged.getpixel((0, 0)), tagged.info["gamma"]) == ((255, 0, 55), 1)
    assert Image.open(tmp_path / "out.bmp").getpixel((0, 0)) == (255, 0, 128)


def test_lossless_where_the_format_can_be(tmp_path):
    write_still(tmp_path / "out.webp", PICTURE, lossless=True)
    assert np.array_equal(Image.open(tmp_path / "out.webp"), PICTURE)
    with pytest.raises(ConfigError, match="losslessly"):
        write_still(tmp_path / "out.jpg", PICTURE, lossless=True)
