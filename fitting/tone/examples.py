"""Scenes that a simulated camera exposes well and badly, with their lamps and windows."""

from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from benchmarks.splits import files_of
from fitting.light.cameras import PLAIN, Camera, Sensor, draw_camera
from fitting.light.staging import grid, shape, smooth_noise
from fitting.photos import read
from fitting.rendering.passes import SHAPE, load_renders
from fitting.scene.renders import rendered
from realtime.color.transfer import LUMINANCE, decode
from realtime.methods.exposure.tone import FAULTS, SIDE

LARGE = 2 * SIDE  # scenes are exposed at this size, so that small lamps clip as they would
_PHOTOS = {
    "everyday/ordinary/*": ("ordinary", 0.27),
    "more_photos/*.jpg": ("snapshots", 0.1),
    "cutouts/img/*": ("cutouts", 0.12),
    "shadows/sbu*/shadow/*": ("outdoors", 0.1),
    "faces/synthetic/*": ("portraits", 0.07),
    "everyday/mood/*": ("mood", 0.07),
    "panoramas/*.hdr": ("panoramas", 0.3),
}
_RENDERS = 0.08
_LINEAR = "panoramas", "renders"  # kinds that no camera has exposed yet


@dataclass(frozen=True, eq=False)
class Source:
    kind: str
    image: np.ndarray
    chance: float  # of being drawn
    objects: np.ndarray | None = None


def _rooms_and_yards(work: Path) -> list[Source]:
    """Each under one mixture of its lights."""
    random, renders = (
        np.random.default_rng(0),
        [each for each in load_renders(work, "fit") if each.setting != "call"],
    )
    images = (rendered(random, each, SHAPE).image for each in renders)
    return [
        Source(
            "renders",
            cv2.resize(each, (3 * SIDE, 3 * SIDE), interpolation=cv2.INTER_AREA),
            _RENDERS / len(renders),
        )
        for each in images
    ]


def _objects_in(path: Path, kind: str, work: Path) -> np.ndarray | None:
    if kind == "cutouts":
        return read(path.parents[1] / "label" / f"{path.stem}.png")[..., 0] > 0
    return read(work / "taught" / f"{path.stem}.png")[..., 0] > 127 if kind == "portraits" else None


def load_sources(data: Path, work: Path) -> list[Source]:
    sources = _rooms_and_yards(work)
    for pattern, (kind, share) in _PHOTOS.items():
        paths = files_of(data, pattern, "fit")
        for path in paths:
            image = read(path)
            if kind != "panoramas":
                image = cv2.resize(image, (3 * SIDE, 3 * SIDE), interpolation=cv2.INTER_AREA)
            objects = _objects_in(path, kind, work)
            objects = None if objects is None else cv2.resize(np.float32(objects), image.shape[:2])
            sources.append(Source(kind, image, share / len(paths), objects))
    return sources


def _view(random: np.random.Generator, panorama: np.ndarray) -> np.ndarray:
    """Through a lens of 45 to 100 degrees, held about level."""
    (down, across), width = grid(LARGE), 2 * np.tan(np.radians(random.uniform(22, 50)))
    x, y, pitch = across * width, down * width * random.uniform(0.56, 1.2), random.normal(0, 0.25)
    y, z = y * np.cos(pitch) + np.sin(pitch), np.cos(pitch) - y * np.sin(pitch)
    turn = (np.arctan2(x, z) / (2 * np.pi) + random.random()) % 1
    places = (
        turn * (panorama.shape[1] - 1),
        (np.arctan2(y, np.hypot(x, z)) / np.pi + 0.5) * (len(panorama) - 1),
    )
    return cv2.remap(panorama, *map(np.float32, places), cv2.INTER_LINEAR)


def _part(random: np.random.Generator, *images: np.ndarray) -> list[np.ndarray]:
    span = np.int32(len(images[0]) * random.uniform(0.55, 1.25, 2).clip(max=1))
    top, left = random.integers(len(images[0]) - span + 1)
    return [cv2.resize(each[top : top + span[0], left : left + span[1]], (LARGE, LARGE)) for each in images]


def _fall_off(random: np.random.Generator) -> np.ndarray:
    """From a lamp or a window in any direction, in the picture or beyond it, with some light all round."""
    (y, x), turn, distance = grid(LARGE), random.uniform(0, 2 * np.pi), random.uniform(0.1, 1.6)
    away = np.hypot(x - distance * np.cos(turn), y - distance * np.sin(turn))
    light = (away**2 + random.uniform(0.1, 0.6) ** 2) ** -random.uniform(0.8, 3)
    light = np.minimum(light / np.quantile(light[::4, ::4], random.uniform(0.8, 1)), 1)
    ambient = random.uniform(0.02, 0.2)
    return np.float32((light + ambient) / (1 + ambient) * np.exp(0.04 * smooth_noise(random, LARGE, 4)))[
        ..., None
    ]


def _lightness(picture: np.ndarray) -> np.ndarray:
    return 116 * np.cbrt(decode(picture) @ LUMINANCE + 0.003) - 16


