"""The small copy of a frame that the timeline measures."""

import math
from functools import cached_property

import cv2
import numpy as np

from realtime.color.clipping import WHITE_ENDS
from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import clamp, decode_srgb, f32, larger, log2
from realtime.compiled.jit import kernel
from realtime.methods.timeline.drawings import drawing_score
from realtime.methods.timeline.tuning import TUNING
from realtime.render.backend import Image
from realtime.support.arrays import Floats, Plane

SHAPE, CELL, WINDOW = (64, 96), 4, 7  # in pixels: the whole, a cell's side, and what detail is set against
SAMPLES = 32  # of the frame's pixels, at least, that are averaged into each
_TO_COLOR = np.float32(np.eye(4) - np.pad(np.full((3, 3), 1 / 3), (0, 1)))


@kernel
def _as_light(picture: Floats, black: float, light: Floats, level: Plane) -> None:
    for i in range(level.size):
        red, green, blue = picture[3 * i], picture[3 * i + 1], picture[3 * i + 2]
        level[i] = (red + green + blue) / f32(3)
        is_unclipped = larger(red, larger(green, blue)) < f32(WHITE_ENDS)
        light[4 * i + 3] = clamp((level[i] - black) / f32(SRGB_OFFSET)) * is_unclipped
        red, green, blue = decode_srgb(red), decode_srgb(green), decode_srgb(blue)
        # An empty channel then follows the others, or a change of brightness would pass for one of colour.
        floor = black * (red + green + blue) / f32(3) + f32(1e-5)
        light[4 * i] = f32(np.log(2)) * log2(red + floor)
        light[4 * i + 1] = f32(np.log(2)) * log2(green + floor)
        light[4 * i + 2] = f32(np.log(2)) * log2(blue + floor)


def cells_of(values: Floats) -> Floats:
    return cv2.resize(values, None, fx=1 / CELL, fy=1 / CELL, interpolation=cv2.INTER_AREA)


class Thumbnail:
    def __init__(self, image: Image) -> None:
        shape = SHAPE if image.shape[0] <= image.shape[1] else SHAPE[::-1]
        picture = image.reduced(shape, "srgb", math.ceil(SAMPLES * shape[1] / image.shape[1]))
        # The log of each channel's light, and how far that can be trusted; and the mean sRGB value.
        self.light, self.level = np.empty((*shape, 4), np.float32), np.empty(shape, np.float32)
        _as_light(picture.ravel(), f32(TUNING.noise), self.light.ravel(), self.level.ravel())
        self.drawing = drawing_score(image, self.level)
        self.cells, self.levels = cells_of(self.light), np.sort(cells_of(self.level), axis=None)
        colors = self.cells.reshape(-1, 4) @ _TO_COLOR
        self._colors = colors[:, :3] * colors[:, 3:]
        self.colorfulness = cv2.norm(self._colors, cv2.NORM_L1) / (float(colors[:, 3].sum()) + 1e-6)

    @cached_property
    def detail(self) -> Plane:
        """Structure without the light: local contrast over its own deviation, less any rolling bands."""
        detail = cv2.log(self.level + np.float32(SRGB_OFFSET))
        detail -= cv2.blur(detail, (WINDOW, WINDOW))
        detail -= cv2.reduce(detail, 1, cv2.REDUCE_AVG)
        return detail / (
            np.sqrt(np.abs(cv2.blur(detail * detail, (WINDOW, WINDOW)))) + np.float32(TUNING.noise)
        )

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
