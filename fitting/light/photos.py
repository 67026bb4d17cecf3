"""The scenes that the light networks learn from, in groups."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from benchmarks.splits import Part, fold_of, part_of, thumbnail
from fitting.photos import read, sound_photos
from fitting.rendering.passes import load_renders

NO_FOLD = -1
_KEPT_SIDE = 384
# The wrong-balance suite scores renderings of places among the first thumbnails of each set.
_SCORED_AS_RENDERED = {"cube_plus": 8, "gehler_shi": 86}
_FINISHED = {
    "everyday/ordinary/*": "ordinary",
    "everyday/mood/*": "mood",
    "more_photos/*.jpg": "snapshots",
    "cutouts/img/*": "snapshots",
    "shadows/sbu*/shadow/*": "outdoors",
    "faces/synthetic/*.jpg": "portraits",
    "panoramas/*.hdr": "panoramas",
}


@dataclass
class Scene:
    pixels: np.ndarray  # uint8 is a finished sRGB photo; float32 is linear, with the light divided out
    light: np.ndarray | None = None  # as measured: one colour, or a map that is negative where unknown
    fold: int = NO_FOLD


def _thumbnails(data: Path) -> Iterator[tuple[Part, bool, Scene]]:
    """Each with its part, and whether a suite scores its place in sRGB."""
    for path in sorted(data.glob("one_light/*/data.npz")):
        archive, name = np.load(path), path.parent.name
        lights = archive["gt"] / archive["gt"].max(1, keepdims=True)
        for index, (image, light) in enumerate(zip(archive["images"], lights, strict=True)):
            place = thumbnail(name, index)
            yield (
                part_of(place),
                index < _SCORED_AS_RENDERED[name],
                Scene(np.float32(image / light), light, fold_of(place)),
            )


def _under_two_lights(data: Path, path: Path) -> Scene:
    light = np.float32(read(path.parents[1] / "groundtruth" / path.name))
    light *= read(path.parents[1] / "masks" / path.name).any(-1, keepdims=True)
    known = light.min(-1, keepdims=True) > 0
    filled = np.where(known, light, light[known[..., 0]].mean(0))
    filled /= filled.max(-1, keepdims=True)
    return Scene(
        np.float32(read(path) / filled), np.where(known, filled, -filled), fold_of(path.relative_to(data))
    )


def load_groups(data: Path, work: Path, part: Part, *, raw: bool) -> dict[str, list]:
    """Lists of `Scene`, or of `Render`. The raw network is cross-validated, so it gets all with a light."""
    groups = defaultdict(list)
    for its_part, is_scored, scene in _thumbnails(data):
        if raw or (its_part == part and not is_scored):
            groups["thumbnails"].append(scene)
    for path in sorted(data.glob("two_lights/*/img/*")) if raw else []:
        groups[path.parents[1].name].append(_under_two_lights(data, path))
    for pattern, group in _FINISHED.items():
        for image in map(read, sound_photos(data, pattern, part)):
            scale = 1 if group == "panoramas" else min(_KEPT_SIDE / max(image.shape), 1)
            groups[group].append(
                Scene(cv2.resize(image, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA))
            )
    for render in load_renders(work, part):
        groups[render.setting].append(render)
    if not groups["room"] and part == "fit":
        raise SystemExit(f"{work} holds no renders; run fitting.rendering.render first")
    return {name: scenes for name, scenes in groups.items() if scenes}
