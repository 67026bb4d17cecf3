"""A small multi-scale convolutional network that weighs the evidence for shadow.

fitting/shadows/ holds the same layers in PyTorch, and made weights.npz.
"""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from realtime.compiled.arithmetic import f32, larger
from realtime.compiled.jit import inline, kernel
from realtime.compiled.rows import unsigned
from realtime.compiled.threads import run_in_bands
from realtime.methods.shadows.evidence import measure
from realtime.support.arrays import Floats, resized

# Planes in and out of each 3x3 layer. The number in a name is how often the grid has been halved.
LAYERS = {
    "down0": (8, 16),
    "down1": (16, 24),
    "across1": (24, 24),
    "down2": (24, 32),
    "across2": (32, 32),
    "down3": (32, 48),
    "across3": (48, 48),
    "down4": (48, 48),
    "across4": (48, 48),
    "whole": (48, 48),
    "up3": (48, 32),
    "up2": (32, 24),
    "up1": (24, 16),
    "up0": (16, 8),
    "head": (8, 2),
}
WEIGHTS = Path(__file__).with_name("weights.npz")
DETAIL_SCALE = 8.0
_RUN = 1024  # cells summed at a time, so that the sums stay in the first cache

Weights = Mapping[str, Floats]


@cache
def load_weights(path: Path = WEIGHTS) -> Weights:
    with np.load(path) as archive:
        return {name: archive[name].astype(np.float32) for name in LAYERS}


@inline
def _three_by_three(above: Floats, level: Floats, below: Floats, i: int) -> Any:
    left, middle, right = unsigned(i), unsigned(i + 1), unsigned(i + 2)
    return (
        (above[left], above[middle], above[right]),
        (level[left], level[middle], level[right]),
        (below[left], below[middle], below[right]),
    )


@inline
def _taps(weights: Floats, plane: int) -> Any:
    return _three_by_three(weights, weights[3:], weights[6:], 9 * plane)


@inline
def _add_row(total: float, taps: Any, cells: Any) -> float:
    return total + taps[0] * cells[0] + taps[1] * cells[1] + taps[2] * cells[2]


@inline
def _add(total: float, taps: Any, cells: Any) -> float:
    return _add_row(_add_row(_add_row(total, taps[0], cells[0]), taps[1], cells[1]), taps[2], cells[2])


@kernel
def _convolve(first: int, end: int, planes: Floats, weights: Floats, floor: float, out: Floats) -> None:
    """Four output planes for each of `first..end`. A bordered plane is one flat run, so no loop is short."""
    count, height, width = planes.shape
    cells, results = planes.reshape(count, -1), out.reshape(len(out), -1)
    sums = np.empty((4, _RUN + 16), np.float32)
    one, two, three, four = sums[0], sums[1], sums[2], sums[3]
    total, last = (height - 2) * width - 2, len(out) - 1
    for start in range(0, total, _RUN):
        length = min(_RUN, total - start)
        for output in range(4 * first, 4 * end, 4):
            sums[:, :length] = 0
            for plane in range(count):
                above = cells[plane, start:]
                level, below = above[width:], above[2 * width :]
                a, b = _taps(weights[output], plane), _taps(weights[min(output + 1, last)], plane)
                c = _taps(weights[min(output + 2, last)], plane)
                d = _taps(weights[min(output + 3, last)], plane)
                for i in range(length):
                    around = _three_by_three(above, level, below, i)
                    one[i], two[i] = _add(one[i], a, around), _add(two[i], b, around)
                    three[i], four[i] = _add(three[i], c, around), _add(four[i], d, around)
            for place in range(output, min(output + 4, last + 1)):
                result, summed, bias = (
                    results[place, start + width + 1 :],
                    sums[place - output],
                    weights[place, -1],
                )
                for i in range(length):
                    result[i] = larger(summed[i] + bias, floor)
    for place in range(4 * first, min(4 * end, last + 1)):
        out[place, :, 0] = out[place, :, -1] = out[place, 0] = out[place, -1] = 0


@kernel
def _halved(planes: Floats) -> Floats:
    count, height, width = planes.shape
    out = np.zeros((count, height // 2 + 1, width // 2 + 1), np.float32)
    for plane in range(count):
        for y in range(1, height // 2):
            upper, lower, result = planes[plane, 2 * y - 1, 1:], planes[plane, 2 * y, 1:], out[plane, y, 1:]
            for x in range(width // 2 - 1):
                left, right = unsigned(2 * x), unsigned(2 * x + 1)
                result[x] = f32(0.25) * (upper[left] + upper[right] + lower[left] + lower[right])
    return out


@kernel
def _add_doubled(coarse: Floats, fine: Floats) -> None:
    count, height, width = fine.shape
    for plane in range(count):
        for y in range(1, height - 1):
            source, target = coarse[plane, (y + 1) // 2, 1:], fine[plane, y, 1:]
            for x in range(width // 2 - 1):
                target[unsigned(2 * x)] += source[x]
                target[unsigned(2 * x + 1)] += source[x]


def _layer(planes: Floats, weights: Floats, floor: float = 0.0) -> Floats:
    """Planes come and go with a border of zeros. Each row of `weights` ends with its bias."""
    out = np.empty((len(weights), *planes.shape[1:]), np.float32)
    run_in_bands(
        _convolve, -(-len(out) // 4), planes, weights, f32(floor), out, work=out.size * len(planes) // 2
    )
    return out


def shadow_odds(encoded: Floats, weights: Weights) -> Floats:
    """The log odds of shadow at each pixel of an sRGB picture whose size is an `evidence_shape`."""
    planes, detail = measure(encoded)
    bordered = np.zeros((len(planes), planes.shape[1] + 2, planes.shape[2] + 2), np.float32)
    bordered[:, 1:-1, 1:-1] = planes
    skips = [_layer(bordered, weights["down0"])]
    for level in range(1, 5):
        skips.append(_layer(_layer(_halved(skips[-1]), weights[f"down{level}"]), weights[f"across{level}"]))
    inner = skips[-1][:, 1:-1, 1:-1]
    inner += inner.mean((1, 2), keepdims=True)
    values = _layer(skips[-1], weights["whole"])
    for level in reversed(range(4)):
        _add_doubled(values, skips[level])
        values = _layer(skips[level], weights[f"up{level}"])
    odds, slope = (
        resized(each[1:-1, 1:-1], detail.shape) for each in _layer(values, weights["head"], -np.inf)
    )
    return odds + DETAIL_SCALE * slope * detail
