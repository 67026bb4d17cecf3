"""Runs a fitted network through ONNX Runtime."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from realtime.support.arrays import Floats


@cache
def _session(path: Path) -> Any:
    """One thread: these networks are too small to gain from more, and sums then keep their order."""
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 3
    return onnxruntime.InferenceSession(path.read_bytes(), options, providers=["CPUExecutionProvider"])


def run_network(path: Path, picture: Floats, **planes: Floats) -> list[Floats]:
    """The outputs for one H x W x 3 picture, and further inputs of C x h x w. Any thread may call it."""
    inputs = {"picture": picture.transpose(2, 0, 1), **planes}
    return _session(path).run(
        None, {name: np.ascontiguousarray(each[None], np.float32) for name, each in inputs.items()}
    )
