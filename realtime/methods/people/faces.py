"""Finds each face in the scene's maps, and reads the light on it. fitting/faces/ has the network."""

import math
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from realtime.color.chromaticity import peak
from realtime.color.transfer import decode
from realtime.methods.people.tuning import TUNING
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Floats, Plane, resized
from realtime.support.networks import run_network

WEIGHTS = Path(__file__).with_name("weights") / "faces.onnx"
SIDE = 96  # of the crop that the network takes
CROP = 1.2  # its side, against that of a square with the face's area
LEAST_CHANCE, LEAST_CELLS = 0.4, 12  # of skin in a cell of the map, and of such cells in a face


@dataclass(frozen=True)
class Box:
    """As fractions of the frame."""

    x: float
    y: float
    area: float

    def corners(self, shape: tuple[int, ...]) -> tuple[int, int, int, int]:
        """Left, top, right and bottom of the network's crop, in the pixels of a frame, and within it."""
        height, width = shape[:2]
        half = CROP * math.sqrt(self.area * height * width) / 2
        left, top = (max(int(centre - half), 0) for centre in (self.x * width, self.y * height))
        right, bottom = math.ceil(self.x * width + half), math.ceil(self.y * height + half)
        return left, top, min(right, width), min(bottom, height)


def find_faces(skin: Plane) -> list[Box]:
    """From the chance of a face's skin; the largest first."""
    _, _, stats, centres = cv2.connectedComponentsWithStats((skin > LEAST_CHANCE).view(np.uint8))
    boxes = [
        Box((x + 0.5) / skin.shape[1], (y + 0.5) / skin.shape[0], cells / skin.size)
        for (x, y), cells in zip(centres[1:].tolist(), stats[1:, cv2.CC_STAT_AREA].tolist(), strict=True)
        if cells >= LEAST_CELLS
    ]
    return sorted(boxes, key=lambda box: -box.area)


@dataclass(frozen=True, eq=False)
class Reading:
    box: Box
    offset: Floats  # level, warmth and tint, against the same skin in good light; in natural-log units
    error: Floats  # their standard errors
    has_color: bool


def crop_of(pixels: CpuImage, box: Box) -> Floats:
    """In sRGB, from the frame's own resolution."""
    left, top, right, bottom = box.corners(pixels.shape)
    part = CpuImage(pixels.pixels[top:bottom, left:right], pixels.encoding, pixels.channel_order)
    return resized(part.reduced((min(SIDE, part.shape[0]), min(SIDE, part.shape[1])), "srgb"), (SIDE, SIDE))


def read_face(box: Box, crop: Floats) -> Reading | None:
    """None if it is no face after all. A face and its mirror image are read alike."""
    both = [run_network(WEIGHTS, crop[:, ::step]) for step in (1, -1)]
    offset, error, odds = (np.mean(each, 0)[0] for each in zip(*both, strict=True))
    has_color = np.ptp(crop[::4, ::4], axis=-1).mean() > TUNING.colorless * min(3 * crop.mean(), 1)
    brightest = np.quantile(peak(crop[SIDE // 6 : -SIDE // 6, SIDE // 4 : -SIDE // 4]), 1 - TUNING.sheen)
    offset = offset - TUNING.good_light
    offset[0] = max(offset[0], math.log(float(decode(np.array([brightest], np.float32))[0]) + 1e-4))
    return Reading(box, offset, error, bool(has_color)) if odds > 0 else None
