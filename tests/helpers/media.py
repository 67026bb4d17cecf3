"""Makes videos with the ffmpeg program and inspects them with ffprobe, so our reader is never the judge."""

import hashlib
import json
import subprocess
import sys
import time

import numpy as np

from tests.helpers.requirements import require_program

COMMAND = (sys.executable, "-m", "realtime", "convert")
SOUND = ("-f", "lavfi", "-i", "sine=440:sample_rate=48000")
H264 = ("-c:v", "libx264", "-preset", "veryfast", "-pix_fmt", "yuv420p")
UNCHANGED = ("-p", "gray-world", "--set", "strength=0", "--backend", "cpu")
QUICK = ("-p", "gray-world", "--backend", "cpu")


def ffmpeg(*arguments, given=None):
    command = [require_program("ffmpeg"), "-v", "error", "-y", *map(str, arguments)]
    done = subprocess.run(command, input=given or b"", capture_output=True, timeout=300)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout


_MADE = {}  # starting ffmpeg takes longer than most tests, so each video is made and probed once


def make_video(path, *arguments, picture="testsrc2", size="96x64", seconds=1, rate=10):
    """Arguments may add inputs, and then options for the output."""
    path.parent.mkdir(parents=True, exist_ok=True)
    source = f"{picture}{':' if '=' in picture else '='}size={size}:rate={rate}"
    command = ("-f", "lavfi", "-i", source, *(arguments or H264), "-t", seconds)
    if (path.suffix, command) not in _MADE:
        ffmpeg(*command, f"file:{path}")
        _MADE[path.suffix, command] = path.read_bytes()
    path.write_bytes(_MADE[path.suffix, command])
    return path


def probe(path, *arguments):
    arguments = arguments or ("-show_streams", "-show_format", "-show_chapters")
    command = (require_program("ffprobe"), "-v", "error", "-of", "json", *arguments)
    key = hashlib.sha256(path.read_bytes()).digest(), command
    if key not in _MADE:
        _MADE[key] = subprocess.check_output([*command, f"file:{path}"], timeout=300)
    return json.loads(_MADE[key])


def streams(path, kind):
    return [stream for stream in probe(path)["streams"] if stream["codec_type"] == kind]


def picture_stream(path):
    return next(stream for stream in streams(path, "video") if not stream["disposition"]["attached_pic"])


def frame_facts(path, *names):
    return probe(path, "-select_streams", "V:0", "-show_entries", "frame=" + ",".join(names))["frames"]


def frame_times(path):
    name = "best_effort_timestamp_time"
    return np.array([float(frame.get(name, "nan")) for frame in frame_facts(path, name)])


def decoded(path, pixel_format, *arguments):
    """Every frame's raw values, flat, turned as a player would turn them."""
    command = (
        "-map",
        "0:V:0",
        "-vsync",
        "passthrough",
        *arguments,
        "-f",
        "rawvideo",
        "-pix_fmt",
        pixel_format,
    )
    data = ffmpeg("-i", f"file:{path}", *command, "-")
    return np.frombuffer(data, "<u2" if pixel_format.endswith("le") else np.uint8).astype(int)


def shown(path):
    """Frames x height x width x RGB, by the file's own tags."""
    stream = picture_stream(path)
    exact = ("-sws_flags", "accurate_rnd+full_chroma_int")
    return decoded(path, "rgb24", *exact).reshape(-1, stream["height"], stream["width"], 3)


def sound_packets(path, track=0):
    """The bytes of a sound track, as stored."""
    return ffmpeg("-i", f"file:{path}", "-map", f"0:a:{track}", "-c", "copy", "-f", "data", "-")


def onset_seconds(path):
    """When the sound first gets loud, on the clock that the frames' times are on."""
    command = ("-map", "0:a:0", "-af", "aresample=48000:async=1:min_hard_comp=0.001:first_pts=0", "-ac", "1")
    samples = np.frombuffer(ffmpeg("-copyts", "-i", f"file:{path}", *command, "-f", "f32le", "-"), np.float32)
    return np.argmax(np.abs(samples) > 0.05) / 48000


def wait_for_partial(folder, pattern=".*.partial.*"):
    """Until a conversion has begun to write in the folder."""
    deadline = time.monotonic() + 240
    while not (found := [path for path in folder.rglob(pattern) if path.exists()]):
        assert time.monotonic() < deadline, f"nothing was written in {folder}"
        time.sleep(0.02)
    return found[0]


def exiftool(*arguments):
    return subprocess.check_output([require_program("exiftool"), "-q", *map(str, arguments)], timeout=300)


def tags(path, *names):
    """As exiftool reads them."""
    return json.loads(exiftool("-json", *(f"-{name}" for name in names), path))[0]
