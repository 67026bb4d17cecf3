"""What other readers open is opened, and read rightly."""

import io
import struct
import subprocess
import sys

import cv2
import numpy as np
import pytest
from PIL import Image, ImageSequence, PngImagePlugin

from realtime.color.transfer import decode, encode
from realtime.color.video_tags import DISPLAY_P3, TO_BT709
from realtime.media.stills import deep
from realtime.media.stills.reader import read_still
from tests.helpers.media import (
    H264,
    QUICK,
    UNCHANGED,
    ffmpeg,
    frame_times,
    make_video,
    picture_stream,
    streams,
)
from tests.helpers.pictures import photo
from tests.helpers.tiffs import tiff

PICTURE = photo(size=(64, 48))
DEEP = np.uint16(PICTURE) * 257


def saved(path, image=PICTURE, kind=None, **options):
    Image.fromarray(image).save(path, kind, **options)
    return path


def pixels(path):
    return np.asarray(Image.open(path)).astype(int)


@pytest.mark.parametrize("without", [None, "_with_opencv"])
def test_a_ten_bit_avif_with_no_colour_tags_keeps_its_depth(tmp_path, monkeypatch, without):
    if without:
        monkeypatch.setattr(deep, without, lambda path, page: None)
    options = "-c:v", "libaom-av1", "-pix_fmt", "yuv444p10le", "-crf", 0, "-cpu-used", 8
    ffmpeg("-i", saved(tmp_path / "in.png"), *options, tmp_path / "in.avif")
    image = read_still(tmp_path / "in.avif").image
    assert image.dtype == np.uint16 and np.abs(image / 257 - PICTURE).mean() < 2


@pytest.mark.parametrize("depth", ["half", "float"])
def test_openexr_is_one_picture_of_linear_light(convert, tmp_path, depth):
    planes = decode(PICTURE).transpose(2, 0, 1)[[1, 2, 0]].tobytes()
    ffmpeg(
        "-f",
        "rawvideo",
        "-s",
        "64x48",
        "-pix_fmt",
        "gbrpf32le",
        "-i",
        "-",
        "-format",
        depth,
        tmp_path / "in.exr",
        given=planes,
    )
    assert np.abs(pixels(convert(tmp_path / "in.exr", "out.bmp", *UNCHANGED)[0]) - PICTURE).max() <= 1


@pytest.mark.parametrize(
    ("name", "cause"), [("one.jxl", "JPEG XL"), ("one.xyz", "no picture of a known format")]
)
def test_what_cannot_be_read_is_refused_for_the_real_cause(evenlight, tmp_path, name, cause):
    (tmp_path / name).write_bytes(b"\xff\x0a" + bytes(50))
    assert cause in evenlight("convert", tmp_path / name, "-o", tmp_path / "out.png").stderr


@pytest.mark.parametrize("suffix", [".gif", ".webp", ".png"])
def test_an_animation_keeps_its_timing_and_its_loops(convert, tmp_path, suffix):
    frames = [Image.fromarray(np.roll(PICTURE, 9 * number, 1)) for number in range(3)]
    source = tmp_path / ("in.png" if suffix == ".png" else "in.gif")
    frames[0].save(source, save_all=True, append_images=frames[1:], duration=[100, 350, 20], loop=3)
    with Image.open(convert(source, f"out{suffix}", *UNCHANGED)[0]) as out:
        for page, frame, length in zip(ImageSequence.Iterator(out), frames, (100, 350, 20), strict=True):
            assert np.abs(np.int16(page.convert("RGB")) - frame).mean() < 8
            assert (page.info["duration"], out.info["loop"]) == (length, 3)


def test_an_archive_goes_by_content_and_names_what_it_ignores(evenlight, tmp_path):
    folder = tmp_path / "in"
    make_video(folder / "MOV001.MOD", "-f", "vob")
    make_video(folder / "dvr.264", *H264, "-f", "h264")
    make_video(folder / "nameless", *H264, "-f", "mpegts")
    make_video(folder / "video.jpg", *H264, "-f", "mp4")
    saved(folder / "picture.dat", kind="JPEG")
    for name in ("a.MOI", "b.moi", "notes.txt"):
        (folder / name).write_text("Good notes")
    outcome = evenlight("convert", folder, "-o", tmp_path / "out", "--jobs", 1, *QUICK)
    assert (
        "5 converted, 0 skipped, 0 damaged, 0 failed; 3 other files ignored (2 .moi, 1 .txt)"
        in outcome.stdout
    )
    names = ["MOV001.mkv", "dvr.mkv", "nameless.mkv", "picture.png", "video.mkv"]
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == names


def test_a_bare_stream_takes_a_rate_and_a_guess_is_announced(convert, tmp_path):
    options = "-c:v", "libx265", "-x265-params", "log-level=none:vui-timing-info=0"
    source = make_video(tmp_path / "in.h265", *options, rate=12)
    assert "taken as 25 frames a second; --fps" in convert(source, "guess.mp4")[1]
    out, notices = convert(source, "out.mp4", "--fps", 12)
    assert frame_times(out) == pytest.approx(np.arange(12) / 12, abs=1e-3) and "taken as" not in notices


