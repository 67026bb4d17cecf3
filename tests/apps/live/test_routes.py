"""Other programs on either side of `live`: through pipes, and over loopback."""

import socket
import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest
from PIL import Image

from realtime.media.frame import Frame
from realtime.media.outputs.live_output import Delivery
from realtime.media.outputs.pipe import PipeOutput
from tests.helpers.live import LiveRun
from tests.helpers.media import COMMAND, ffmpeg, streams
from tests.helpers.requirements import require_program
from tests.helpers.tls import behind_tls, certificate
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


def receiver(address, port, path, kept=("-frames", "5", "-f", "rawvideo", "-pix_fmt", "rgb24")):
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
    process = subprocess.Popen([*command, *kept, path], stdin=subprocess.DEVNULL)
    sockets = [require_program("ss"), "-lntu"]
    # It stops listening once a sender connects, which may be before this has seen it listen.
    wait_for(lambda: process.poll() is not None or f":{port} " in subprocess.check_output(sockets, text=True))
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


@pytest.fixture
def still(tmp_path):
    Image.new("RGB", (64, 48), WARM).save(tmp_path / "warm.png")
    return tmp_path / "warm.png"


@pytest.mark.parametrize(
    ("address", "reason"),
    [
        ("rtmp://127.0.0.1:{}/live/hunter2", "refused"),
        ("srt://127.0.0.1:{}?passphrase=hunter2hunter2", "Connection to"),
    ],
)
@pytest.mark.parametrize("length", [(), ("--frames", 5)])
def test_a_receiver_that_is_not_there_is_an_error(evenlight, still, address, reason, length):
    outcome = evenlight("live", still, "--no-window", "--send", address.format(free_port()), *length)
    assert outcome.status == 1 and "that the receiver is running" in outcome.stderr
    assert reason in outcome.stderr and "hunter2" not in outcome.stderr


def test_rtmps_checks_the_certificate_and_carries_silent_sound(evenlight, still, tmp_path, monkeypatch):
    port, own = free_port(), certificate(tmp_path)
    process = receiver(
        f"rtmp://127.0.0.1:{port}/live/key", port, tmp_path / "got.flv", ("-t", "1", "-c", "copy")
    )
    try:
        with behind_tls(port, own) as secure:
            line = "live", still, "--no-window", "--send", f"rtmps://localhost:{secure}/live/key"
            refused = evenlight(*line)
            assert refused.status == 1 and "outputs.verify_certificate=false" in refused.stderr
            with closing(LiveRun(tmp_path, *line[1:], environment={"SSL_CERT_FILE": str(own)})) as run:
                run.until(lambda: process.poll() is not None, "the receiver")
    finally:
        process.kill()
        process.wait()
    assert [streams(tmp_path / "got.flv", kind)[0]["codec_name"] for kind in ("video", "audio")] == [
        "h264",
        "aac",
    ]
    sound = np.frombuffer(ffmpeg("-i", tmp_path / "got.flv", "-f", "s16le", "-"), np.int16)
    assert len(sound) > 44100 and not sound.any()


def test_frames_flow_while_a_receiver_keeps_us_waiting(still, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as mute:
        address = f"rtmp://127.0.0.1:{mute.getsockname()[1]}/live/key"
        with closing(LiveRun(tmp_path, still, "--no-window", "-p", "local-shift", "--send", address)) as run:
            mute.settimeout(120)
            with mute.accept()[0]:
                run.until_frames(len(run.figures) + 10)
                assert "stopped" not in run.log


def test_a_raspberry_pis_full_range_bt601_is_read_as_that():
    options = "-vf", "scale=1280:720:out_color_matrix=bt601:out_range=full", "-pix_fmt", "yuv420p"
    flags = (
        "--size",
        "1280x720",
        "--pixel-format",
        "yuv420p",
        "--color-range",
        "full",
        "--color-matrix",
        "bt601",
    )
    command = [*LIVE, "-", *flags, "--set", "strength=0", "--send", "-", "--send-format", "rgb24"]
    done = subprocess.run(command, input=source(*options, "-f", "rawvideo"), capture_output=True, check=True)
    assert np.abs(np.frombuffer(done.stdout[:3], np.uint8) - np.array(WARM)).max() <= 2


@pytest.mark.parametrize(("siting", "tag"), [("left", b"C420mpeg2"), ("center", b"C420jpeg")])
def test_y4m_keeps_its_pixel_aspect_and_chroma_siting(siting, tag):
    given = source("-vf", "setsar=16/15", "-chroma_sample_location", siting, "-f", "yuv4mpegpipe")
    for command in ([*LIVE, "-", "--send", "-"], [*COMMAND, "-", "-o", "-", "--format", "y4m"]):
        header = subprocess.run(command, input=given, capture_output=True, check=True).stdout.partition(
            b"\n"
        )[0]
        assert {b"W64", b"A16:15", tag} <= set(header.split()), command


def test_y4m_holds_its_rate_when_frames_are_dropped(capfdbinary):
    output = PipeOutput("y4m", (2, 2), frame_rate=10)
    for level, seconds in enumerate((0, 0.14, 0.2, 0.5, 0.6, 0.0, 0.1)):
        output.offer(Delivery({}, Frame(np.full((2, 2, 3), 30 * level, np.uint8), seconds)))
        wait_for(lambda level=level: output.written > level)
    output.stop()
    output.wait()
    lumas = [each[0] for each in capfdbinary.readouterr().out.split(b"FRAME\n")[1:]]
    assert np.unique(lumas, return_counts=True)[1].tolist() == [1, 1, 3, 1, 1, 1, 1]
