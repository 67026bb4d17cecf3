"""Stills and numbered frames."""

import subprocess
import sys

import cv2
import numpy as np
import pytest
from PIL import ExifTags, Image

from tests.helpers.media import QUICK, UNCHANGED, frame_times, make_video, shown
from tests.helpers.pictures import photo, under_light
from tests.helpers.profiles import DISPLAY_P3
from tests.helpers.requirements import public_data, require_module

PICTURE = photo("coffee", (60, 40))


def test_the_default_preset_removes_a_cast(evenlight, tmp_path):
    true = photo("astronaut", (128, 128))
    Image.fromarray(cast := under_light(true, (1.0, 0.7, 0.4))).save(tmp_path / "in.png")
    assert evenlight("convert", tmp_path / "in.png", "-o", tmp_path / "out.png").status == 0
    result = np.asarray(Image.open(tmp_path / "out.png"))
    wanted, before, after = (each[..., 2].mean() / each[..., 0].mean() for each in (true, cast, result))
    assert abs(after - wanted) < abs(before - wanted) / 2


@pytest.mark.parametrize("name", ["out.jpg", "out.png", "out.tiff", "out.webp", "out.avif"])
def test_metadata_and_a_wide_gamut_are_kept(convert, tmp_path, name):
    exif = Image.Exif()
    exif.update({ExifTags.Base.Model: "Camera 1", ExifTags.Base.Orientation: 6})
    exif[ExifTags.IFD.Exif] = {ExifTags.Base.DateTimeOriginal: "2020:01:02 03:04:05"}
    exif[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSLatitudeRef: "N"}
    xmp = b'<x:xmpmeta xmlns:x="adobe:ns:meta/"><d tiff:Orientation="6">kept</d></x:xmpmeta>'
    Image.fromarray(PICTURE).save(tmp_path / "in.jpg", exif=exif, icc_profile=DISPLAY_P3, xmp=xmp)
    with Image.open(convert(tmp_path / "in.jpg", name, *UNCHANGED)[0]) as result:
        tags = result.getexif()
        assert (result.size, tags.get(ExifTags.Base.Orientation, 1)) == ((40, 60), 1)
        assert tags[ExifTags.Base.Model] == "Camera 1"
        assert tags.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.DateTimeOriginal] == "2020:01:02 03:04:05"
        assert tags.get_ifd(ExifTags.IFD.GPSInfo)[ExifTags.GPS.GPSLatitudeRef] == "N"
        assert result.info["icc_profile"] == DISPLAY_P3
        assert b"kept" in result.info["xmp"]


@pytest.mark.parametrize("name", ["out.png", "out.tiff"])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_depth_and_alpha_are_kept(convert, tmp_path, name, dtype):
    pixels = np.random.default_rng(0).integers(0, np.iinfo(dtype).max, (20, 30, 4), dtype)
    cv2.imwrite(tmp_path / "in.png", pixels)
    result, _ = convert(convert(tmp_path / "in.png", name, *UNCHANGED)[0], "back.png", *UNCHANGED)
    back = cv2.imread(result, cv2.IMREAD_UNCHANGED)
    assert np.array_equal(back[..., 3], pixels[..., 3])
    assert np.abs(back.astype(int) - pixels).max() <= (dtype == np.uint16)


def test_what_a_format_cannot_hold_gets_a_notice(convert, tmp_path):
    cv2.imwrite(tmp_path / "in.png", np.full((4, 4, 4), (9000, 20000, 30000, 100), np.uint16))
    _, notices = convert(tmp_path / "in.png", "out.jpg")
    assert "holds 8 bits" in notices
    assert "transparency" in notices


def test_grey_input_gets_a_notice_and_stays_grey(convert, tmp_path):
    Image.fromarray(PICTURE[..., 0]).save(tmp_path / "in.png")
    result, notices = convert(tmp_path / "in.png", "out.png")
    assert "is grey" in notices
    assert Image.open(result).mode == "L"


def test_a_preset_with_grey_output_and_side_by_side(convert, tmp_path):
    Image.fromarray(PICTURE).save(tmp_path / "in.png")
    alone = np.asarray(Image.open(convert(tmp_path / "in.png", "out.png", "-p", "invariant")[0]))
    both = np.asarray(
        Image.open(convert(tmp_path / "in.png", "two.png", "-p", "invariant", "--side-by-side")[0])
    )
    assert np.array_equal(both, np.hstack([PICTURE, np.dstack([alone] * 3)]))


