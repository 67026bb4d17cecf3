"""Times `evenlight convert` beside ffmpeg, whole commands and interleaved.

    python benchmarks/convert_speed.py --data DIR

The clip is DIR/video/solidWhiteRight.mp4, or --video FILE, given a warm cast, scaled to 1080p and
looped to length. Every command encodes H.264 at CRF 18 with the same preset, and copies the sound.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

from realtime.media.video_formats import DEFAULT_SPEED, SPEEDS

FFMPEG = ["ffmpeg", "-v", "error", "-nostdin", "-y"]
CAST = "colorchannelmixer=rr=1:gg=0.85:bb=0.62"  # or there would be nothing to correct
CONVERT = [sys.executable, "-m", "realtime", "convert", "--overwrite"]

Command = list[str | Path]
Timing = tuple[float, float]  # seconds on the clock, and of processor time


def timed(command: Command) -> Timing:
    def used() -> float:
        return os.times().children_user + os.times().children_system

    started, before = time.perf_counter(), used()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{command[0]} failed: {done.stderr.strip()}")
    return time.perf_counter() - started, used() - before


def race(commands: dict[str, Command], rounds: int) -> dict[str, Timing]:
    """The median of each command, run in turn."""
    runs = [{name: timed(command) for name, command in commands.items()} for _ in range(rounds)]
    medians = {}
    for name in commands:
        wall, cpu = zip(*(run[name] for run in runs), strict=True)
        medians[name] = statistics.median(wall), statistics.median(cpu)
        print(f"  {name:24}{medians[name][0]:8.2f} s{medians[name][1]:8.2f} s of CPU", flush=True)
    return medians


def meets(times: dict[str, Timing], peer: str, most: float) -> bool:
    wall, cpu = (ours / theirs for ours, theirs in zip(times["evenlight"], times[peer], strict=True))
    print(
        f"  against {peer}: {wall:.2f} (CPU {cpu:.2f}); at most {most}: {'met' if wall <= most else 'MISSED'}"
    )
    return wall <= most


def race_video(source: Path, folder: Path, frames: int, speed: str, rounds: int) -> bool:
    clip, out = folder / "clip.mp4", folder / "out.mp4"
    encoder = ["-c:v", "libx264", "-crf", "18", "-pix_fmt", "yuv420p", "-c:a", "copy", "-preset"]
    looped = ["-stream_loop", "-1", "-i", f"file:{source}", "-frames:v", str(frames)]
    timed([*FFMPEG, *looped, "-vf", f"scale=1920:1080,{CAST}", *encoder, "veryfast", clip])
    ours: Command = [*CONVERT, clip, "-o", out, "-p", "balance", "--speed", speed]
    timed([*ours, "--end", "0.1"])  # compiles the kernels
    print(f"1080p, {frames} frames, preset {speed}")
    commands: dict[str, Command] = {
        "evenlight": ours,
        "ffmpeg": [*FFMPEG, "-i", clip, *encoder, speed, out],
    }
    times = race(commands, rounds)
    return meets(times, "ffmpeg", 1.15)


def cold_against_warm(command: Command, empty_cache: Path) -> float:
    """The two run back to back, since a shared machine's speed drifts."""
    with mock.patch.dict(os.environ, NUMBA_CACHE_DIR=str(empty_cache)):
        return timed(command)[0] / timed(command)[0]


def race_still(source: Path, folder: Path, rounds: int) -> bool:
    timed(
        [
            *FFMPEG,
            "-i",
            f"file:{source}",
            "-frames:v",
            "1",
            "-vf",
            f"scale=640:360,{CAST}",
            folder / "still.jpg",
        ]
    )
    commands: dict[str, Command] = {
        "evenlight": [*CONVERT, folder / "still.jpg", "-o", folder / "out.jpg"],
        "import cv2, numba, av": [sys.executable, "-c", "import cv2, numba, av"],
    }
    timed(commands["evenlight"])
    print("one 640x360 still, from start to exit")
    times = race(commands, rounds)
    first = statistics.median(
        cold_against_warm(commands["evenlight"], folder / f"empty cache {n}") for n in range(rounds)
    )
    print(f"  the first run takes {first:.2f} times as long; at most 4: {'met' if first <= 4 else 'MISSED'}")
    return meets(times, "import cv2, numba, av", 2.0) and first <= 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    given = parser.add_mutually_exclusive_group(required=True)
    given.add_argument("--data", type=Path, help="the folder of public data")
    given.add_argument("--video", type=Path, help="any video")
    parser.add_argument("--frames", type=int, default=600)
    parser.add_argument(
        "--speed", choices=SPEEDS, default=DEFAULT_SPEED, help="x264's preset, for every command"
    )
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--check", action="store_true", help="exit 1 if a figure is out of its bound")
    options = parser.parse_args()
    source = options.video or options.data / "video/solidWhiteRight.mp4"
    with tempfile.TemporaryDirectory() as folder:
        still = race_still(source, Path(folder), 3 * options.rounds)
        video = race_video(source, Path(folder), options.frames, options.speed, options.rounds)
    sys.exit(options.check and not (still and video))


if __name__ == "__main__":
    main()
