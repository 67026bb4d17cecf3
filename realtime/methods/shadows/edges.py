"""Shadow edges: those of the picture that its invariant lacks (Lu 2006, 5.3.3)."""

import math
from collections.abc import Callable

import cv2
import numpy as np

from realtime.color.chromaticity import LOG_BASIS
from realtime.compiled.arithmetic import f32, larger
from realtime.compiled.bands import run_in_bands
from realtime.compiled.jit import inline, kernel
from realtime.compiled.rows import unsigned
from realtime.methods.invariant.projection import Sharpening, invariant_axis, sharpened
from realtime.methods.shadows.smoothing import sparse_bilateral
from realtime.support.arrays import Floats, LinearImage, Mask, Plane

NOISE_FLOOR = 0.003  # about ten 8-bit levels; added before the logarithm
SMOOTHING_RADIUS = 5
PICTURE_SPREAD, INVARIANT_SPREAD = 0.6, 0.08  # natural-log units
_FAINT, _STRONG = 1, 2
_BLUR = np.array([1, 4, 6, 4, 1], np.float32) / 16  # Canny's Gaussian
_STEP_SCALE = 1.6  # so that a sharp step still reads as its height


@kernel
def _gradient(first: int, end: int, plane: Plane, out: Floats) -> None:
    """Sobel's operator: across, down and strength."""
    height, width = plane.shape
    for y in range(first, end):
        above, level, below = plane[max(y - 1, 0)], plane[y], plane[min(y + 1, height - 1)]
        across, down, strength = out[0, y], out[1, y], out[2, y]
        for x in range(width - 2):
            a, b, c = unsigned(x), unsigned(x + 1), unsigned(x + 2)
            across[b] = f32(0.25) * (above[c] - above[a] + below[c] - below[a]) + f32(0.5) * (
                level[c] - level[a]
            )
        for x in range(width - 2):  # a loop with two outputs would not vectorise
            a, b, c = unsigned(x), unsigned(x + 1), unsigned(x + 2)
            down[b] = f32(0.25) * (below[a] - above[a] + below[c] - above[c]) + f32(0.5) * (
                below[b] - above[b]
            )
        across[0] = across[-1] = 0
        down[0], down[-1] = below[0] - above[0], below[-1] - above[-1]
        for x in range(width):
            strength[x] = np.sqrt(across[x] ** 2 + down[x] ** 2)


@inline
def _at(plane: Plane, y: int, x: int) -> float:
    return plane[min(max(y, 0), plane.shape[0] - 1), min(max(x, 0), plane.shape[1] - 1)]


@kernel
def _classify(
    first: int,
    end: int,
    picture: Floats,
    invariant: Floats,
    strong: float,
    weak: float,
    cosine: float,
    out: Floats,
) -> None:
    """Canny's thinning, then the strength and the orientation tests of eq. 5.30."""
    strengths, invariant_strengths = picture[2], invariant[2]
    for y in range(first, end):
        for x in range(out.shape[1]):
            strength = strengths[y, x]
            if strength <= strong / 2:
                continue
            across, down = picture[0, y, x] / strength, picture[1, y, x] / strength
            dx, dy = round(1.3 * across), round(1.3 * down)  # the nearest of eight directions
            if strength < larger(_at(strengths, y + dy, x + dx), _at(strengths, y - dy, x - dx)):
                continue
            material = invariant_strengths[y, x]
            aligned = abs(across * invariant[0, y, x] + down * invariant[1, y, x]) >= cosine * material
            if material < weak or not aligned:
                out[y, x] = _STRONG if strength > strong else _FAINT


@kernel
def _follow(classes: Floats) -> None:
    """Canny's hysteresis: a faint edge that touches a strong one becomes strong."""
    height, width = classes.shape
    flat, pending, count = classes.ravel(), np.empty(classes.size, np.int32), 0
    for place in range(flat.size):
        if flat[place] == _STRONG:
            pending[count], count = place, count + 1
    while count:
        count -= 1
        y, x = pending[count] // width, pending[count] % width
        for v in range(max(y - 1, 0), min(y + 2, height)):
            for u in range(max(x - 1, 0), min(x + 2, width)):
                if classes[v, u] == _FAINT:
                    classes[v, u], pending[count], count = _STRONG, v * width + u, count + 1


@kernel
def _dilate(first: int, end: int, marks: Floats, times: int, out: Floats) -> None:
    height, width = marks.shape
    near = np.empty(width + 2 * times, np.uint8)
    for y in range(first, end):
        near[:] = 0
        for v in range(max(y - times, 0), min(y + times + 1, height)):
            for x in range(width):
                near[unsigned(x + times)] |= marks[v, x]
        for shift in range(2 * times + 1):
            for x in range(width):
                out[y, x] |= near[unsigned(x + shift)]


def thickened(edges: Mask, times: int) -> Mask:
    """Dilate that many times by the 8-connected set (eq. 5.31)."""
    out = np.zeros(edges.shape, np.uint8)
    run_in_bands(_dilate, len(out), edges.view(np.uint8), times, out, work=out.size)
    return out.view(np.bool_)


def outline(mask: Floats) -> Mask:
    """The edges of a known mask: its penumbra, and the pixels on either side of a sharp step."""
    return cv2.morphologyEx(mask, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8)) > 0.02


def _gradient_of(plane: Plane) -> Floats:
    out = np.empty((3, *plane.shape), np.float32)
    blurred = cv2.sepFilter2D(plane, -1, _BLUR * _STEP_SCALE, _BLUR, borderType=cv2.BORDER_REPLICATE)
    run_in_bands(_gradient, len(plane), blurred, out, work=out.size)
    return out


def shadow_edges(
    image: LinearImage,
    angle: float,
    sharpening: Sharpening = None,
    *,
    smooth: Callable[..., Floats] = sparse_bilateral,
    edge_threshold: float = 0.5,
    invariant_threshold: float = 0.1,
    orientation_threshold: float = 60.0,
) -> Mask:
    """Thin edges stronger than `edge_threshold` where the invariant's edge is weak or runs another way.

    Strengths are steps in natural-log units, and angles are in degrees.
    """
    logarithm = np.log(sharpened(image, sharpening) + np.float32(NOISE_FLOOR))
    planes = logarithm @ np.full(3, 1 / 3, np.float32), logarithm @ (LOG_BASIS @ invariant_axis(angle))
    gradients = [
        _gradient_of(smooth(plane, radius=SMOOTHING_RADIUS, spread=spread))
        for plane, spread in zip(planes, (PICTURE_SPREAD, INVARIANT_SPREAD), strict=True)
    ]
    classes = np.zeros(image.shape[:2], np.uint8)
    limits = float(edge_threshold), float(invariant_threshold), math.cos(math.radians(orientation_threshold))
    run_in_bands(_classify, len(classes), *gradients, *limits, classes, work=4 * classes.size)
    _follow(classes)
    return classes == _STRONG
