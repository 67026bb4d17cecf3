"""A bank of textures, made of the photos that may be fitted on and of drawn patterns."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from benchmarks.splits import files_of
from fitting.photos import read, sound_photos
from realtime.color.transfer import decode

SIDE = 192
PATTERN_SCALE = 2.5  # a pattern multiplies a colour, and is stored as this many times darker
_EACH = 50  # of each drawn kind
_OUTLINE_CELLS = 64


def _noise(random: np.random.Generator, rows: int, columns: int) -> np.ndarray:
    """It tiles."""
    cells = np.pad(np.float32(random.normal(0, 1, (rows, columns))), 2, "wrap")
    down, across = np.float32(np.mgrid[:SIDE, :SIDE] / SIDE)
    return cv2.remap(cells, across * columns + 2, down * rows + 2, cv2.INTER_CUBIC)[..., None]


def _part(random: np.random.Generator, photo: np.ndarray, least: float) -> np.ndarray:
    side = int(min(photo.shape[:2]) * random.uniform(least, 1))
    top, left = random.integers(np.subtract(photo.shape[:2], side - 1))
    part = cv2.resize(photo[top : top + side, left : left + side], (SIDE, SIDE), interpolation=cv2.INTER_AREA)
    return decode(part)


def _grain(random: np.random.Generator, photo: np.ndarray) -> np.ndarray:
    """A photo's fine detail, without its light and shade."""
    level = np.log(_part(random, photo, 0.3) + 0.02)
    detail = level - cv2.GaussianBlur(level, (0, 0), 2.5)
    return np.tanh(detail / (2 * detail.std() + 1e-3)) * random.uniform(0.1, 0.6)


def _mottle(random: np.random.Generator) -> np.ndarray:
    return sum(_noise(random, cells, cells) * 0.22 * random.random() ** 2 for cells in (4, 12, 40, 130))


def _tiles(random: np.random.Generator, rows: int, columns: int, stagger: float) -> np.ndarray:
    down, across = np.mgrid[:SIDE, :SIDE] / SIDE
    down = down * rows
    across = across * columns + stagger * np.floor(down)
    shades = random.normal(0, 0.3 * random.random(), (rows, columns, 1)) * random.normal(1, 0.2, 3)
    joint = random.uniform(0.6, 2.5) / SIDE
    is_joint = (down % 1 < joint * rows) | (across % 1 < joint * columns)
    return np.where(
        is_joint[..., None], random.normal(-0.5, 0.6), shades[np.int32(down), np.int32(across) % columns]
    )


def _wood(random: np.random.Generator) -> np.ndarray:
    streaks = (_noise(random, 70, 3) + _noise(random, 18, 2)) * random.uniform(0.04, 0.2) * (0.8, 1, 1.25)
    return streaks + (random.random() < 0.5) * 0.6 * _tiles(random, 8, 1, 0.37)


def _weave(random: np.random.Generator) -> np.ndarray:
    """Stripes, checks or blotches in a second colour."""
    down, across = np.sin(np.mgrid[:SIDE, :SIDE] * 2 * np.pi * random.integers(2, 12) / SIDE)[..., None]
    figures = [across > 0, across > 0.8, down * across > 0, (down > 0) / 2 + (across > 0) / 2]
    figure = [*figures, _noise(random, 14, 14) > 0.5][random.integers(5)]
    return figure * (random.normal(0, 0.4, 3) + random.normal(-0.5, 0.7)) + 0.5 * _mottle(random)


def printed_sheet(random: np.random.Generator) -> np.ndarray:
    """Lettering, a code of squares, or a chessboard: mostly black on white."""
    kind = random.random()
    if kind < 0.45:
        ink, scale = np.zeros((SIDE, SIDE), np.uint8), np.exp(random.uniform(-1, 1.2))
        for down in np.arange(30 * scale, SIDE, 34 * scale):
            text = "".join(random.choice(list("ABCDEGHKMNOPRSTUaeimnorst 0238"), 30))
            cv2.putText(ink, text, (8, int(down)), int(random.integers(4)), scale, 255, 1 + int(3 * scale))
    else:
        cells = random.integers(4, 14)
        squares = (
            random.random((cells, cells)) < 0.5 if kind < 0.85 else np.indices((cells, cells)).sum(0) % 2
        )
        squares = np.pad(np.pad(np.uint8(squares), int(kind < 0.7), constant_values=1), 1)
        ink = cv2.resize(255 * squares, (SIDE, SIDE), interpolation=cv2.INTER_NEAREST)
    colors = np.array([[random.uniform(0.65, 0.9)] * 3, [random.uniform(0.015, 0.07)] * 3])
    if random.random() < 0.3:
        colors[random.integers(2)] = random.random(3) ** 2 * 0.8
    paper, dye = random.permutation(colors) if random.random() < 0.3 else colors
    return paper + ink[..., None] / 255 * (dye - paper)


