"""Training examples: public photos with a known light, relit in many ways."""

from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from realtime.color.blackbody import NARROW_BANDS_NM, blackbody_color, planck
from realtime.color.transfer import LUMINANCE, decode, encode
from realtime.methods.balance.cues import SAMPLES, from_axes, measure_cues, to_axes

FOLDS = 3
# A typical camera matrix, from balanced raw RGB to linear sRGB.
TO_SRGB = np.array([[1.75, -0.68, -0.07], [-0.2, 1.55, -0.35], [0.02, -0.55, 1.53]], np.float32)
RAW_DAYLIGHT = np.array([0.48, 1.0, 0.68])
# Linear sRGB of what most often fills a frame without being grey: skin, wood, foliage, sky, paint.
COMMON_SURFACES = np.array(
    [
        [1.0, 0.58, 0.42], [1.0, 0.66, 0.54], [1.0, 0.5, 0.3], [1.0, 0.48, 0.36], [1.0, 0.42, 0.16],
        [0.5, 1.0, 0.2], [0.7, 1.0, 0.25], [0.3, 0.55, 1.0], [0.15, 0.35, 1.0], [1.0, 0.08, 0.05],
    ]
)  # fmt: skip
FLOORS, SKIES = COMMON_SURFACES[2:7], COMMON_SURFACES[7:9]
_Y, _X = np.mgrid[-0.5 : 0.5 : SAMPLES * 1j, -0.5 : 0.5 : SAMPLES * 1j].astype(np.float32)


@dataclass
class Scene:
    group: str
    fold: int  # pictures of one scene share a fold
    balanced: np.ndarray  # linear
    light: np.ndarray  # one colour, or a map that is negative where it is only a guess


def _read(path):
    return cv2.imread(str(path), cv2.IMREAD_COLOR | cv2.IMREAD_ANYDEPTH)[..., ::-1]


def fold_of_photo(index):
    """Neighbouring files show the same place, so folds take runs of them."""
    return index // 32 % FOLDS


def folds_of_scenes(folder: Path) -> dict[Path, int]:
    """Files are named for their scene, and then for its lights."""
    paths = sorted(folder.glob("*.png"))
    places = sorted({path.stem.split("_")[0] for path in paths})
    return {path: places.index(path.stem.split("_")[0]) % FOLDS for path in paths}


