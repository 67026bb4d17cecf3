import cv2
import numpy as np
import pytest
from PIL import ExifTags, Image, ImageOps, PngImagePlugin

from realtime.color.transfer import decode
from realtime.media.stills.reader import read_still
from realtime.support.errors import EvenlightError
from tests.helpers.pictures import photo
from tests.helpers.profiles import DISPLAY_P3
from tests.helpers.requirements import require, require_module

PICTURE = photo("coffee", (60, 40))


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tiff", ".webp", ".avif"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_orientation_is_honoured(tmp_path, orientation, suffix):
    image = Image.fromarray(PICTURE)
    image.getexif()[ExifTags.Base.Orientation] = orientation
    image.save(path := tmp_path / f"in{suffix}", exif=image.getexif().tobytes(), quality=100)
    assert np.abs(read_still(path).image - np.asarray(ImageOps.exif_transpose(image), int)).mean() < 5


@pytest.mark.parametrize("orientation", [3, 6])
def test_orientation_of_a_sixteen_bit_tiff(tmp_path, orientation):
    tags = [(ExifTags.Base.Orientation, "H", 1, orientation)]
    require_module("tifffile").imwrite(tmp_path / "in.tiff", PICTURE * np.uint16(256), extratags=tags)
    wanted = np.rot90(PICTURE, 2 if orientation == 3 else -1) * np.uint16(256)
    assert np.array_equal(read_still(tmp_path / "in.tiff").image, wanted)


@pytest.mark.parametrize(
    ("planar", "channels"),
    [(None, 1), ("contig", 2), ("contig", 3), ("contig", 4), ("separate", 3), ("separate", 4)],
)
def test_sixteen_bit_tiffs_of_each_shape(tmp_path, planar, channels):
    pixels = np.random.default_rng(0).integers(0, 65536, (9, 7, channels), np.uint16)
    require_module("tifffile").imwrite(
        tmp_path / "in.tiff",
        (pixels.transpose(2, 0, 1) if planar == "separate" else pixels).squeeze(),
        photometric="rgb" if channels > 2 else "minisblack",
        planarconfig=planar,
        extrasamples=["unassalpha"] * (1 - channels % 2),
    )
    still = read_still(tmp_path / "in.tiff")
    assert np.array_equal(still.image, pixels[..., :3] if channels > 2 else pixels[..., [0, 0, 0]])
    assert still.alpha is None if channels % 2 else np.array_equal(still.alpha, pixels[..., -1])


@pytest.mark.parametrize("suffix", [".png", ".pgm"])
def test_sixteen_bit_grey(tmp_path, suffix):
    ramp = np.arange(0, 60000, 1000, np.uint16).reshape(6, 10)
    cv2.imwrite(tmp_path / f"in{suffix}", ramp)
    still = read_still(tmp_path / f"in{suffix}")
    assert still.grey
    assert np.array_equal(still.image, np.dstack([ramp] * 3))


def test_a_ten_bit_ppm_is_scaled_to_full_range(tmp_path):
    (tmp_path / "in.ppm").write_bytes(b"P6 1 1 1023\n" + np.array([1023, 0, 341], ">u2").tobytes())
    assert read_still(tmp_path / "in.ppm").image.tolist() == [[[65535, 0, 21845]]]


def test_a_ten_bit_avif_keeps_its_depth(tmp_path):
    require(cv2.haveImageWriter(".avif"), "OpenCV with AVIF")
    ramp = np.dstack([np.arange(1024, dtype=np.uint16).reshape(32, 32)] * 3)
    cv2.imwrite(tmp_path / "in.avif", ramp, [cv2.IMWRITE_AVIF_DEPTH, 10, cv2.IMWRITE_AVIF_QUALITY, 100])
    assert read_still(tmp_path / "in.avif").image / 65535 == pytest.approx(ramp / 1023, abs=1e-3)


