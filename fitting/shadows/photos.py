"""The photographs that the network learns from, and their split into folds by scene."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import av
import cv2
import numpy as np
import skimage.data

from realtime.color.transfer import encode
from realtime.support.arrays import from_unit, reduced_shape

FOLDS = 3
KEPT_SIDE = 300
SAME_SCENE = {
    "lssd33": "lssd32",
    "lssd47": "lssd46",
    "lssd48": "lssd46",
    "sample_rotate_and_reflect": "bt601",
}
INDOOR_CLIPS = ("bird", "bt601", "one-by-one-person-detection", "sample_rotate_and_reflect", "chrome57")
SAMPLE_PHOTOS = ("astronaut", "chelsea", "coffee", "rocket")


@dataclass(frozen=True, eq=False)
class Photo:
    source: str
    scene: str
    image: np.ndarray  # 8-bit sRGB
    mask: np.ndarray  # 8-bit, white in shadow


def read(path: Path) -> np.ndarray:
    return cv2.imread(str(path), cv2.IMREAD_COLOR | cv2.IMREAD_ANYDEPTH)[..., ::-1].copy()


def scene_of(path: Path) -> str:
    """ISTD's names are scene-shot, and SBU has near-duplicates."""
    return SAME_SCENE.get(path.stem, path.stem.split("-")[0])


def _photo(source: str, scene: str, image: np.ndarray, mask: np.ndarray | None = None) -> Photo:
    size = reduced_shape(image.shape, KEPT_SIDE)[::-1]
    mask = np.zeros(image.shape[:2], np.uint8) if mask is None else mask
    return Photo(
        source, scene, *(cv2.resize(each, size, interpolation=cv2.INTER_AREA) for each in (image, mask))
    )


def _developed(raw: np.ndarray, light: np.ndarray) -> np.ndarray:
    balanced = np.float32(raw / light)
    return from_unit(encode(balanced * 0.85 / np.percentile(balanced, 97)), np.uint8)


def labelled(data: Path) -> Iterator[Photo]:
    for path in sorted(data.glob("shadows/*/shadow/*")):
        mask = read(next(path.parents[1].glob(f"mask/{path.stem}.*")))[..., 0]
        yield _photo(path.parents[1].name, scene_of(path), read(path), mask)


def portraits(data: Path) -> Iterator[Photo]:
    """People, hair and dark clothes, all taken as free of shadow."""
    for name in SAMPLE_PHOTOS:
        yield _photo("portraits", name, getattr(skimage.data, name)())
    for name in INDOOR_CLIPS:
        path = next(data.glob(f"video/{name}.*"))
        with av.open(str(path)) as container:
            frames = [f.to_ndarray(format="rgb24", width=320, height=210) for f in container.decode(video=0)]
        for frame in frames[:: max(len(frames) // 24, 15)]:
            yield _photo("portraits", scene_of(path), frame)


def interiors(data: Path) -> Iterator[Photo]:
    """Rooms and things under diffuse light or flash, taken as free of shadow."""
    folder = data / "photos/intel_tau"
    with (folder / "gt.csv").open() as table:
        for name, *light in list(csv.reader(table))[1:]:
            yield _photo("interiors", name, _developed(read(folder / name), np.float32(light)))
    for path in sorted(data.glob("flash/*/*_flash.*")):
        yield _photo("interiors", path.stem, from_unit(read(path) / np.float32(255), np.uint8))
    yield _photo("interiors", "motorcycle", skimage.data.stereo_motorcycle()[0])


def thumbnails(data: Path) -> Iterator[Photo]:
    """Small pictures of all sorts. Those under warm light count as interiors; the rest may hold shadows."""
    for path in sorted(data.glob("one_light/*/data.npz")):
        archive = np.load(path)
        warmth = np.log(archive["gt"][:, 0] / archive["gt"][:, 2])
        for image, light, indoors in zip(
            archive["images"], archive["gt"], warmth > np.median(warmth) + 0.35, strict=True
        ):
            yield _photo("interiors" if indoors else "outdoors", "", _developed(image, light))


def grains() -> Iterator[Photo]:
    for name in ("brick", "grass", "gravel"):
        yield _photo("grains", name, np.dstack([getattr(skimage.data, name)()] * 3))


def folds(photos: list[Photo]) -> dict[tuple[str, str], int]:
    """The fold of each (source, scene): every source's scenes are dealt out in turn."""
    scenes = sorted({(photo.source, photo.scene) for photo in photos})
    return {scene: place % FOLDS for place, scene in enumerate(scenes)}
