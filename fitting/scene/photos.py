"""The photos that the scene's networks learn from, with what is known of each pixel."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
import yaml

from benchmarks.splits import Part, files_of
from fitting.photos import LABELS, read

SHADOW, THING, PERSON, FACE = range(4)  # the planes of labels, and of their weights
MASKED = "sbu", "sbu_web", "uiuc"  # the sources whose shadows are marked
KEPT_SIDE = 448
UNMARKED_WEIGHT = 110  # out of 255: a photo that looks free of shadow still holds small ones
_NOTES = yaml.safe_load((LABELS / "outlines.yaml").read_text())


@dataclass(frozen=True, eq=False)
class Photo:
    source: str
    name: str
    image: np.ndarray  # 8-bit sRGB
    labels: np.ndarray  # 8-bit, four planes
    weights: np.ndarray  # 0 where a label is not known
    ground: np.ndarray | None = None  # the same view with nothing passing through it
    lit: np.ndarray | None = None  # the same view without its shadow
    is_unshadowed: bool = False  # it looks free of shadow, though no mask says so
    objects: np.ndarray | None = None  # true on objects other than people and vehicles


def noted(name: str, note: str) -> bool:
    return name in _NOTES[note].split()


def _read(path: Path, like: np.ndarray | None = None) -> np.ndarray:
    image = read(path)
    scale = min(KEPT_SIDE / max(image.shape), 1)
    height, width = np.rint(np.multiply(image.shape[:2], scale)) if like is None else like.shape[:2]
    return cv2.resize(image, (int(width), int(height)), interpolation=cv2.INTER_AREA)


def _blank(image: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.zeros((*image.shape[:2], 4), np.uint8), np.full((*image.shape[:2], 4), 255, np.uint8)


def _outlined_vehicles(name: str, shape: tuple[int, ...]) -> np.ndarray:
    mask = np.zeros(shape[:2], np.uint8)
    for corners in _NOTES["outlines"].get(name, []):
        points = np.array(corners.split(), float).reshape(-1, 2) * shape[1::-1] / 100
        cv2.fillPoly(mask, [np.int32(points)], 255)
    return mask


def _taught(source: str, path: Path, work: Path) -> Photo:
    """A photo with the teacher's people and faces, as far as the notes believe them."""
    name, image = path.stem, _read(path)
    labels, weights = _blank(image)
    people, faces, _ = cv2.split(_read(work / "taught" / f"{name}.png", image))
    objects = None
    if source == "cutouts":
        marks = _read(path.parents[1] / "label" / f"{name}.png", image)[..., 0]
        coco, objects = np.uint8(255) * (marks > 177), (marks > 50) & (marks <= 177)
        labels[..., THING], labels[..., FACE] = coco, np.minimum(faces, coco)
        labels[..., PERSON] = coco * noted(name, "people")
        if not noted(name, "people") and not noted(name, "vehicles"):
            weights[..., PERSON] = 255 - coco
    elif noted(name, "outlined") or noted(name, "partly"):
        people = np.uint8(np.clip(2.0 * people - 128, 0, 255))
        labels[..., THING], labels[..., PERSON], labels[..., FACE] = people, people, faces
        if noted(name, "partly"):
            weights[..., THING:] = (np.uint8(255) * (people > 127))[..., None]
    else:
        labels[..., THING] = _outlined_vehicles(name, image.shape)
        weights[..., THING:] *= not noted(name, "unoutlined")
    if (labels[..., FACE] > 0).sum() < 0.01 * (
        labels[..., PERSON] > 0
    ).sum():  # the teacher may have missed it
        weights[..., FACE] = np.minimum(weights[..., FACE], 255 - labels[..., PERSON])
    weights[..., SHADOW] = 0 if noted(name, "sunlit") else UNMARKED_WEIGHT
    is_unshadowed = source not in MASKED and not noted(name, "sunlit")
    return Photo(source, name, image, labels, weights, is_unshadowed=is_unshadowed, objects=objects)


def _masked(data: Path, work: Path, part: Part) -> Iterator[Photo]:
    for source in MASKED:
        for path in files_of(data, f"shadows/{source}/shadow/*", part):
            photo = _taught(source, path, work)
            photo.labels[..., SHADOW] = _read(next(path.parents[1].glob(f"mask/{path.stem}.*")), photo.image)[
                ..., 0
            ]
            photo.weights[..., SHADOW] = 255
            yield photo


def _unmasked(data: Path, work: Path, part: Part) -> Iterator[Photo]:
    folders = {
        "cutouts": "cutouts/img",
        "ordinary": "everyday/ordinary",
        "mood": "everyday/mood",
        "more": "more_photos",
    }
    for source, folder in folders.items():
        yield from (_taught(source, path, work) for path in files_of(data, f"{folder}/*.jpg", part))


def _paired(data: Path) -> Iterator[Photo]:
    """The shadow is where one photo is darker than its partner. Scenes of the scored pairs are left out."""
    scored = {path.stem.split("_")[0] for path in data.glob("shadow_pairs/*/shadow/*")}
    for path in sorted(data.glob("rough_pairs/shadow/*")):
        if path.stem.split("_")[0] in scored:
            continue
        image = _read(path)
        lit = _read(path.parents[1] / "free" / path.name, image)
        loss = np.subtract(
            *(np.log(cv2.GaussianBlur(each.mean(-1), (0, 0), 1.5) + 10) for each in (lit, image))
        )
        loss -= np.percentile(loss, 30)
        labels, weights = _blank(image)
        labels[..., SHADOW] = np.clip(2 * loss / np.percentile(loss, 97) - 0.4, 0, 1) * 255
        weights[..., SHADOW] = 160
        yield Photo("pairs", path.stem, image, labels, weights, lit=lit)


def _traffic(data: Path) -> Iterator[Photo]:
    """Only what moves is labelled, so nothing is known of the dark parts that stand still."""
    for scene in ("highway", "traffic"):
        paths = sorted(data.glob(f"cars/img/{scene}_*"))
        images = [_read(path) for path in paths]
        ground = np.uint8(np.median(images, axis=0))
        level = cv2.erode(cv2.blur(ground.max(-1), (3, 3)), np.ones((11, 11), np.uint8))
        for path, image in zip(paths, images, strict=True):
            marks = cv2.imread(str(path.parents[1] / "label" / f"{path.stem}.png"), cv2.IMREAD_GRAYSCALE)
            labels, weights = _blank(image)
            unsure = marks == 170
            thing = cv2.dilate(np.uint8(marks == 255), np.ones((3, 3), np.uint8)) > 0
            darkened = unsure & ~thing & (image.max(-1) < 0.6 * ground.max(-1))
            labels[..., THING], labels[..., SHADOW] = 255 * thing, 255 * ((marks == 50) | darkened)
            weights[..., SHADOW] = 255 * np.where(marks == 0, level > 95, ~unsure | darkened)
            yield Photo("traffic", path.stem, image, labels, weights, ground=ground)


def load_stills(data: Path, work: Path, part: Part) -> list[Photo]:
    """The photos of one part, each of a scene of its own."""
    return [*_masked(data, work, part), *_unmasked(data, work, part)]


def load_photos(data: Path, work: Path) -> list[Photo]:
    """All that may be fitted on."""
    frames = [_taught("frames", path, work) for path in sorted(work.glob("frames/*"))]
    return [*load_stills(data, work, "fit"), *frames, *_paired(data), *_traffic(data)]
