"""The photos that the light networks are fitted on, and those that are held out to score them."""

from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from benchmarks.held_out import LIGHT_FOLDS

_WITH_CASTS = set(Path(__file__).with_name("photos_with_casts.txt").read_text().splitlines())
# The wrong-balance suite scores renderings of places among the first thumbnails of each set.
_SCORED_AS_RENDERED = {"cube_plus": 8, "gehler_shi": 86}
_FINISHED = {
    "everyday/ordinary/*": "ordinary",
    "everyday/mood/*": "mood",
    "more_photos/*.jpg": "snapshots",
    "cutouts/img/*": "snapshots",
    "shadows/sbu*/shadow/*": "outdoors",
}


@dataclass
class Scene:
    group: str
    fold: int | None  # pictures of one scene share a fold; None if no suite scores it
    pixels: np.ndarray  # uint8 is a finished sRGB photo; float32 is linear, with the light divided out
    light: np.ndarray | None = None  # as measured: one colour, or a map that is negative where unknown


def _read(path: Path) -> np.ndarray:
    return np.ascontiguousarray(cv2.imread(str(path), cv2.IMREAD_COLOR | cv2.IMREAD_ANYDEPTH)[..., ::-1])


def fold_of_thumbnail(index: np.ndarray | int) -> np.ndarray | int:
    """Neighbouring files show the same place, so folds take runs of them."""
    return index // 32 % LIGHT_FOLDS


def folds_of_files(folder: Path) -> dict[Path, int]:
    """Two-light files are named for their scene, and then for its lights. Any other is a scene alone."""
    paths = sorted(folder.iterdir())
    scenes = [path.stem.split("_")[0] if folder.name == "img" else path.stem for path in paths]
    return {
        path: sorted(set(scenes)).index(scene) % LIGHT_FOLDS
        for path, scene in zip(paths, scenes, strict=True)
    }


def load_scenes(data: Path) -> list[Scene]:
    scenes = []
    for path in sorted(data.glob("one_light/*/data.npz")):
        archive = np.load(path)
        lights = archive["gt"] / archive["gt"].max(1, keepdims=True)
        for index, (image, light) in enumerate(zip(archive["images"], lights, strict=True)):
            group = "rendered elsewhere" if index < _SCORED_AS_RENDERED[path.parent.name] else "thumbnails"
            scenes.append(Scene(group, fold_of_thumbnail(index), np.float32(image / light), light))
    for folder in sorted(data.glob("two_lights/*/img")):
        for path, fold in folds_of_files(folder).items():
            light = np.float32(_read(folder.parent / "groundtruth" / path.name))
            light *= _read(folder.parent / "masks" / path.name).any(-1, keepdims=True)
            known = light.min(-1, keepdims=True) > 0
            filled = np.where(known, light, light[known[..., 0]].mean(0))
            filled /= filled.max(-1, keepdims=True)
            signed = np.where(known, filled, -filled)
            scenes.append(Scene(folder.parent.name, fold, np.float32(_read(path) / filled), signed))
    for pattern, group in _FINISHED.items():
        folds = folds_of_files((data / pattern).parent) if pattern.startswith("everyday") else {}
        for path in sorted(data.glob(pattern)):
            if path.relative_to(data).as_posix() not in _WITH_CASTS:
                scenes.append(Scene(group, folds.get(path), _read(path)))
    scenes += [Scene("panoramas", None, _read(path)) for path in sorted(data.glob("panoramas/*.hdr"))]
    return scenes
