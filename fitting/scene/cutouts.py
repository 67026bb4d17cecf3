"""People, vehicles and other objects cut out of the photos, to stand in other scenes."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from fitting.scene.canvas import LINEAR
from fitting.scene.photos import FACE, PERSON, SHADOW, THING, Photo


@dataclass(frozen=True, eq=False)
class Cutout:
    kind: str  # figure, vehicle, portrait or object
    look: np.ndarray  # linear colour and cover, four planes
    marks: np.ndarray  # 8-bit: the labels of shadow, person and face, and the weight of the last


def _cut(photo: Photo, kind: str, inside: np.ndarray) -> Cutout:
    x, y, width, height = cv2.boundingRect(np.uint8(inside))
    box = np.s_[y : y + height, x : x + width]
    shrunk = cv2.erode(
        np.uint8(inside), np.ones((2, 2), np.uint8)
    )  # or a fringe of the old scene comes along
    cover = cv2.GaussianBlur(np.float32(shrunk), (3, 3), 0)[box]
    marks = np.dstack([photo.labels[box][..., [SHADOW, PERSON, FACE]], photo.weights[box][..., FACE]])
    return Cutout(kind, np.dstack([LINEAR[photo.image[box]] * cover[..., None], cover]), marks)


def cut_out(photo: Photo) -> Iterator[Cutout]:
    """Whole figures and vehicles, and heads with shoulders, which may reach the picture's lower edge."""
    count, parts, boxes, _ = cv2.connectedComponentsWithStats(np.uint8(photo.labels[..., THING] > 127))
    for part in range(1, count):
        x, y, width, height, area = boxes[part]
        inside = parts == part
        if area < 500 or photo.weights[..., PERSON][inside].mean() < 128:
            continue
        is_whole = min(x, y) > 0 and x + width < parts.shape[1] and y + height < parts.shape[0]
        is_person = photo.labels[..., PERSON][inside].mean() > 127
        if (photo.labels[..., FACE][inside] > 0).sum() > 500:
            yield _cut(photo, "portrait", inside)
        if is_whole and area > 0.25 * width * height:
            yield _cut(photo, "figure" if is_person else "vehicle", inside)


def objects_of(photo: Photo) -> Iterator[Cutout]:
    """Those that are whole, and neither people nor vehicles."""
    if photo.objects is None:
        return
    count, parts, boxes, _ = cv2.connectedComponentsWithStats(np.uint8(photo.objects))
    for part in range(1, count):
        x, y, width, height, area = boxes[part]
        is_whole = min(x, y) > 0 and x + width < parts.shape[1] and y + height < parts.shape[0]
        if is_whole and area > max(700, 0.3 * width * height):
            yield _cut(photo, "object", parts == part)
