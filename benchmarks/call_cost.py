"""The processor time and memory of a whole call, against the same run with every stage off. Linux only.

    python -m benchmarks.call_cost                  a simulated sitter in a dim, warm and noisy room
    python -m benchmarks.call_cost --video FILE     a clip of your own

A loopback camera sends MJPG at 720p and 30 frames a second. `webcam` corrects it, and sends Y4M to a pipe.
"""

import argparse
import itertools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import cv2
import numpy as np

from realtime.apps.live.run import run_live
from realtime.apps.live.session import Request
from realtime.color.blackbody import blackbody_color
from realtime.config.loading import load_config
from tests.helpers.footage import hand_held, lit
from tests.helpers.pictures import photo

SIZE, RATE, FRAMES = (1280, 720), 30, 90
SETTLING = 60  # frames before anything counts
BOUNDS = {"processor time against all off": 2.0, "slowest frame in 100 against the mean": 3.0, "peak MB": 500}


def simulated():
    lamp, random = blackbody_color(3800.0), np.random.default_rng(0)
    room = lit(photo(size=SIZE), lamp / lamp.max() / 4)[..., ::-1]
    for frame in hand_held(room, FRAMES / RATE, sway=0.005):
        yield cv2.add(frame, np.int16(random.normal(0, 2, frame.shape)), dtype=cv2.CV_8U)


def recorded(path):
    capture = cv2.VideoCapture(str(path))
    while (frame := capture.read()[1]) is not None:
        yield cv2.resize(frame, SIZE, interpolation=cv2.INTER_AREA)


def camera_of(frames):
    """It plays them there and back, so that there is no cut."""
    options = (
        cv2.IMWRITE_JPEG_SAMPLING_FACTOR,
        cv2.IMWRITE_JPEG_SAMPLING_FACTOR_422,
        cv2.IMWRITE_JPEG_QUALITY,
        85,
    )
    pictures = [cv2.imencode(".jpg", each, options)[1].tobytes() for each in itertools.islice(frames, FRAMES)]
    if not pictures:
        sys.exit("the video has no frames that can be read")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response_only(200)
            self.send_header("Content-Type", "multipart/x-mixed-replace; boundary=cut")
            self.end_headers()
            began = time.perf_counter()
            with suppress(OSError):
                for number, jpeg in enumerate(itertools.cycle(pictures + pictures[-2:0:-1])):
                    time.sleep(max(began + number / RATE - time.perf_counter(), 0))
                    heading = b"--cut\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n" % len(jpeg)
                    self.wfile.write(heading + jpeg + b"\r\n")

    server = HTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"http://127.0.0.1:{server.server_port}/"


def call(url, is_on):
    """What the child runs. Its figures go to the folder that it starts in."""
    outputs = {"outputs.window": False, "outputs.send": "-", "outputs.stats": "stats.jsonl"}
    config = load_config("webcam", {"source.input": url, **outputs}, backend="cpu")
    config = replace(config, stages=tuple(replace(each, is_on=is_on) for each in config.stages))
    run_live(Request(config, lambda: config))


def used_by(process):
    """Seconds of processor time so far, and megabytes now and at most."""
    folder = Path("/proc", str(process.pid))
    ticks = (folder / "stat").read_text().rpartition(")")[2].split()[11:13]
    memory = (
        int((folder / "status").read_text().split(key)[1].split()[0]) / 1024 for key in ("VmRSS:", "VmHWM:")
    )
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK"), *memory


def measure(url, is_on, seconds):
    command = [sys.executable, "-c", f"from benchmarks.call_cost import call; call({url!r}, {is_on})"]
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
    with tempfile.TemporaryDirectory() as folder:
        stats = Path(folder, "stats.jsonl")

        def lines():
            return stats.read_text().split("\n")[:-1] if stats.exists() else []

        with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL) as process:
            try:
                while len(lines()) < SETTLING:
                    if process.poll() is not None:
                        sys.exit("the call stopped before it was measured")
                    time.sleep(0.2)
                first, before = len(lines()), used_by(process)
                time.sleep(seconds)
                after, frames = used_by(process), [json.loads(line) for line in lines()[first:]]
            finally:
                process.kill()
    times = [each["processing_ms"] for each in frames]
    return {
        "frames a second": len(frames) / seconds,
        "processor ms a frame": 1000 * (after[0] - before[0]) / len(frames),
        "slowest frame in 100 against the mean": np.percentile(times, 99) / np.mean(times),
        "peak MB": after[2],
        "MB gained": after[1] - before[1],
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--video", type=Path)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--check", action="store_true", help="exit 1 if a figure is out of its bound")
    options = parser.parse_args()
    url, rounds = camera_of(recorded(options.video) if options.video else simulated()), []
    for _ in range(options.rounds):
        off, on = (measure(url, is_on, options.seconds) for is_on in (False, True))
        cost = off["processor ms a frame"]
        rounds.append(
            on | {"with all off": cost, "processor time against all off": on["processor ms a frame"] / cost}
        )
    medians = {name: statistics.median(each[name] for each in rounds) for name in rounds[0]}
    for name, value in medians.items():
        print(f"{name:40}{value:8.2f}")
    sys.exit(options.check and any(medians[name] > bound for name, bound in BOUNDS.items()))


if __name__ == "__main__":
    main()
