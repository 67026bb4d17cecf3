"""Shadow edges as closed outlines: the network proposes them, and the picture's own steps judge them."""

import cv2
import numpy as np

from realtime.color.chromaticity import LOG_BASIS
from realtime.compiled.arithmetic import clamp, f32, log2
from realtime.compiled.jit import inline, kernel
from realtime.methods.invariant.projection import Sharpening, invariant_axis
from realtime.methods.shadows.edges import NOISE_FLOOR
from realtime.methods.shadows.tuning import TUNING
from realtime.support.arrays import Floats, LinearImage, Mask, Plane


@inline
def _color(image: LinearImage, y: float, x: float, mixing: Floats, channel: int) -> float:
    pixel = image[min(max(round(y), 0), image.shape[0] - 1), min(max(round(x), 0), image.shape[1] - 1)]
    value = mixing[channel, 0] * pixel[0] + mixing[channel, 1] * pixel[1] + mixing[channel, 2] * pixel[2]
    return f32(np.log(2)) * log2(max(value, f32(0)) + f32(NOISE_FLOOR))


@kernel
def _support(
    image: LinearImage, odds: Plane, labels: Floats, count: int, mixing: Floats, axis: Floats, limits: Floats
) -> Floats:
    """For each region: the length of its outline, how much of it looks like a shadow's, its area and odds."""
    height, width = labels.shape
    sums = np.zeros((count, 4), np.float32)
    strong, weak, reach, blueness = limits
    for y in range(1, height - 1):
        for x in range(1, width - 1):
            label = labels[y, x]
            if label == 0:
                continue
            sums[label, 2] += 1
            sums[label, 3] += min(odds[y, x], f32(4))
            if labels[y - 1, x] and labels[y + 1, x] and labels[y, x - 1] and labels[y, x + 1]:
                continue
            down, across = odds[y + 1, x] - odds[y - 1, x], odds[y, x + 1] - odds[y, x - 1]
            scale = reach / (np.hypot(down, across) + f32(1e-6))
            down, across = down * scale, across * scale
            brightness = material = warmth = f32(0)
            for channel in range(3):
                lit = _color(image, y - down, x - across, mixing, channel)
                step = lit - _color(image, y + down, x + across, mixing, channel)
                brightness += step / f32(3)
                material += step * axis[channel]
                warmth += step * f32(1 - channel)
            is_light = abs(material) < weak * max(f32(1), 2 * brightness)  # a deep shadow is a noisy one
            sums[label, 0] += 1
            sums[label, 1] += clamp(brightness / strong) * (
                f32(0.5) + f32(0.25) * (is_light + (warmth > blueness))
            )
    return sums


@kernel
def outlines(inside: Mask) -> Mask:
    """The pixels of the regions that have a neighbour outside. The picture's border is no edge."""
    height, width = inside.shape
    out = np.empty((height, width), np.bool_)
    for y in range(height):
        above, level, below, marks = inside[max(y - 1, 0)], inside[y], inside[min(y + 1, height - 1)], out[y]
        for x in range(width):
            marks[x] = level[x] & ~(above[x] & below[x] & level[max(x - 1, 0)] & level[min(x + 1, width - 1)])
    return out


def shadow_regions(
    image: LinearImage,
    odds: Plane,
    angle: float,
    sharpening: Sharpening = None,
    *,
    edge_threshold: float = 0.5,
    invariant_threshold: float = 0.1,
) -> Mask:
    """The connected areas of positive `odds` whose outlines bear them out.

    A shadow's edge is a step of `edge_threshold` in log brightness, with none of `invariant_threshold` in
    the invariant (Lu 2006, eq. 5.30), whose darker side is bluer.
    """
    count, labels = cv2.connectedComponents((odds > 0).view(np.uint8))
    mixing = np.array(np.eye(3) if sharpening is None else sharpening, np.float32)
    limits = np.array(
        [
            edge_threshold,
            invariant_threshold,
            max(TUNING.outline_reach * max(odds.shape), 1.5),
            TUNING.least_blueness,
        ],
        np.float32,
    )
    axis = (LOG_BASIS @ invariant_axis(angle)).astype(np.float32)
    length, passed, area, total = _support(image, odds, labels, count, mixing, axis, limits).T
    mean_odds = total / np.maximum(area, 1) + 2 * passed / np.maximum(length, 1) - 1
    return (2 * mean_odds * length / (length + TUNING.shortest_outline * max(odds.shape)) > 1).take(labels)
