"""Time `features` on grey frames against OpenCV's CLAHE. They take turns, and each has the same threads.

python -m benchmarks.features_speed
"""

import time
from collections.abc import Callable

import cv2
import numpy as np
from skimage import data

from realtime import Pipeline

ROUNDS, FRAMES = 15, 40


def _milliseconds(step: Callable[[], object]) -> float:
    began = time.perf_counter()
    for _ in range(FRAMES):
        step()
    return 1000 * (time.perf_counter() - began) / FRAMES


def compare(size: tuple[int, int]) -> None:
    frame = cv2.resize(data.camera(), size, interpolation=cv2.INTER_CUBIC)
    pipeline, peer, out = Pipeline("features"), cv2.createCLAHE(2.0), np.empty_like(frame)
    steps = lambda: pipeline.process(frame, out=out), lambda: peer.apply(frame, out)
    own, theirs = np.median([[_milliseconds(step) for step in steps] for _ in range(ROUNDS)], 0)
    print(f"{size[0]}x{size[1]}: features {own:.2f} ms, CLAHE {theirs:.2f} ms, ratio {own / theirs:.2f}")


if __name__ == "__main__":
    compare((640, 480))
    compare((1920, 1080))
