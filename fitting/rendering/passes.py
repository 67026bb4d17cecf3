"""What is kept of a rendered scene. Reading it needs no renderer."""

from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path

import numpy as np

from benchmarks.splits import Part, files_of

SHAPE = 192, 256
SUN, SKY, CEILING, LAMP, SCREENS = range(5)  # the passes; screens glow, and light nothing
LIGHTS = 4


class Kind(IntEnum):
    NOTHING = 0  # the sky, or the view from a window
    SURFACE = 1  # floors, walls and the ground
    OBJECT = 2
    FOLIAGE = 3
    PRINT = 4
    THING = 5  # a person or a vehicle
    SITTER = 6


PIXEL = np.dtype(
    [
        ("passes", np.float16, (LIGHTS + 1, 3)),  # linear sRGB under each light, all of them white
        ("direct", np.float16, LIGHTS),  # what a white surface would show of each light, with no bounce
        ("withheld", np.float16, LIGHTS),  # and what more it would show if nothing stood in the way
        ("albedo", np.float16, 3),
        ("kind", np.uint8),
    ]
)


@dataclass(frozen=True)
class Render:
    path: Path

    @property
    def setting(self) -> str:
        """room, call or yard."""
        return self.path.stem.split("_")[0]

    def pixels(self) -> np.ndarray:
        """SHAPE x PIXEL."""
        return np.load(self.path)


def load_renders(work: Path, part: Part) -> list[Render]:
    return [Render(path) for path in files_of(work, "renders/*.npy", part)]