def load_scenes(data: Path) -> list[Scene]:
    scenes = []
    for path in sorted(data.glob("one_light/*/data.npz")):
        archive = np.load(path)
        lights = archive["gt"] / archive["gt"].max(1, keepdims=True)
        for index, (image, light) in enumerate(zip(archive["images"], lights, strict=True)):
            scenes.append(Scene("one light", fold_of_photo(index), np.float32(image / light / 65535), light))
    for folder in sorted(data.glob("two_lights/*/img")):
        for path, fold in folds_of_scenes(folder).items():
            light = np.float32(_read(folder.parent / "groundtruth" / path.name))
            light *= _read(folder.parent / "masks" / path.name).any(-1, keepdims=True)
            known = light.min(-1, keepdims=True) > 0
            typical = light[known[..., 0]].mean(0)
            filled = np.where(known, light, typical)
            filled /= filled.max(-1, keepdims=True)
            scenes.append(
                Scene(folder.parent.name, fold, _read(path) / filled, np.where(known, filled, -filled))
            )
    for index, path in enumerate(sorted(data.glob("shadows/*/shadow/*"))):
        if path.stem.split("-")[0] not in ("100", "103") or path.stem.endswith("-1"):  # repeats of two scenes
            scenes.append(Scene("rendered", index // 4 % FOLDS, decode(_read(path)), np.ones(3)))
    return scenes


def _cropped(rng, *images):
    height, width = images[0].shape[:2]
    zoom = 1.0 if rng.random() < 0.4 else rng.uniform(0.3 if height > SAMPLES else 0.55, 1, 2)
    span = zoom * np.array([height, width])
    start = rng.random(2) * ([height, width] - span)
    rows, columns = (start[:, None] + span[:, None] * (np.arange(SAMPLES) + 0.5) / SAMPLES).astype(int)
    columns, turned = columns[:: rng.choice([1, -1])], rng.random() < 0.25
    crops = [image[rows][:, columns] for image in images]
    return [crop.transpose(1, 0, 2) if turned else crop for crop in crops]


def _blob(rng, radius, softness):
    x, y = rng.uniform(-0.4, 0.4, 2)
    distance = np.hypot((_X - x) * rng.uniform(0.7, 1.4), (_Y - y) * rng.uniform(0.7, 1.4))
    return np.clip(0.5 + (radius - distance) / softness, 0, 1)[..., None]


def _with_object(rng, image, saturation, cover, colors=COMMON_SURFACES):
    """Cover some or all of the picture with one coloured surface, shaded like the picture."""
    color = colors[rng.integers(len(colors))] * np.exp(rng.normal(0, 0.07, 3))
    if colors is COMMON_SURFACES and rng.random() < 0.3:
        color = from_axes(rng.normal(0, 0.9, 2))
    color = color**saturation / (color**saturation).max()
    grey = (image @ LUMINANCE)[::-1, :, None]
    shading = (grey / (grey.mean() + 1e-6) + 0.05) ** rng.uniform(0.05, 0.7)
    variation = ((image[::-1] + 1e-3) / (grey + 1e-3)) ** rng.uniform(0, 0.4)
    surface = color * shading * variation * np.percentile(grey, 90) * rng.uniform(0.4, 1.6)
    return image + cover * (surface - image)


def _object(rng):
    if rng.random() < 0.5:
        return _blob(rng, rng.uniform(0.15, 0.45), 0.01)
    x, y, half_width, half_height = *rng.uniform(-0.5, 0.5, 2), *rng.uniform(0.1, 0.4, 2)
    return ((abs(_X - x) < half_width) & (abs(_Y - y) < half_height))[..., None]


def _with_floor_and_sky(rng, image):
    """Warm below and cool above is how rooms and landscapes are painted, not how they are lit."""
    height = _Y + rng.normal(0, 0.15) * _X
    floor = _with_object(
        rng, image, rng.uniform(0.2, 1), height[..., None] > rng.uniform(-0.05, 0.35), FLOORS
    )
    return _with_object(rng, floor, rng.uniform(0.08, 0.8), height[..., None] < rng.uniform(-0.4, 0), SKIES)


def _lamp(rng, mired):
    kelvin = 1e6 / mired
    narrow = planck(NARROW_BANDS_NM, kelvin) / planck(NARROW_BANDS_NM, 6500.0)
    share = rng.random() ** 2  # cameras lie between narrow bands and sRGB's own primaries
    point = (1 - share) * to_axes(narrow) + share * to_axes(blackbody_color(kelvin))
    return from_axes(point + rng.normal(0, [0.0, 0.1 if rng.random() < 0.2 else 0.025]))


def _mixed(rng, first, second):
    if rng.random() < 0.7:
        angle = rng.choice([0, np.pi]) + rng.normal(0, 0.35) if rng.random() < 0.7 else rng.uniform(0, 6.3)
        along = _X * np.cos(angle) + _Y * np.sin(angle) + rng.normal(0, 0.06)
        blend = np.clip(0.5 + along * rng.uniform(0.9, 1.5), 0, 1)[..., None]
    else:
        blend = _blob(rng, rng.uniform(0.25, 0.5), rng.uniform(0.2, 0.8))
    return blend * first / first.max() + (1 - blend) * second / second.max()


def _exposed(rng, image):
    return image * (rng.uniform(0.4, 1.15) / (np.percentile(image[::2, ::2].max(-1), 98) + 1e-9))


def _raw_example(rng, groups, one_light):
    measured = not one_light and rng.random() < 0.45
    scenes = groups[rng.choice(["lab", "realworld"]) if measured else "one light"]
    scene = scenes[rng.integers(len(scenes))]
    known = True
    if measured:
        image, light = _cropped(rng, scene.balanced, scene.light)
        known, light = light[..., 0] > 0, np.abs(light) * from_axes(rng.normal(0, [0.15, 0.07]))
        if rng.random() < 0.25:
            image = _with_object(rng, image, 0.6, _object(rng))
    else:
        (image,) = _cropped(rng, scene.balanced)
        light, saturation = scene.light * from_axes(rng.normal(0, [0.06, 0.035])), rng.uniform(-0.1, 0.15)
        if rng.random() < 0.35:  # another camera, anywhere from raw to linear sRGB
            developed = rng.random()
            saturation = developed * rng.random()
            light = _lamp(rng, rng.uniform(90, 370)) * RAW_DAYLIGHT ** (1.15 - 1.3 * developed)
            light *= from_axes(rng.normal(0, [0.2, 0.08]))
        image = np.maximum(image + saturation * (image @ TO_SRGB.T - image), 0)
        if rng.random() < 0.15:
            image = _with_object(rng, image, 0.6, _object(rng))
        if not one_light and rng.random() < 0.5:
            shift = rng.normal(0, [0.25, 0.05])
            light = _mixed(rng, light * from_axes(shift), light * from_axes(-shift))
    return np.clip(_exposed(rng, image * light), 0, 1), light, known


def _rendered_example(rng, groups, one_light):
    scenes = groups["rendered" if rng.random() < 0.15 else "one light"]
    scene = scenes[rng.integers(len(scenes))]
    (image,) = _cropped(rng, scene.balanced)
    if scene.group == "one light":
        if rng.random() < 0.6:  # a camera's colour matrix and contrast curve
            image = np.maximum(image + rng.uniform(0.3, 1.1) * (image @ TO_SRGB.T - image), 0)
            image **= rng.uniform(0.85, 1.2)
        image = image * from_axes(rng.normal(0, [0.025, 0.012]))
    if (kind := rng.random()) < 0.33:
        cover = _blob(rng, rng.uniform(0.6, 1.5), 0.01) if kind < 0.09 else _object(rng)
        image = _with_object(rng, image, rng.uniform(0.75, 1.1), cover)
    elif kind < 0.45:
        image = _with_floor_and_sky(rng, image)
    kind = rng.uniform(0.42, 0.84) if one_light else rng.random()
    if kind < 0.45:
        light = np.ones(3)
    elif kind < 0.84:
        light = _lamp(rng, rng.triangular(175, 220, 450) if rng.random() < 0.7 else rng.uniform(25, 135))
    else:
        light = _mixed(rng, _lamp(rng, rng.uniform(215, 320)), _lamp(rng, rng.uniform(85, 160)))
    light = light / light.max()
    lit = _exposed(rng, image * light) if rng.random() < 0.5 else _exposed(rng, image) * light
    noise = rng.normal(0, 1.5 * rng.random() ** 3, lit.shape)
    return decode(np.uint8(np.clip(encode(np.float32(lit)) * 255 + noise + 0.5, 0, 255))), light, True


def make_examples(scenes: list[Scene], count: int, *, raw: bool, seed: int) -> dict[str, np.ndarray]:
    rng = np.random.default_rng(seed)
    groups = {name: [scene for scene in scenes if scene.group == name] for name in {s.group for s in scenes}}
    columns = {name: [] for name in ("cues", "slope", "one_light", "truth", "counted")}
    for _ in range(count):
        one_light = rng.random() < (0.5 if raw else 0.15)
        image, light, known = (_raw_example if raw else _rendered_example)(rng, groups, one_light)
        cues, slope = measure_cues(image, raw=raw)
        counted = np.float32(known & (image.min(-1) > 0.005) & (image.max(-1) < 0.97)) + np.float32(1e-4)
        truth = np.float32(np.broadcast_to(to_axes(light), (SAMPLES, SAMPLES, 2))) * counted[..., None]
        truth, counted = (
            cv2.resize(each, (16, 16), interpolation=cv2.INTER_AREA) for each in (truth, counted)
        )
        truth = (truth / counted[..., None]).reshape(-1, 2).T
        values = np.float16(cues), slope, np.float32([[one_light]]), truth, counted.ravel() / counted.sum()
        for column, value in zip(columns.values(), values, strict=True):
            column.append(value)
    return {name: np.stack(column) for name, column in columns.items()}