@pytest.mark.parametrize("frames", [1, 10])
def test_the_moving_track_is_corrected_and_not_a_larger_still(convert, tmp_path, frames):
    poster = "-f", "lavfi", "-i", f"smptebars=size=192x128:rate=10:duration={frames / 10}"
    source = make_video(tmp_path / "in.mkv", *poster, "-map", 1, "-map", 0, *H264)
    out, notices = convert(source, "out.mkv")
    assert [each["width"] for each in streams(out, "video")] == [96, 192] and "track 0" in notices
    assert picture_stream(out)["width"] == 96


def test_a_pngs_colour_tags_are_honoured(convert, tmp_path):
    def converted(kind, content, image):
        chunks = PngImagePlugin.PngInfo()
        chunks.add(kind, content)
        out, notices = convert(
            saved(tmp_path / "in.png", image, pnginfo=chunks), "out.bmp", *UNCHANGED, "--overwrite"
        )
        return pixels(out), notices

    wanted = 255 * encode(decode(PICTURE) @ TO_BT709[DISPLAY_P3].T)
    points = struct.pack(">8I", 31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000)
    assert np.abs(converted(b"cICP", bytes([12, 13, 0, 1]), PICTURE)[0] - wanted).max() <= 1
    assert np.abs(converted(b"cHRM", points, PICTURE)[0] - wanted).max() <= 1
    grey, notices = converted(b"cICP", bytes([9, 16, 0, 1]), np.full((8, 8, 3), 97, np.uint8))  # 26 nits
    assert "HDR" in notices and np.abs(grey - 255 * encode(np.float32(26 / 203))).max() < 2


def test_premultiplied_colour_and_deep_inks_keep_their_colour_and_depth(tmp_path):
    half = np.full((48, 64), 32768, np.uint16)
    (tmp_path / "half.tif").write_bytes(tiff(np.dstack([DEEP // 2, half]), {338: (3, [1])}))
    (tmp_path / "inks.tif").write_bytes(tiff(np.dstack([65535 - DEEP, 0 * half]), photometric=5))
    for name in ("half.tif", "inks.tif"):
        assert np.abs(read_still(tmp_path / name).image.astype(int) - DEEP).max() <= 3
    np.testing.assert_array_equal(read_still(tmp_path / "half.tif").alpha, half)


def test_harmless_irregularities_get_a_notice_and_missing_pixels_an_error(convert, tmp_path):
    whole, file = saved(tmp_path / "whole.jpg").read_bytes(), io.BytesIO()
    saved(file, kind="PNG", dpi=(72, 72))
    cases = {
        "lacks its end marker": whole[:-2],
        "stray bytes": b"\r\n" + whole,
        "damaged pHYs chunk": file.getvalue().replace(b"pHYs\0", b"pHYs\1"),
    }
    for notice, data in cases.items():
        (tmp_path / "in.jpg").write_bytes(data)
        out, notices = convert(tmp_path / "in.jpg", "out.png", *UNCHANGED, "--overwrite")
        assert notice in notices and np.abs(pixels(out) - PICTURE).mean() < 10
    (tmp_path / "in.jpg").write_bytes(whole[:-60])
    assert "truncated" in convert(tmp_path / "in.jpg", "cut.png", status=1)[1]


def test_twelve_bits_in_sixteen_are_written_at_full_scale(convert, tmp_path):
    cv2.imwrite(str(tmp_path / "in.png"), DEEP[..., ::-1] >> 4)
    out, _ = convert(tmp_path / "in.png", "out.bmp", *UNCHANGED, "--set", "bits=12")
    assert np.abs(pixels(out) - PICTURE).max() <= 1
    assert "'bits' is 10" in convert(tmp_path / "in.png", "no.png", "--set", "bits=10", status=1)[1]


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_large_still_takes_under_nine_bytes_a_pixel_and_a_shortage_is_explained(tmp_path):
    script = """if True:
        import re, resource, realtime
        size = lambda name: 1024 * int(re.search(name + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
        realtime.convert("small.jpg", "small-out.jpg", "gray-world")
        before = size("VmRSS")
        realtime.convert("large.jpg", "out.jpg", "gray-world")
        print((size("VmHWM") - before) / 24e6)
        resource.setrlimit(resource.RLIMIT_AS, (size("VmSize") + 50_000_000,) * 2)
        realtime.convert("large.jpg", "short.jpg", "gray-world")
    """
    saved(tmp_path / "small.jpg", photo(size=(800, 600)))
    saved(tmp_path / "large.jpg", cv2.resize(PICTURE, (6000, 4000)))
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert float(done.stdout) < 8 and "not enough memory for large.jpg" in done.stderr


def test_an_address_is_not_taken_for_a_folder(evenlight, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path / "in.png")
    for command in (["convert", "in.png", "-o"], ["live", "in.png", "--no-window", "--record"]):
        outcome = evenlight(*command, "rtmp://127.0.0.1/live/secret.mp4")
        assert outcome.status == 2 and "--send" in outcome.stderr and "secret" not in outcome.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["in.png"]
