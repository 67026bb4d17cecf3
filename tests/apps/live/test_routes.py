"""Other programs on either side of `live`: through pipes, and over loopback."""

import socket
import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest
from PIL import Image

from tests.helpers.live import LiveRun
from tests.helpers.media import ffmpeg
from tests.helpers.requirements import require_program
from tests.helpers.waiting import wait_for

LIVE = sys.executable, "-m", "realtime", "live", "--no-window"
WARM = 170, 130, 90
WITHOUT_CAST = "-p", "balance", "--set", "light=[0.553, 0.307, 0.141]"


def source(*options):
    return ffmpeg("-f", "lavfi", "-i", "color=0xaa825a:size=64x48:rate=30", "-frames", 12, *options, "-")


def assert_grey(data, least):
    frames = np.frombuffer(data, np.uint8).reshape(-1, 48, 64, 3)
    assert len(frames) >= least and np.ptp(frames, axis=-1).max() <= 8 and 125 < frames.mean() < 145


@pytest.mark.parametrize(
    ("given", "flags"),
    [
        (("-f", "yuv4mpegpipe"), ()),
        (("-c:v", "libx264", "-f", "h264"), ()),
        (
            ("-pix_fmt", "nv12", "-f", "rawvideo"),
            ("--size", "64x48", "--pixel-format", "nv12", "--fps", "30"),
        ),
    ],
)
def test_video_comes_in_through_a_pipe_and_goes_out_as_y4m(given, flags):
    done = subprocess.run(
        [*LIVE, "-", *flags, *WITHOUT_CAST, "--send", "-"], input=source(*given), capture_output=True
    )
    assert done.returncode == 0 and done.stdout.startswith(b"YUV4MPEG2 W64 H48 F30:1"), done.stderr
    assert_grey(ffmpeg("-i", "-", "-f", "rawvideo", "-pix_fmt", "rgb24", "-", given=done.stdout), 1)


def test_raw_frames_go_out_until_the_reader_has_had_enough(tmp_path):
    Image.new("RGB", (64, 48), WARM).save(tmp_path / "warm.png")
    command = [*LIVE, tmp_path / "warm.png", *WITHOUT_CAST, "--send", "-", "--send-format", "rgb24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        assert_grey(run.stdout.read(5 * 64 * 48 * 3), 5)
        run.stdout.close()
        assert run.wait(60) == 0, run.stderr.read()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ((), "give --size and --pixel-format"),
        (("--pixel-format", "nv12"), "no size"),
        (("--pixel-format", "nv13", "--size", "8x8"), "no pixel format"),
    ],
)
def test_a_pipe_that_cannot_be_read_says_what_it_needs(flags, words):
    done = subprocess.run([*LIVE, "-", *flags], input="?" * 5000, capture_output=True, text=True)
    assert done.returncode and words in done.stderr and "Traceback" not in done.stderr


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def receiver(address, port, path):
    options = {"rtmp": ("-listen", "1"), "srt": ("-mode", "listener"), "udp": ()}[address.partition(":")[0]]
    command = [
        require_program("ffmpeg"),
        "-v",
        "quiet",
        "-y",
        "-analyzeduration",
        "100000",
        *options,
        "-i",
        address,
    ]
    process = subprocess.Popen(
        [*command, "-frames", "5", "-f", "rawvideo", "-pix_fmt", "rgb24", path], stdin=subprocess.DEVNULL
    )
    wait_for(lambda: f":{port} " in subprocess.check_output([require_program("ss"), "-lntu"], text=True))
    return process


@pytest.mark.parametrize(
    "address", ["rtmp://127.0.0.1:{}/live/secret", "srt://127.0.0.1:{}", "udp://127.0.0.1:{}"]
)
def test_it_streams_to_an_address_and_finds_a_lost_receiver_again(tmp_path, address):
    Image.new("RGB", (64, 48), WARM).save(tmp_path / "warm.png")
    address = address.format(port := free_port())
    process = receiver(address, port, tmp_path / "first.rgb")
    try:
        with closing(LiveRun(tmp_path, "warm.png", "--no-window", *WITHOUT_CAST, "--send", address)) as run:
            run.until(lambda: process.poll() is not None, "the first receiver")
            process = receiver(address, port, tmp_path / "second.rgb")
            run.until(lambda: process.poll() is not None, "the second receiver")
            run.process.terminate()
            run.process.wait(60)
            assert "secret" not in run.log
    finally:
        process.kill()
        process.wait()
    for name in ("first.rgb", "second.rgb"):
        assert_grey((tmp_path / name).read_bytes(), 5)


def test_a_receiver_that_is_not_there_is_an_error(evenlight, tmp_path):
    Image.new("RGB", (64, 48), WARM).save(tmp_path / "warm.png")
    outcome = evenlight(
        "live", tmp_path / "warm.png", "--no-window", "--send", f"rtmp://127.0.0.1:{free_port()}/live/key"
    )
    assert outcome.status == 1 and "that the receiver is running" in outcome.stderr