def _cut_out(photo: np.ndarray, inside: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    x, y, width, height = cv2.boundingRect(np.uint8(inside))
    photo, inside = (each[y : y + height, x : x + width] for each in (photo, np.float32(inside)))
    cells = np.rint(np.array([width, height]) * _OUTLINE_CELLS / max(width, height)).astype(int).clip(2)
    outline = cv2.resize(inside, cells.tolist(), interpolation=cv2.INTER_AREA) > 0.8
    return 0.85 * decode(cv2.resize(photo, (SIDE, SIDE), interpolation=cv2.INTER_AREA)), outline


def _cutouts(data: Path, work: Path) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    for path in sound_photos(data, "cutouts/img/*", "fit"):
        photo, label = read(path), read(path.parents[1] / "label" / f"{path.stem}.png")[..., 0]
        for kind, marked in (("thing", label > 177), ("object", (label > 50) & (label <= 177))):
            _, parts, boxes, _ = cv2.connectedComponentsWithStats(np.uint8(marked))
            for part, (_, _, width, height, area) in enumerate(boxes[1:], 1):
                if area > max(1200, 0.3 * width * height) and max(width / height, height / width) < 5:
                    yield kind, *_cut_out(photo, parts == part)
    for path in files_of(data, "faces/synthetic/*.jpg", "fit"):
        photo = read(path)
        person = cv2.resize(read(work / "taught" / f"{path.stem}.png")[..., 0], photo.shape[1::-1])
        if 0.2 < (person > 200).mean() < 0.9:
            yield "sitter", *_cut_out(photo, person > 200)


class Textures:
    """`pixels` holds them all, as the square root of light. The first is plain white."""

    def __init__(self, data: Path, work: Path) -> None:
        random, self._images = np.random.default_rng(0), [np.full((SIDE, SIDE, 3), 255, np.uint8)]
        self.kinds: dict[str, list[int]] = defaultdict(list)
        self.outlines: dict[int, np.ndarray] = {}
        for path in sound_photos(data, "everyday/ordinary/*", "fit") + sound_photos(
            data, "more_photos/*.jpg", "fit"
        ):
            self._add("picture", _part(random, read(path), 0.6))
        for path in files_of(data, "shadows/sbu_web/shadow/*", "fit")[::2]:
            photo = read(path)
            self._add("view", _part(random, photo, 0.7))
            self._add_pattern("grain", _grain(random, photo))
        for _ in range(_EACH):
            count = 2 * random.integers(1, 5)
            self._add_pattern("tiles", _tiles(random, count, count, 0) + _mottle(random))
            self._add_pattern("bricks", _tiles(random, 12, random.integers(3, 7), 0.5) + _mottle(random))
            self._add_pattern("mottle", _mottle(random))
            self._add_pattern("wood", _wood(random))
            self._add_pattern("weave", _weave(random))
            self._add("print", printed_sheet(random))
            self._add("print", printed_sheet(random))
        for kind, picture, outline in _cutouts(data, work):
            self.outlines[len(self._images)] = outline
            self._add(kind, picture)
        self.pixels = np.stack(self._images)

    def _add(self, kind: str, light: np.ndarray) -> None:
        self.kinds[kind].append(len(self._images))
        self._images.append(np.uint8(255 * np.sqrt(np.broadcast_to(light, (SIDE, SIDE, 3)).clip(0, 1)) + 0.5))

    def _add_pattern(self, kind: str, logarithm: np.ndarray) -> None:
        self._add(kind, np.exp(logarithm) / PATTERN_SCALE)
