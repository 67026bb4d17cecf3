"""Times OpenCV's and FFmpeg's balancers on request, for benchmarks/speed.py.

It runs as a child process, in an environment with opencv-contrib and PyAV: that OpenCV wheel cannot
share one with Evenlight's. Each line of input names a peer, and each line of output is its times.
"""

import itertools
import json
import sys
import time
from fractions import Fraction

import av
import cv2
import numpy as np


def opencv(name, frames, threads):
    feed, out = itertools.cycle(frames), np.empty_like(frames[0])
    cv2.setNumThreads(threads)
    balancer = getattr(cv2.xphoto, f"create{name}")()
    if frames.dtype == np.uint16 and name == "LearningBasedWB":
        balancer.setRangeMaxVal(65535)
    return lambda: balancer.balanceWhite(next(feed), out)


def ffmpeg(name, frames, threads):
    """RGB in and RGB out, as for the others, so the filter's own format conversions count."""
    layout = "rgb24" if frames.dtype == np.uint8 else "rgb48le"
    graph = av.filter.Graph()
    graph.threads = threads
    source = graph.add_buffer(
        width=frames.shape[2], height=frames.shape[1], format=layout, time_base=Fraction(1, 30)
    )
    graph.link_nodes(
        source, graph.add(name), graph.add("format", layout), graph.add("buffersink")
    ).configure()
    feed = itertools.cycle([av.VideoFrame.from_ndarray(frame, format=layout) for frame in frames])
    return lambda: (graph.push(next(feed)), graph.pull())


PEERS = {
    "GrayworldWB": opencv,
    "SimpleWB": opencv,
    "LearningBasedWB": opencv,
    "grayworld": ffmpeg,
    "greyedge": ffmpeg,
}


def milliseconds(step, count):
    times = []
    for _ in range(count):
        start = time.perf_counter()
        step()
        times.append(1000 * (time.perf_counter() - start))
    return times


def main():
    frames, threads = np.load(sys.argv[1]), int(sys.argv[2])
    steps = {}
    for line in sys.stdin:
        name, count = line.split()
        if name not in steps:
            steps[name] = PEERS[name](name, frames, threads)
        print(json.dumps(milliseconds(steps[name], int(count))), flush=True)


if __name__ == "__main__":
    main()
