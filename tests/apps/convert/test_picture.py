"""The picture of a video: its colours, depth, shape and fields."""

import av
import numpy as np
import pytest

from tests.helpers.media import (
    H264,
    UNCHANGED,
    decoded,
    ffmpeg,
    frame_facts,
    frame_times,
    make_video,
    picture_stream,
    shown,
)

TAGS = ("color_space", "color_range", "color_primaries", "color_transfer")


def bars(path, matrix, levels, pixel_format="yuv420p"):
    primaries = {"bt2020nc": "bt2020"}.get(matrix, matrix)
    conversion = f"format=gbrp,scale=out_color_matrix={primaries}:out_range={levels},format={pixel_format}"
    tags = (
        "-colorspace",
        matrix,
        "-color_range",
        levels,
        "-color_primaries",
        primaries,
        "-color_trc",
        "bt709",
    )
    options = ("-vf", conversion, *tags, "-c:v", "ffv1")
    return make_video(path, *options, picture="smptebars", size="224x128", seconds=0.3)


@pytest.mark.parametrize("levels", ["tv", "pc"])
@pytest.mark.parametrize("matrix", ["smpte170m", "bt709", "bt2020nc"])
def test_bars_return_within_two_levels_with_their_tags(convert, tmp_path, matrix, levels):
    source = bars(tmp_path / "bars.mkv", matrix, levels)
    result, _ = convert(source, "out.mp4", *UNCHANGED)
    assert [picture_stream(result)[tag] for tag in TAGS] == [picture_stream(source)[tag] for tag in TAGS]
    assert np.abs(shown(result) - shown(source))[:, 40, 16::32].max() <= 2


@pytest.mark.parametrize("levels", ["tv", "pc"])
@pytest.mark.parametrize("matrix", ["smpte170m", "bt709", "bt2020nc"])
def test_bars_are_read_by_their_matrix_and_range(convert, tmp_path, matrix, levels):
    """A round trip would hide a wrong matrix, so this leaves as RGB."""
    source = bars(tmp_path / "bars.mkv", matrix, levels)
    convert(source, "frames/%d.png", *UNCHANGED)
    assert np.abs(shown(tmp_path / "frames/1.png")[0] - shown(source)[0])[40, 16::32].max() <= 2


@pytest.mark.parametrize(
    "pixel_format", ["yuv420p", "yuv422p", "yuv444p", "yuv420p10le", "yuva420p", "bgr0", "gbrp16le"]
)
def test_lossless_at_zero_strength_is_exact(convert, tmp_path, pixel_format, backend):
    noisy = ("-vf", f"scale=97:63,noise=alls=60,format={pixel_format}", "-c:v", "ffv1")
    source = make_video(tmp_path / "in.mkv", *noisy, seconds=0.2)
    result, _ = convert(source, "out.mkv", *UNCHANGED, "--codec", "ffv1", "--backend", backend)
    assert picture_stream(result)["pix_fmt"] == pixel_format
    allowed = 1 if "16" in pixel_format else 0
    assert np.abs(decoded(result, pixel_format) - decoded(source, pixel_format)).max() <= allowed


@pytest.mark.parametrize("name", ["out.mp4", "out.webm", "out.avi"])
@pytest.mark.parametrize("pixel_format", ["yuv420p", "bgr0"])
def test_lossless_in_each_container(convert, tmp_path, name, pixel_format):
    source = make_video(tmp_path / "in.mkv", "-pix_fmt", pixel_format, "-c:v", "ffv1", seconds=0.2)
    result, _ = convert(source, name, *UNCHANGED, "--lossless")
    compared = pixel_format.replace("bgr0", "rgb24")
    assert np.array_equal(decoded(result, compared), decoded(source, compared))


@pytest.mark.parametrize(
    ("codec", "name"),
    [
        ("h264", "o.ts"),
        ("h265", "o.mp4"),
        ("vp9", "o.webm"),
        ("av1", "o.mp4"),
        ("prores", "o.mov"),
        ("mjpeg", "o.avi"),
        ("mpeg4", "o.avi"),
        ("raw", "o.mkv"),
    ],
)
def test_each_codec_keeps_every_frame_and_its_colours(convert, tmp_path, codec, name):
    source = bars(tmp_path / "bars.mkv", "bt709", "tv")
    result, _ = convert(source, name, *UNCHANGED, "--codec", codec)
    assert picture_stream(result)["codec_name"] == {"h265": "hevc", "raw": "rawvideo"}.get(codec, codec)
    assert np.abs(shown(result) - shown(source))[:, 40, 16::32].max() <= 4