def test_a_tiff_with_a_preview_is_one_picture_and_with_pages_is_not(convert, tmp_path):
    tifffile = require_module("tifffile")
    for name, kind in (("preview.tif", 1), ("pages.tif", 0)):
        with tifffile.TiffWriter(tmp_path / name) as file:
            file.write(PICTURE)
            file.write(PICTURE[::2, ::2], subfiletype=kind)
    assert Image.open(convert(tmp_path / "preview.tif", "out.png")[0]).size == (60, 40)
    assert "has several frames" in convert(tmp_path / "pages.tif", "one.png", status=2)[1]


def test_a_float_picture_with_nan(convert, tmp_path):
    pixels = PICTURE / np.float32(255)
    pixels[0, 0] = np.nan
    cv2.imwrite(tmp_path / "in.tiff", pixels)
    result = cv2.imread(convert(tmp_path / "in.tiff", "out.tiff", *UNCHANGED)[0], cv2.IMREAD_UNCHANGED)
    assert result == pytest.approx(np.nan_to_num(pixels), abs=1e-5)


@pytest.fixture
def frames(tmp_path):
    (tmp_path / "frames").mkdir()
    for number in (1, 2, 9, 10, 11, 100):
        Image.new("RGB", (32, 32), (number * 2,) * 3).save(tmp_path / f"frames/f{number}.png")
    return tmp_path / "frames"


@pytest.mark.parametrize("given", ["", "f%d.png", "f*.png"])
def test_numbered_frames_sort_naturally(convert, frames, given):
    result, _ = convert(frames / given, "out.mp4", *UNCHANGED, "--fps", 5, "--lossless")
    assert shown(result)[:, 0, 0, 0].tolist() == [2, 4, 18, 20, 22, 200]
    assert frame_times(result) == pytest.approx(np.arange(6) / 5)


def test_an_unreadable_frame_leaves_a_gap_and_fails(convert, frames):
    (frames / "f9.png").write_bytes(b"broken")
    result, message = convert(frames, "out.mp4", "--fps", 1, "--start", 1, status=1)
    assert "1 of 6 pictures" in message
    assert frame_times(result).tolist() == [0, 2, 3, 4]


def test_a_video_becomes_numbered_frames_once(convert, tmp_path):
    source = make_video(tmp_path / "in.mp4", seconds=0.3)
    convert(source, "out/f%03d.jpg")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["f001.jpg", "f002.jpg", "f003.jpg"]
    assert "--overwrite" in convert(source, "out/f%03d.jpg", status=2)[1]
    assert "is an input" in convert(tmp_path / "out", "out/f%03d.jpg", "--overwrite", status=2)[1]


def test_a_still_loads_nothing_that_only_video_needs(tmp_path):
    Image.fromarray(PICTURE).save(tmp_path / "in.png")
    script = "import sys, realtime.cli.main as m; assert not m.run(sys.argv[1:]); print(*sys.modules)"
    command = [
        sys.executable,
        "-c",
        script,
        "convert",
        tmp_path / "in.png",
        "-o",
        tmp_path / "out.png",
        *QUICK,
    ]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert not {"av", "rich.progress", "distributed", "vispy"} & set(loaded)


@pytest.mark.parametrize(
    "name", ["colorchart.dng", "sample_still_photo.heic", "pil_sample_cmyk.jpg", "pngsuite/basn0g16.png"]
)
def test_public_pictures(convert, name):
    result = cv2.imread(convert(public_data(f"formats/{name}"), "out.tiff", *UNCHANGED)[0], cv2.IMREAD_COLOR)
    assert 10 < result.mean() < 225
    assert result.std() > 10


def test_frames_left_from_a_longer_run_get_a_notice(convert, tmp_path):
    source = make_video(tmp_path / "in.mp4", seconds=0.3)
    assert "older" not in convert(source, "out/f%03d.jpg")[1]
    assert "2 older files" in convert(source, "out/f%03d.jpg", "--end", 0.1, "--overwrite")[1]


def test_a_picture_that_a_setting_names_is_an_input_too(convert, tmp_path):
    for name in ("in.png", "second.png"):
        Image.fromarray(PICTURE).save(tmp_path / name)
    options = "-p", "sun-and-sky", "--set", f"second_photo={tmp_path / 'second.png'}", "--overwrite"
    assert "is an input" in convert(tmp_path / "in.png", "second.png", *options, status=2)[1]
