"""Time whole `process` calls beside OpenCV's and FFmpeg's balancers, interleaved in one run.

    python -m venv .venv-peers && .venv-peers/bin/pip install opencv-contrib-python-headless av
    python -m benchmarks.speed                  1080p, 8 bits, two threads
    python -m benchmarks.speed --all            480p, 1080p and 4K; 8 and 16 bits; one and two threads
    python -m benchmarks.speed --backend gpu    with upload and readback

Every contender gets the same moving frames, and but for FFmpeg writes into one buffer.
Compare the ratios, not the times: those depend on whatever else the machine is doing.
"""

import argparse
import itertools
import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import cv2
import numpy as np

from benchmarks.peers import PEERS, milliseconds
from realtime import Pipeline
from realtime.color.blackbody import blackbody_color
from realtime.color.chromaticity import peak
from realtime.color.transfer import decode, encode
from realtime.compiled.threads import set_thread_count
from realtime.config.presets import preset_names
from realtime.render.choice import open_backend
from realtime.support.arrays import from_unit, to_unit
from tests.helpers.pictures import photo
from tests.helpers.shadow_scenes import paving

SIZES = {"480p": (854, 480), "1080p": (1920, 1080), "4K": (3840, 2160)}
REFERENCE = "GrayworldWB"
NOISY = "webcam+noise"  # `webcam`, on footage with a sensor's noise
PAN = 0, 1, 2, 1  # the camera sways, so that no frame is the last one again
SETTLING = 16  # frames before timing begins: the first half second of a video has more to learn
BURST = 30  # frames in a row, before the next contender has its turn
BURST_MILLISECONDS = 200  # slow contenders get fewer

MEMORY_PROBE = """
import sys, numpy as np
from realtime import Pipeline
frames, pipeline = np.load(sys.argv[1]), Pipeline(sys.argv[2], backend=sys.argv[3])
for index in range(int(sys.argv[4])):
    pipeline.process(frames[index % len(frames)])
print(int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024)
"""


