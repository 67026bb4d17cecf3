"""Where the pictures go in the window. All in real pixels, from the top left."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from realtime.media.frame import Frame

Arrangement = Literal["split", "side by side", "single"]
ARRANGEMENTS: tuple[Arrangement, ...] = ("split", "side by side", "single")
PANEL_WIDTH = 300  # of the controls, in design pixels
_GAP = 4


class Box(NamedTuple):
    left: int
    top: int
    width: int
    height: int

    @property
    def right(self) -> int:
        return self.left + self.width

    @property
    def bottom(self) -> int:
        return self.top + self.height

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x < self.right and self.top <= y < self.bottom


@dataclass(frozen=True)
class Pane:
    picture: Box  # where the whole picture would lie
    visible: Box  # the upright strip of it that is drawn


@dataclass(frozen=True)
class Layout:
    after: Pane
    before: Pane | None = None
    divider: int | None = None

    def point_in_picture(self, x: float, y: float) -> tuple[float, float] | None:
        """As fractions of the picture's width and height."""
        for pane in (self.before, self.after):
            if pane is not None and pane.visible.holds(x, y):
                box = pane.picture
                return (x - box.left) / box.width, (y - box.top) / box.height
        return None

    def split_at(self, x: float) -> float:
        box = self.after.picture
        return min(max((x - box.left) / box.width, 0.0), 1.0)


def shown_shape(frame: Frame) -> tuple[float, float]:
    """Height and width as meant to be seen: some videos have oblong pixels."""
    height, width = frame.image.shape[:2]
    return height, width * float(getattr(frame, "pixel_aspect", None) or 1)


def _fitted(shape: tuple[float, float], width: float, height: float) -> tuple[int, int]:
    zoom = min(width / shape[1], height / shape[0])
    return max(round(shape[1] * zoom), 1), max(round(shape[0] * zoom), 1)


def lay_out(
    size: tuple[int, int], shape: tuple[float, float], arrangement: Arrangement, split: float
) -> Layout:
    """Centre a picture of that height and width in a window of that width and height, undistorted."""
    if arrangement == "side by side":
        width, height = _fitted(shape, (size[0] - _GAP) // 2, size[1])
        left = Box((size[0] - _GAP) // 2 - width, (size[1] - height) // 2, width, height)
        right = left._replace(left=left.right + _GAP)
        return Layout(Pane(right, right), Pane(left, left))
    width, height = _fitted(shape, *size)
    box = Box((size[0] - width) // 2, (size[1] - height) // 2, width, height)
    if arrangement == "single":
        return Layout(Pane(box, box))
    divider = box.left + round(split * width)
    before = Pane(box, box._replace(width=divider - box.left))
    return Layout(Pane(box, box._replace(left=divider, width=box.right - divider)), before, divider)