@pytest.mark.parametrize(
    ("primaries", "transfer", "stored", "wanted"),
    [(12, 13, (234, 51, 35), (255, 0, 0)), (9, 18, (191, 191, 191), (225, 225, 225))],
    ids=["Display P3", "HLG"],
)
def test_heic_tagged_as_video_is(tmp_path, primaries, transfer, stored, wanted):
    heif = require_module("pillow_heif").from_pillow(Image.new("RGB", (64, 64), stored))
    heif.save(tmp_path / "in.heic", quality=-1, color_primaries=primaries, transfer_characteristics=transfer)
    assert read_still(tmp_path / "in.heic").image[0, 0].tolist() == pytest.approx(wanted, abs=9)


def test_a_palette_with_a_transparent_entry(tmp_path):
    image = Image.fromarray(PICTURE).quantize(8)
    image.save(tmp_path / "in.png", transparency=3)
    still = read_still(tmp_path / "in.png")
    assert np.array_equal(still.image, image.convert("RGB"))
    assert np.array_equal(still.alpha == 0, np.asarray(image) == 3)


def test_cmyk(tmp_path):
    Image.fromarray(PICTURE).convert("CMYK").save(tmp_path / "in.jpg", quality=100)
    assert np.abs(read_still(tmp_path / "in.jpg").image - PICTURE.astype(int)).max() <= 4


def test_a_profile_is_applied_unless_the_gamut_is_to_be_kept(tmp_path):
    Image.new("RGB", (2, 2), (234, 51, 35)).save(tmp_path / "in.png", icc_profile=DISPLAY_P3)  # sRGB's red
    applied, kept = read_still(tmp_path / "in.png"), read_still(tmp_path / "in.png", keep_gamut=True)
    assert applied.image[0, 0] == pytest.approx((255, 0, 0), abs=2)
    assert "icc_profile" not in applied.metadata
    assert (kept.image[0, 0].tolist(), kept.metadata["icc_profile"]) == ([234, 51, 35], DISPLAY_P3)


def test_a_damaged_profile_is_ignored_with_a_notice(tmp_path, caplog):
    Image.fromarray(PICTURE).save(tmp_path / "in.png", icc_profile=b"nonsense" * 30)
    assert np.array_equal(read_still(tmp_path / "in.png").image, PICTURE)
    assert "damaged colour profile" in caplog.text


@pytest.mark.parametrize("gamma", [1.0, 1.5])
def test_a_png_gamma_is_honoured(tmp_path, gamma):
    chunks = PngImagePlugin.PngInfo()
    chunks.add(b"gAMA", round(100_000 / gamma).to_bytes(4, "big"))
    Image.fromarray(PICTURE).save(tmp_path / "in.png", pnginfo=chunks)
    still = read_still(tmp_path / "in.png")
    assert decode(still.image, still.encoding) == pytest.approx((PICTURE / 255) ** gamma, abs=0.006)


def test_heic_of_ten_bits_under_another_name(tmp_path):
    deep = PICTURE * np.uint16(257)
    require_module("pillow_heif").from_bytes("RGB;16", (60, 40), deep.tobytes()).save(
        tmp_path / "in.heic", quality=-1, chroma=444
    )
    still = read_still((tmp_path / "in.heic").rename(tmp_path / "in.jpg"))
    assert np.abs(still.image - deep.astype(int)).max() < 257


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tiff", ".webp"])
def test_a_truncated_picture_is_refused(tmp_path, suffix):
    Image.fromarray(PICTURE).save(path := tmp_path / f"in{suffix}")
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
    with pytest.raises(EvenlightError, match="cannot read"):
        read_still(path)


@pytest.mark.parametrize(
    "trailer", [b"\0\0\x01\x0a\xff\x3fImage_UTC_DataSEFT", b"\xff\xd8\xff\xe0\0\x02\xff\xd9SEFT"]
)
def test_a_trailer_in_place_of_a_jpegs_end_is_passed_over_unless_pixels_are_missing(
    tmp_path, caplog, trailer
):
    path = tmp_path / "in.jpg"
    Image.fromarray(photo(size=(96, 64))).save(path)
    whole, data = read_still(path).image, path.read_bytes()
    path.write_bytes(data[:-2] + trailer)
    np.testing.assert_array_equal(read_still(path).image, whole)
    assert "in place of its end marker" in caplog.text
    path.write_bytes(data[:-600] + trailer)
    with pytest.raises(EvenlightError):
        read_still(path)
