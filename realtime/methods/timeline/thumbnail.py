"""The small copy of a frame that the timeline measures."""

import math
from functools import cached_property

import numpy as np

from realtime.color.clipping import WHITE_ENDS
from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import clamp, f32, larger, log2
from realtime.compiled.jit import kernel
from realtime.compiled.rows import decode_level, unsigned
from realtime.compiled.runs import load_line
from realtime.compiled.vectors import counting, folded
from realtime.methods.timeline.drawings import EVEN, drawing_score
from realtime.methods.timeline.tuning import TUNING
from realtime.render.backend import Image
from realtime.support.arrays import Floats, Plane

SHAPE, CELL, WINDOW = (64, 96), 4, 7  # in pixels: the whole, a cell's side, and what detail is set against
SAMPLES = 32  # of the frame's pixels, at least, that are averaged into each
_LN_2, _NOISE = math.log(2), f32(TUNING.noise)
_OF_CELL, _OF_WINDOW = 1 / CELL**2, 1 / WINDOW**2  # a pixel's share


@kernel
def _as_light(picture: Floats, black: float, light: Floats, level: Plane) -> None:
    for i in range(level.size):
        red, green, blue = picture[3 * i], picture[3 * i + 1], picture[3 * i + 2]
        mean = (red + green + blue) / f32(3)
        is_unclipped = larger(red, larger(green, blue)) < f32(WHITE_ENDS)
        red, green, blue = (
            decode_level(f32(255) * red),
            decode_level(f32(255) * green),
            decode_level(f32(255) * blue),
        )
        # An empty channel then follows the others, or a change of brightness would pass for one of colour.
        floor = black * (red + green + blue) / f32(3) + f32(1e-5)
        light[4 * i] = f32(_LN_2) * log2(red + floor)
        light[4 * i + 1] = f32(_LN_2) * log2(green + floor)
        light[4 * i + 2] = f32(_LN_2) * log2(blue + floor)
        light[4 * i + 3] = clamp((mean - black) / f32(SRGB_OFFSET)) if is_unclipped else f32(0)
        level[i] = mean


@kernel
def _summarise(light: Floats, level: Plane, cells: Floats, cell_levels: Floats) -> tuple[float, int]:
    """Fill in each cell's means. It gives the colourfulness, and how many pixels equal the one before."""
    color, weight, even, width = f32(0), f32(1e-6), 0, light.shape[1] // 4
    for n in range(len(cells)):
        top, left, sums, total = CELL * (CELL * n // width), CELL * n % width, 0 * counting(), f32(0)
        for y in range(top, top + CELL):
            sums += load_line(light, y, 4 * left)
            for x in range(CELL):
                total += level[unsigned(y * width + left + x)]
        red, green, blue, trust = folded(sums * _OF_CELL)
        cells[n, 0], cells[n, 1], cells[n, 2], cells[n, 3] = red, green, blue, trust
        cell_levels[n], grey = total * f32(_OF_CELL), (red + green + blue) / f32(3)
        color += trust * (abs(red - grey) + abs(green - grey) + abs(blue - grey))
        weight += trust
    for n in range(unsigned(len(level) - 1)):
        even += abs(level[n + unsigned(1)] - level[n]) < f32(EVEN)
    return color / weight, even


@kernel
def _blur(plane: Plane, line: Floats, out: Plane) -> None:
    """The mean of each WINDOW, with the edges mirrored. `line` is room for a row and its margins."""
    (height, width), reach = plane.shape, WINDOW // 2
    for y in range(height):
        for x in range(unsigned(width)):
            column = f32(0)
            for step in range(WINDOW):
                column += plane[unsigned(height - 1 - abs(height - 1 - abs(y + step - reach))), x]
            line[x + unsigned(reach)] = column
        for step in range(1, reach + 1):
            line[reach - step], line[reach + width - 1 + step] = (
                line[reach + step],
                line[reach + width - 1 - step],
            )
        for x in range(unsigned(width)):
            square = f32(0)
            for step in range(WINDOW):
                square += line[x + unsigned(step)]
            out[unsigned(y), x] = square * f32(_OF_WINDOW)


@kernel
def _find_detail(level: Plane, noise: float, scratch: Floats, detail: Plane) -> None:
    (height, width), blurred, square, line = level.shape, scratch[0], scratch[1], scratch[2].ravel()
    for y in range(unsigned(height)):
        for x in range(unsigned(width)):
            detail[y, x] = f32(_LN_2) * log2(level[y, x] + f32(SRGB_OFFSET))
    _blur(detail, line, blurred)
    for y in range(unsigned(height)):
        band = f32(0)
        for x in range(unsigned(width)):
            band += detail[y, x] - blurred[y, x]
        for x in range(unsigned(width)):
            detail[y, x] -= blurred[y, x] + band / f32(width)
            square[y, x] = detail[y, x] * detail[y, x]
    _blur(square, line, blurred)
    for y in range(unsigned(height)):
        for x in range(unsigned(width)):
            detail[y, x] /= np.sqrt(blurred[y, x]) + noise


class Thumbnail:
    def __init__(self, image: Image) -> None:
        shape = SHAPE if image.shape[0] <= image.shape[1] else SHAPE[::-1]
        picture = image.reduced(shape, "srgb", math.ceil(SAMPLES * shape[1] / image.shape[1]))
        # The log of each channel's light, and how far that can be trusted; and the mean sRGB value.
        self.light, self.level = np.empty((*shape, 4), np.float32), np.empty(shape, np.float32)
        _as_light(picture.ravel(), _NOISE, self.light.ravel(), self.level.ravel())
        self.cells = np.empty((shape[0] // CELL, shape[1] // CELL, 4), np.float32)
        self.cell_levels = np.empty(self.cells.size // 4, np.float32)
        self.colorfulness, even = _summarise(
            self.light.reshape(shape[0], -1), self.level.ravel(), self.cells.reshape(-1, 4), self.cell_levels
        )
        self.drawing, self.levels = drawing_score(image, even / self.level.size), self.cell_levels.copy()
        self.levels.sort()

    @cached_property
    def detail(self) -> Plane:
        """Structure without the light: local contrast over its own deviation, less any rolling bands."""
        detail = np.empty_like(self.level)
        _find_detail(self.level, _NOISE, np.empty((3, *detail.shape), np.float32), detail)
        return detail

    @cached_property
    def _colors(self) -> Floats:
        cells = self.cells.reshape(-1, 4)
        return (cells[:, :3] - cells[:, :3].mean(1, keepdims=True)) * cells[:, 3:]

    @property
    def spread(self) -> float:
        """Of its levels, but for the darkest and brightest tenths."""
        return float(self.levels[-len(self.levels) // 10] - self.levels[len(self.levels) // 10])

    @property
    def is_flat(self) -> bool:
        """Black, burnt out or of one plain colour."""
        return bool(
            self.levels[-1] - self.levels[0] < TUNING.noise and np.ptp(self._colors, 0).max() < TUNING.jump
        )

    @property
    def is_one_color(self) -> bool:
        """As when a hand or a cloth covers the lens."""
        return bool(
            self._colors.std(0).max() < TUNING.tolerance and np.ptp(self._colors.mean(0)) > 2 * TUNING.jump
        )
