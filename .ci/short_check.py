"""Runs an installed Evenlight as a new user would, with no other program: python short_check.py

It needs the `ros` extra, makes its own inputs, and works on any system.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import av
import numpy as np
from PIL import Image
from rosbags.rosbag2 import Reader, Writer
from rosbags.typesys import Stores, get_typestore

FRAMES = 20
GREYS = np.random.default_rng(0).uniform(60, 220, (12, 16, 1)).repeat(8, 0).repeat(8, 1)
WARM = np.uint8(GREYS * (1, 0.84, 0.66))


def evenlight(*arguments):
    print("evenlight", ascii(" ".join(arguments))[1:-1], flush=True)
    command = [sys.executable, "-m", "realtime", *arguments]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, ascii(done.stdout + done.stderr)
    return done.stdout


def assert_corrected(picture):
    before, after = (np.ptp(np.mean(each, (0, 1))) for each in (WARM, picture))
    assert after < 0.3 * before, f"the cast went from {before:.0f} levels to {after:.0f}"


def decoded(name):
    with av.open(name) as video:
        return [frame.to_ndarray(format="rgb24") for frame in video.decode(video=0)]


def sound(name):
    with av.open(name) as video:
        return b"".join(map(bytes, video.demux(audio=0)))


def check_video():
    with av.open("clip.mp4", "w") as clip:
        picture, audio = clip.add_stream("libx264", 20, width=128, height=96), clip.add_stream("aac", 48000)
        tone = av.AudioFrame.from_ndarray(np.sin(np.arange(48000, dtype="f4") / 9)[None] / 2, "fltp", "mono")
        tone.sample_rate = 48000
        for frame in [av.VideoFrame.from_ndarray(WARM, "rgb24") for _ in range(FRAMES)] + [None]:
            clip.mux(picture.encode(frame))
        clip.mux(audio.encode(tone) + audio.encode(None))
    evenlight("convert", "clip.mp4", "-o", "even.mp4")
    assert len(decoded("even.mp4")) == FRAMES
    assert sound("even.mp4") == sound("clip.mp4")
    assert_corrected(decoded("even.mp4")[-1])


def check_still():
    Image.fromarray(WARM).save("\u5199\u771f.png")
    evenlight("convert", "\u5199\u771f.png", "-o", "even.tif")
    assert_corrected(Image.open("even.tif"))


def check_demo():
    evenlight("demo", "-o", "demo.mp4", "--frames", "3")
    assert len(decoded("demo.mp4")) == 3


def check_live():
    evenlight("live", "clip.mp4", "--no-window", "--loop", "--frames", "10", "--record", "live.mp4")
    assert len(decoded("live.mp4")) == 10
    assert_corrected(decoded("live.mp4")[-1])


def check_bag():
    store, kind = get_typestore(Stores.ROS2_HUMBLE), "sensor_msgs/msg/Image"
    header = store.types["std_msgs/msg/Header"](store.types["builtin_interfaces/msg/Time"](1, 0), "camera")
    message = store.types[kind](header, 96, 128, "rgb8", 0, 3 * 128, WARM.ravel())
    with Writer("drive", version=9) as writer:
        writer.write(
            writer.add_connection("/image", kind, typestore=store), 1, store.serialize_cdr(message, kind)
        )
    evenlight("convert", "drive", "-o", "even-drive")
    with Reader("even-drive") as reader:
        ((_, _, data),) = reader.messages()
        assert_corrected(store.deserialize_cdr(data, kind).data.reshape(WARM.shape))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            print(evenlight("doctor"))
            for check in (check_video, check_still, check_demo, check_live, check_bag):
                check()
        finally:
            os.chdir(Path(folder).parent)  # Windows cannot delete the current folder
    print(f"the short check passed on Python {sys.version.split()[0]}, {sys.platform}")
