"""Nothing is lost: not to a wrong name, damage, an interruption or a full disk."""

import re
import signal
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from tests.helpers.media import (
    COMMAND,
    H264,
    QUICK,
    SOUND,
    ffmpeg,
    frame_times,
    make_video,
    probe,
    wait_for_partial,
)
from tests.helpers.requirements import posix_only


def test_an_output_is_replaced_only_when_asked(convert, tmp_path):
    source = make_video(tmp_path / "in.mp4")
    (tmp_path / "out.mp4").write_bytes(b"precious")
    result, message = convert(source, "out.mp4", status=2)
    assert "--overwrite" in message
    assert result.read_bytes() == b"precious"
    assert len(frame_times(convert(source, "out.mp4", "--overwrite")[0])) == 10


@posix_only
@pytest.mark.parametrize("name", ["in.mp4", "soft.mp4", "hard.mp4", "."])
def test_the_input_is_never_replaced(convert, tmp_path, name):
    source = make_video(tmp_path / "in.mp4")
    (tmp_path / "soft.mp4").symlink_to(source)
    (tmp_path / "hard.mp4").hardlink_to(source)
    before = source.read_bytes()
    assert "is an input" in convert(source, name, "--overwrite", status=2)[1]
    assert source.read_bytes() == before


@posix_only
@pytest.mark.parametrize(
    "stem", ["a b", "日本語 é", "100%", "%03d", "12:30", "pipe:0", "concat:a|b", "-y", "[a]*", "\udcff"]
)
@pytest.mark.parametrize("suffix", [".mp4", ".png"])
def test_a_name_is_only_a_name(evenlight, tmp_path, monkeypatch, stem, suffix):
    plain = tmp_path / f"plain{suffix}"
    ffmpeg("-f", "lavfi", "-i", "testsrc2=32x32", "-frames:v", 1, plain)
    plain.rename(tmp_path / f"{stem}{suffix}")
    monkeypatch.chdir(tmp_path)
    outcome = evenlight("convert", *QUICK, f"--output={stem}2{suffix}", "--", stem + suffix)
    assert outcome.status == 0, outcome.stderr
    assert len(frame_times((tmp_path / f"{stem}2{suffix}").rename(plain))) == 1