def test_transparency_is_read_from_webm_and_its_loss_is_named(convert, tmp_path):
    half = ("-vf", "format=rgba,colorchannelmixer=aa=0.5", "-pix_fmt", "yuva420p", "-c:v", "libvpx-vp9")
    source = make_video(tmp_path / "in.webm", *half, seconds=0.2)
    result, _ = convert(convert(source, "out.webm")[0], "out.mov", "--codec", "prores")
    assert decoded(result, "rgba")[3::4] == pytest.approx(128, abs=3)
    assert "cannot hold transparency" in convert(source, "out.mp4")[1]


def test_quality_trades_size(convert, tmp_path):
    source = make_video(tmp_path / "in.mp4")
    low, high = (convert(source, f"{quality}.mp4", "--quality", quality)[0] for quality in (30, 95))
    assert high.stat().st_size > 2 * low.stat().st_size


def test_ten_bits_are_kept_through_a_correction(convert, tmp_path):
    ramp = ("-vf", "format=yuv420p10le,geq=lum=200+X:cb=480:cr=560", "-c:v", "ffv1")
    source = make_video(tmp_path / "in.mkv", *ramp, size="256x16", seconds=0.2)
    result, _ = convert(source, "out.mp4", "--lossless")
    assert picture_stream(result)["pix_fmt"] == "yuv420p10le"
    assert len(np.unique(decoded(result, "yuv420p10le")[:256])) > 200


@pytest.mark.parametrize(("curve", "white"), [("smpte2084", 0.58), ("arib-std-b67", 0.75)])
def test_hdr_becomes_tagged_sdr_with_a_notice(convert, tmp_path, curve, white):
    flat = f"format=yuv420p10le,geq=lum={64 + 876 * white}:cb=512:cr=512"
    tags = ("-colorspace", "bt2020nc", "-color_primaries", "bt2020", "-color_trc", curve)
    source = make_video(tmp_path / "in.mkv", "-vf", flat, *tags, "-c:v", "libx264", seconds=0.2)
    result, notices = convert(source, "out.mp4", *UNCHANGED)
    assert notices.count("tone-mapped") == 1
    assert [picture_stream(result)[tag] for tag in TAGS] == ["bt709", "tv", "bt709", "bt709"]
    assert np.abs(shown(result) - 225).max() <= 3  # reference white: bright, with room above it


@pytest.mark.parametrize("size", ["97x63", "1x1"])
def test_odd_sizes_are_kept(convert, tmp_path, size):
    source = make_video(tmp_path / "in.mkv", "-s", size, "-c:v", "ffv1", seconds=0.2)
    stream = picture_stream(convert(source, "out.mp4")[0])
    assert f"{stream['width']}x{stream['height']}" == size


def test_a_size_that_changes_is_fitted_and_joined_recordings_keep_their_pace(convert, tmp_path):
    parts = [make_video(tmp_path / f"{size}.ts", size=size).read_bytes() for size in ("96x64", "64x64")]
    (tmp_path / "in.ts").write_bytes(b"".join(parts))
    result, notices = convert(tmp_path / "in.ts", "out.mp4")
    assert "size changes to 64x64" in notices
    assert frame_times(result) == pytest.approx(np.arange(20) / 10, abs=0.002)
    assert shown(result)[-1, :, :12].max() < 12 < shown(result)[-1, :, 20:70].mean()


@pytest.mark.parametrize(
    ("degrees", "mirrored"), [(90, False), (180, False), (-90, False), (0, True), (90, True), (-90, True)]
)
@pytest.mark.parametrize("pixel_format", ["yuv420p", "yuv422p"])
def test_rotation_and_mirroring_show_as_before(convert, tmp_path, degrees, mirrored, pixel_format):
    plain = make_video(
        tmp_path / "plain.mp4", *H264, "-pix_fmt", pixel_format, picture="smptebars", seconds=0.2
    )
    with av.open(plain) as given, av.open(tmp_path / "in.mp4", "w") as turned:
        stream = turned.add_stream_from_template(given.streams.video[0])
        stream.set_display_rotation(degrees, hflip=mirrored)
        for packet in filter(lambda packet: packet.size, given.demux()):
            packet.stream = stream
            turned.mux(packet)
    result, _ = convert(tmp_path / "in.mp4", "out.mp4", *UNCHANGED, "--lossless")
    assert picture_stream(result)["width"] == (64 if degrees % 180 else 96)
    assert np.array_equal(decoded(result, "gray"), decoded(tmp_path / "in.mp4", "gray"))


