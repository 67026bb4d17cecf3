"""Live video that stays YCbCr from its source to its outputs."""

import subprocess
import sys

import numpy as np
import pytest

from realtime.apps.live.live_pipeline import LivePipeline
from realtime.color.video_tags import BT601, BT709, VideoColor
from realtime.color.ycbcr import Layout, Planes, from_rgb
from realtime.config.loading import load_config
from realtime.media import video_frame
from realtime.media.outputs.pipe import as_bytes
from realtime.media.video_frame import PlanarFrame, only_planes, retimed
from tests.helpers.media import ffmpeg
from tests.helpers.pictures import photo

LIVE = sys.executable, "-m", "realtime", "live", "-", "--no-window", "--backend", "cpu", "-p", "balance"
SHAPE, WARM = (48, 70), {"light": [0.45, 0.33, 0.22]}
PLAIN = VideoColor(BT601)


def frame_of(color=PLAIN):
    planes = Planes(
        tuple(np.zeros((SHAPE[0] // n, 96 // n), np.uint8) for n in (1, 2, 2)), SHAPE, Layout(), color
    )
    from_rgb(photo("chelsea", SHAPE[::-1]), planes)
    return PlanarFrame(None, color=color, layout=planes.layout, planes=planes)


def corrected(frame, config="balance", *, is_shown=False):
    pipeline = LivePipeline(load_config(config, WARM, backend="cpu"))
    pipeline.is_shown = is_shown
    return pipeline.run(retimed(frame, 1.0)).as_frame()


def sent(frame):
    return np.int16(np.frombuffer(as_bytes(frame, SHAPE, "yuv420p"), np.uint8))


def test_it_is_corrected_as_rgb_would_be_and_no_rgb_is_made(monkeypatch):
    by_rgb = sent(corrected(frame_of(), is_shown=True))
    monkeypatch.setattr(video_frame, "to_rgb", lambda planes: pytest.fail("RGB was made"))
    result = corrected(frame_of())
    assert only_planes(result) and result.timestamp == 1
    assert np.abs(sent(result) - by_rgb).mean() < 0.5 and np.abs(sent(frame_of()) - by_rgb).mean() > 3


@pytest.mark.parametrize(
    ("color", "config"),
    [
        (VideoColor(BT601, full_range=True), "balance"),
        (VideoColor(BT709), "balance"),
        (PLAIN, ["balance", "steady"]),
    ],
)
def test_other_colours_and_stages_go_through_rgb(color, config):
    result = corrected(frame_of(color), config)
    assert not only_planes(result) and np.abs(sent(result) - sent(corrected(frame_of()))).mean() < 1


def test_what_needs_no_correction_comes_out_to_the_bit_even_outside_rgb():
    picture = b"FRAME\n" + np.random.default_rng(0).bytes(64 * 48 * 3 // 2)
    given = b"YUV4MPEG2 W64 H48 F30:1 Ip A1:1 C420jpeg\n" + 5 * picture
    done = subprocess.run([*LIVE, "--set", "strength=0", "--send", "-"], input=given, capture_output=True)
    assert done.returncode == 0 and done.stdout.endswith(picture), done.stderr


def test_planes_are_recorded(tmp_path):
    given = ffmpeg("-f", "lavfi", "-i", "color=0xaa825a:size=64x48", "-frames", 9, "-f", "yuv4mpegpipe", "-")
    command = [*LIVE, "--set", "light=[0.553, 0.307, 0.141]", "--record", tmp_path / "out.mp4"]
    done = subprocess.run(command, input=given, capture_output=True)
    assert done.returncode == 0, done.stderr
    shown = ffmpeg("-i", tmp_path / "out.mp4", "-f", "rawvideo", "-pix_fmt", "rgb24", "-")
    pixels = np.frombuffer(shown, np.uint8).reshape(-1, 3)
    assert np.ptp(pixels, axis=1).max() <= 8 and 125 < pixels.mean() < 145