def footage(picture, size, bits):
    """The picture under a lamp and a window, with 3% of it clipped, so that there is work to do."""
    light = np.linspace(blackbody_color(3800.0), blackbody_color(9000.0), size[0])
    linear = decode(cv2.resize(picture, size, interpolation=cv2.INTER_CUBIC)) * light
    lit = encode(linear / np.percentile(peak(linear), 97))
    still = from_unit(lit, np.uint8 if bits == 8 else np.uint16)
    return np.stack([np.roll(still, step * size[0] // 320, axis=1) for step in PAN])


def footage_for(preset, frames):
    """The same, but dimmed, noisy, shadowed or flickering for a preset that mends that."""
    dtype, (height, width) = frames.dtype, frames.shape[1:3]
    if "shadow" in preset or preset == "even":
        ground = from_unit(encode(paving((height, width // 2), penumbra=3).linear), dtype)
        frames = frames.copy()
        for frame, step in zip(frames, PAN, strict=True):
            frame[:, -ground.shape[1] :] = np.roll(ground, step * width // 320, axis=1)
    if preset in ("exposure", "webcam", "even", NOISY):
        frames = np.stack([from_unit(encode(decode(frame) / 4), dtype) for frame in frames])
    if preset == NOISY:
        frames = from_unit(to_unit(frames) + np.random.default_rng(0).normal(0, 0.01, frames.shape), dtype)
    if preset == "steady":
        frames = np.stack(
            [from_unit(encode(decode(each) * (0.8, 1)[n % 2]), dtype) for n, each in enumerate(frames)]
        )
    return frames


def peak_megabytes(frames_file, preset, backend, count):
    """Of a whole process, interpreter and libraries included. Linux only."""
    command = [sys.executable, "-c", MEMORY_PROBE, frames_file, preset.partition("+")[0], backend, str(count)]
    return float(subprocess.check_output(command))


def own_contender(preset, frames, backend):
    frames = footage_for(preset, frames)
    pipeline, feed = Pipeline(preset.partition("+")[0], backend=backend), itertools.cycle(frames)
    pipeline.warm_up(frames[0])
    for _ in range(SETTLING):
        out = pipeline.process(next(feed)).image
    return lambda count: milliseconds(lambda: pipeline.process(next(feed), out=out), count)


def peer_contender(name, child):
    def run(count):
        print(name, count, file=child.stdin, flush=True)
        return json.loads(child.stdout.readline())

    return run


def race(contenders, rounds):
    bursts = {
        name: int(np.clip(BURST_MILLISECONDS // run(2)[1], 1, BURST)) for name, run in contenders.items()
    }
    times = defaultdict(list)
    for _ in range(rounds):
        for name, run in contenders.items():
            if bursts[name] > 1:
                run(1)  # the last contender has emptied the caches
            times[name] += run(bursts[name])
    return times


def measure(options, frames, threads, scratch):
    set_thread_count(threads)
    cv2.setNumThreads(threads)
    np.save(scratch / "frames.npy", frames)
    command = [
        options.peer_python,
        Path(__file__).with_name("peers.py"),
        scratch / "frames.npy",
        str(threads),
    ]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:
        contenders = {preset: own_contender(preset, frames, options.backend) for preset in options.presets}
        contenders |= {
            name: peer_contender(name, child) for name in ([REFERENCE] if options.quick else PEERS)
        }
        feed, out = itertools.cycle(frames), np.empty_like(frames[0])
        contenders["copy"] = lambda count: milliseconds(lambda: np.copyto(out, next(feed)), count)
        times = race(contenders, options.rounds)
    print("| | mean ms | 99th percentile | against GrayworldWB | peak MB |\n| --- | --: | --: | --: | --: |")
    for name, samples in times.items():
        mean, memory = np.mean(samples), ""
        if name in options.presets and not options.quick and sys.platform == "linux":
            count = options.memory_frames if mean < 100 else 2
            np.save(scratch / "own.npy", footage_for(name, frames))
            memory = f"{peak_megabytes(scratch / 'own.npy', name, options.backend, count):.0f}"
        ratio = mean / np.mean(times[REFERENCE])
        print(
            f"| {name} | {mean:.2f} | {np.percentile(samples, 99):.2f} | {ratio:.2f} | {memory} |",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("presets", nargs="*", default=[*preset_names(), NOISY])
    parser.add_argument("--all", action="store_true", help="every size, depth and thread count")
    parser.add_argument("--sizes", nargs="+", choices=SIZES, default=["1080p"])
    parser.add_argument("--bits", nargs="+", type=int, choices=[8, 16], default=[8])
    parser.add_argument("--threads", nargs="+", type=int, default=[2])
    parser.add_argument("--backend", choices=["cpu", "gpu"], default="cpu")
    parser.add_argument("--photo", type=Path, help="time this picture instead of scikit-image's astronaut")
    parser.add_argument("--rounds", type=int, default=10)
    parser.add_argument("--memory-frames", type=int, default=20, help="frames to run before reading the peak")
    parser.add_argument("--quick", action="store_true", help="skip memory, and every peer but GrayworldWB")
    parser.add_argument("--peer-python", type=Path, default=Path(".venv-peers/bin/python"))
    options = parser.parse_args()
    if not options.peer_python.exists():
        parser.error(f"there is no {options.peer_python}; see --help for how to make it")
    picture = cv2.imread(str(options.photo))[..., ::-1] if options.photo else photo()
    cases = (SIZES, (8, 16), (1, 2)) if options.all else (options.sizes, options.bits, options.threads)
    for size, bits, threads in itertools.product(*cases):
        set_thread_count(threads)
        print(f"\n{size}, {bits} bits, {open_backend(options.backend).description}\n")
        with tempfile.TemporaryDirectory() as scratch:
            measure(options, footage(picture, SIZES[size], bits), threads, Path(scratch))


if __name__ == "__main__":
    main()