@pytest.mark.parametrize(
    ("name", "codec"),
    [("out.mp4", "h264"), ("out.mkv", "h264"), ("out.mkv", "ffv1"), ("out.mp4", "vp9"), ("out.avi", "mpeg4")],
)
def test_pixel_aspect_is_kept(convert, tmp_path, name, codec):
    source = make_video(tmp_path / "in.mp4", "-vf", "setsar=4/3", *H264, seconds=0.2)
    result, _ = convert(source, name, "--codec", codec)
    assert frame_facts(result, "sample_aspect_ratio")[0]["sample_aspect_ratio"] == "4:3"


def test_webm_keeps_the_shape_with_square_pixels(convert, tmp_path):
    source = make_video(tmp_path / "in.mp4", "-vf", "setsar=4/3", *H264, picture="color=white", seconds=0.2)
    result, notices = convert(source, "out.webm", *UNCHANGED)
    assert "square pixels" in notices
    assert shown(result).shape == (2, 64, 128, 3)
    assert shown(result).min() > 250


@pytest.mark.parametrize("order", ["tff", "bff"])
def test_interlaced_video_keeps_its_fields(convert, tmp_path, order):
    woven = (
        "-vf",
        f"interlace=scan={order}",
        "-flags",
        "+ildct+ilme",
        "-c:v",
        "mpeg2video",
        "-top",
        int(order == "tff"),
    )
    source = make_video(tmp_path / "in.ts", *woven, rate=50, seconds=0.4)
    result, _ = convert(source, "out.mp4", *UNCHANGED, "--quality", 100)
    facts = {
        (each["interlaced_frame"], each["top_field_first"])
        for each in frame_facts(result, "interlaced_frame", "top_field_first")
    }
    assert facts == {(1, order == "tff")}
    assert np.abs(decoded(result, "yuv420p") - decoded(source, "yuv420p")).mean() < 1.5
    progressive, notices = convert(source, "out.webm")
    assert "deinterlaced" in notices
    assert frame_times(progressive) == pytest.approx(np.arange(10) / 25, abs=0.001)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("in.avi", ("-c:v", "mjpeg", "-pix_fmt", "yuvj422p")),
        ("in.avi", ("-c:v", "rawvideo", "-pix_fmt", "yuyv422")),
        ("in.mkv", ("-c:v", "ffv1", "-pix_fmt", "yuv411p")),
        ("in.mkv", ("-c:v", "ffv1", "-pix_fmt", "gray")),
        ("in.mov", ("-c:v", "png", "-pix_fmt", "rgb24")),
        ("in.h264", H264),
    ],
)
def test_other_ways_of_storing_pixels(convert, tmp_path, name, options):
    source = make_video(tmp_path / name, *options, picture="smptebars", size="224x128", seconds=0.3)
    result, notices = convert(source, "out.mp4", *UNCHANGED, "--quality", 100)
    assert np.abs(shown(result) - shown(source))[:, 40, 16::32].max() <= 3
    assert frame_times(result) == pytest.approx([0, 0.1, 0.2], abs=0.001)
    assert ("is grey" in notices) == ("gray" in options)


def test_a_cast_is_removed_beside_the_original(convert, tmp_path, backend):
    source = make_video(tmp_path / "in.mp4", picture="color=0xB09070", seconds=0.2)
    frames = shown(convert(source, "out.mp4", "--side-by-side", "--backend", backend)[0])
    assert frames.shape == (2, 64, 192, 3)
    assert np.abs(frames[:, 32, 48] - (0xB0, 0x90, 0x70)).max() <= 4
    assert np.ptp(frames[:, 32, 144], axis=-1).max() <= 4


@pytest.mark.parametrize("options", [(), ("--side-by-side",)])
def test_a_preset_with_grey_output(convert, tmp_path, options):
    result, _ = convert(make_video(tmp_path / "in.mp4", seconds=0.2), "out.mp4", "-p", "invariant", *options)
    after = shown(result)[:, :, -80:]
    assert np.ptp(after, axis=-1).max() <= 4
    assert after.std() > 5


def test_an_animation_keeps_its_frames_and_delays(convert, tmp_path):
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=96x64:rate=5:duration=1", tmp_path / "in.gif")
    assert frame_times(convert(tmp_path / "in.gif", "out.mp4")[0]) == pytest.approx(np.arange(5) / 5)
    assert "has several frames" in convert(tmp_path / "in.gif", "out.png", status=2)[1]