@pytest.mark.parametrize("name", ["in.mp4", "in.mkv", "in.avi", "in.webm"])
def test_a_truncated_video_is_saved_and_measured(convert, tmp_path, name):
    codec = {"in.avi": ("-c:v", "mpeg4"), "in.webm": ("-c:v", "libvpx")}.get(name, H264)
    source = make_video(tmp_path / name, *SOUND, *codec, "-movflags", "faststart", seconds=6)
    source.write_bytes(source.read_bytes()[: source.stat().st_size * 6 // 10])
    result, message = convert(source, "out.mkv", status=1)
    saved, missing = len(frame_times(result)), int(re.search(r"about (\d+) frames", message)[1])
    assert saved >= len(frame_times(source)) > 15
    assert saved + missing == pytest.approx(60, abs=4)
    assert f"{saved} frames are saved" in message


@pytest.mark.parametrize("name", ["in.mp4", "in.mkv", "in.ts", "in.avi"])
def test_damage_in_the_middle_is_passed_and_reported(convert, tmp_path, name):
    source = make_video(tmp_path / name, *H264, "-g", 10, "-crf", 10, seconds=6)
    data = bytearray(source.read_bytes())
    data[len(data) // 2 : len(data) // 2 + 4000] = bytes(4000)
    source.write_bytes(data)
    result, message = convert(source, "out.mp4", status=1)
    assert "is damaged" in message
    assert len(frame_times(result)) >= 40
    assert frame_times(result)[-1] > 5


@pytest.mark.parametrize(
    "content",
    [b"", b"not a video\n" * 100, np.random.default_rng(0).bytes(5000)],
    ids=["empty", "text", "noise"],
)
@pytest.mark.parametrize("suffix", [".mp4", ".png", ".dng", ".heic", ".txt"])
def test_rubbish_gets_one_line_and_no_file(convert, tmp_path, content, suffix):
    (source := tmp_path / f"in{suffix}").write_bytes(content)
    _, message = convert(source, "out.mp4" if suffix in (".mp4", ".txt") else "out.png", status=1)
    assert message.count("\n") == 1
    assert str(source) in message
    assert list(tmp_path.iterdir()) == [source]


def test_a_frame_past_the_limit_is_refused_before_it_is_decoded(convert, tmp_path):
    Image.new("1", (17000, 17000)).save(tmp_path / "in.png")
    assert "past the limit" in convert(tmp_path / "in.png", "out.png", status=1)[1]
    (tmp_path / "in.y4m").write_bytes(b"YUV4MPEG2 W17000 H17000 F25:1 C420jpeg\nFRAME\n")
    assert "past the limit" in convert(tmp_path / "in.y4m", "out.mp4", status=1)[1]


def test_black_and_white_frames_do_not_poison_later_ones(convert, tmp_path):
    steps = ("-vf", "drawbox=c=black:t=fill:enable='eq(n,0)',drawbox=c=white:t=fill:enable='eq(n,1)'", *H264)
    source = make_video(tmp_path / "in.mp4", *steps, picture="color=0xB09070", seconds=5)
    convert(source, "frames/%02d.png")
    last = np.asarray(Image.open(tmp_path / "frames/50.png"), int)
    assert np.ptp(last[32, 48]) <= 6
    assert last.min() > 100


@posix_only
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGKILL", -9)])
def test_an_interruption_leaves_no_half_file(tmp_path, name, status):
    """The input stalls, as a pipe may, so the signal always comes in mid-file."""
    data = make_video(tmp_path / "in.nut", "-c:v", "rawvideo", "-pix_fmt", "yuv420p", seconds=20).read_bytes()
    command = [*COMMAND, "-", "-o", tmp_path / "out/result.mp4", *QUICK]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=hear_ctrl_c
    ) as process:
        process.stdin.write(data)
        process.stdin.flush()
        wait_for_partial(tmp_path / "out")
        process.send_signal(signal.Signals[name])
        assert process.wait(120) == status
        assert b"Traceback" not in process.stderr.read()
    assert not (tmp_path / "out/result.mp4").exists()
    assert name == "SIGKILL" or not list((tmp_path / "out").iterdir())


def hear_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background job inherits it ignored


@posix_only
@pytest.mark.parametrize("name", ["out.mkv", "out.mp4", "out/%d.bmp"])
def test_a_full_disk_leaves_no_half_file(convert, tmp_path, name):
    import resource

    source = make_video(tmp_path / "in.mp4", size="320x240", seconds=2)
    convert(source, "warm" + name)  # so that no kernel has to be cached under the limit
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, limits[1]))
    try:
        _, message = convert(source, name, status=1)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "cannot write" in message
    assert not [
        path for path in tmp_path.rglob("*") if path.is_file() and "warm" not in str(path) and path != source
    ]


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's figure for peak memory")
def test_memory_is_flat_at_ten_times_the_length(convert, tmp_path):
    def peak(seconds):
        source = make_video(
            tmp_path / f"{seconds}.mp4", *SOUND, *H264, size="320x180", seconds=seconds, rate=30
        )
        convert(source, f"warm{seconds}.mp4", "--end", 0.1)
        script = (
            "import sys, realtime.cli.main as m; m.run(sys.argv[1:]); print(open('/proc/self/status').read())"
        )
        command = [
            sys.executable,
            "-c",
            script,
            "convert",
            source,
            "-o",
            tmp_path / f"out{seconds}.mp4",
            *QUICK,
        ]
        status = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        assert len(frame_times(tmp_path / f"out{seconds}.mp4")) == 30 * seconds
        return int(re.search(r"VmHWM:\s+(\d+)", status)[1])

    assert peak(50) < peak(5) + 15_000  # kilobytes; the frames come to 390,000, and 4 s of them are held


@pytest.mark.parametrize("options", [(), ("--format", "nut"), ("--format", "mp4")])
def test_pipes_from_and_to_ffmpeg(tmp_path, options):
    source = make_video(tmp_path / "in.mkv", *SOUND, *H264, "-c:a", "flac", "-colorspace", "bt709")
    given = ffmpeg("-i", source, "-c:v", "rawvideo", "-c:a", "copy", "-f", "matroska", "-")
    done = subprocess.run(
        [*COMMAND, "-", "-o", "-", *QUICK, *options], input=given, capture_output=True, check=True
    )
    ffmpeg("-i", "-", "-c:v", "ffv1", "-c:a", "flac", tmp_path / "out.mkv", given=done.stdout)
    assert frame_times(tmp_path / "out.mkv") == pytest.approx(frame_times(source), abs=0.001)
    picture, sound = probe(tmp_path / "out.mkv")["streams"]
    assert sound["codec_type"] == "audio"
    assert "nut" in options or picture["color_space"] == "bt709"


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif"])
def test_a_large_still_takes_under_nine_bytes_a_pixel(tmp_path, suffix):
    script = (
        "import sys; from realtime import convert\n"
        "for name in sys.argv[1:]:\n"
        "    convert(name, 'out-' + name, settings={'light': 3500})\n"
        "    print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    ramp = Image.merge("RGB", [Image.linear_gradient("L")] * 3)
    ramp.save(tmp_path / f"small{suffix}")
    ramp.resize((6000, 5000), Image.Resampling.NEAREST).save(tmp_path / f"large{suffix}")
    command = [sys.executable, "-c", script, f"small{suffix}", f"large{suffix}"]
    small, large = map(int, subprocess.check_output(command, cwd=tmp_path).split())
    assert 3 < 1024 * (large - small) / 30e6 < 9