def _exposed_well(random: np.random.Generator, camera: Camera, light: np.ndarray) -> np.ndarray:
    """As a photographer would: for the middle of the tones, whatever that does to a window."""
    wanted, light = random.normal(48, 4), light / np.exp(np.log(light + 1e-6).mean()) / 8
    for _ in range(4):
        shown = _lightness(camera.render(light[::6, ::6]))
        light = light * np.float32(((wanted + 16) / ((shown.mean() + np.median(shown)) / 2 + 16)) ** 2.6)
    return light


def _against_the_light(random: np.random.Generator, light: np.ndarray) -> tuple[np.ndarray, float]:
    """A view exposed for its shade, and the stops less that a meter gives it, misled by its sky or window."""
    level = light[::4, ::4] @ LUMINANCE
    shade = light[::4, ::4][level <= np.quantile(level, random.uniform(0.45, 0.8))]
    light = light * np.float32(random.uniform(0.1, 0.18) / (np.exp(np.log(shade + 1e-6).mean()) + 1e-6))
    metered = np.minimum(light @ LUMINANCE, np.quantile(light @ LUMINANCE, 0.97)).mean()
    return light, float(np.log2(metered / random.uniform(0.08, 0.22) + 1e-9))


def _with_sources(random: np.random.Generator, light: np.ndarray) -> np.ndarray:
    """Lamps, screens and windows, which stay bright however dark the room is exposed."""
    for _ in range(random.integers(1, 4)):
        cover = cv2.resize(shape(random, SIDE, np.exp(random.uniform(-2.8, -0.3))), light.shape[:2])[
            ..., None
        ]
        glow = np.exp(
            random.uniform(0.5, 4)
            + random.normal(0, 0.15, 3)
            + 0.3 * smooth_noise(random, LARGE, 9)[..., None]
        )
        light = light + np.float32(cover * glow)
    return light


def _before_a_wall(random: np.random.Generator, light: np.ndarray, objects: np.ndarray) -> np.ndarray:
    """A dark or backlit subject in a room that has its light, which is for the people's stage to mend."""
    cover = cv2.GaussianBlur(objects, (0, 0), 0.8)[..., None]
    wall = np.exp(
        random.uniform(-1, 0) + random.normal(0, 0.06, 3) + 0.12 * smooth_noise(random, LARGE, 4)[..., None]
    )
    wall = wall * (light / light.mean()).clip(0.05, 3) ** random.uniform(0, 0.25)
    return np.float32(wall + cover * (light * 2 ** -random.uniform(0, 4) - wall))


def example(
    random: np.random.Generator, source: Source, sensors: list[Sensor]
) -> tuple[np.ndarray, np.ndarray, int]:
    """An sRGB picture of SIDE x SIDE, the CIELAB lightness that it should have, and its fault's number."""
    is_plain = random.random() < (0.1 if source.kind in _LINEAR else 0.45)
    camera = (
        PLAIN if is_plain else draw_camera(random, sensors[random.integers(len(sensors))], from_raw=False)
    )
    fault = random.choice(FAULTS, p=[0.38, 0.23, 0.1, 0.29])
    stops = {"under": random.uniform(1, 6.5) ** random.uniform(0.75, 1), "over": -random.uniform(1, 3)}
    if source.kind in _LINEAR:
        view = _view(random, source.image) if source.kind == "panoramas" else _part(random, source.image)[0]
        sensed = cv2.transform(view, np.linalg.inv(camera.matrix))
        good = _exposed_well(random, camera, np.maximum(sensed, 0) ** np.float32(random.uniform(0.85, 1.3)))
        if fault == "uneven":
            fault, (shaded, short) = (
                "under",
                _against_the_light(random, good ** np.float32(random.uniform(1, 1.5))),
            )
            if short > 1.5:
                good, stops["under"] = shaded, min(short, 6)
    else:
        photo, *objects = _part(random, source.image, *([] if source.objects is None else [source.objects]))
        good = camera.sense(photo, 1 if is_plain else np.exp(random.uniform(0, 3)))
        good *= np.float32(np.exp(random.normal(0, 0.1) + random.normal(0, 0.04, 3)))
        if objects and objects[0].mean() > 0.1 and random.random() < 0.2:  # before a black backdrop
            good *= np.maximum(objects[0], random.uniform(0, 0.02) ** 1.5)[..., None].astype(np.float32)
        elif objects and 0.1 < objects[0].mean() < 0.75 and random.random() < 0.4:
            good = _before_a_wall(random, good, objects[0])
            fault = "none" if fault == "uneven" else fault
        elif source.kind != "mood" and not is_plain and random.random() < 0.3:
            good = _with_sources(random, good)
        fault = "none" if source.kind == "mood" else fault
    poor = good * np.float32(2 ** -stops.get(fault, 0))
    if fault == "uneven":
        poor = poor * _fall_off(random) * np.float32(2 ** -max(random.uniform(-6, 2), 0))
    picture, truth = (
        cv2.resize(np.round(255 * camera.render(each)) / 255, (SIDE, SIDE), interpolation=cv2.INTER_AREA)
        for each in (poor, good)
    )
    had, wanted = _lightness(picture), _lightness(truth)
    if fault == "under":  # what a longer exposure would burn out rolls off instead
        wanted = np.maximum(had, np.minimum(wanted, 80 + 0.2 * had)) if source.kind in _LINEAR else wanted
    flip = np.s_[:, :: random.choice([-1, 1])]
    return picture[flip], wanted[flip], FAULTS.index(fault)
